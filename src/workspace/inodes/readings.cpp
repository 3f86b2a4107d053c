#include "readings.h"

#include <algorithm>

namespace relicfs {
namespace {

// How many closed readings wait for a write, and how many sources one file remembers.
constexpr std::size_t mostReadings = 16;

void dropExpired(std::vector<std::weak_ptr<Reading>>& readings) {
  std::erase_if(readings, [](const std::weak_ptr<Reading>& reading) { return reading.expired(); });
}

}  // namespace

void Readings::noteOpen(const ReadingPtr& reading) {
  std::vector<std::weak_ptr<Reading>>& readings = byProcess_[reading->process];
  if (readings.size() == readings.capacity()) dropExpired(readings);
  readings.push_back(reading);
}

void Readings::noteClose(const ReadingPtr& reading, Handle latest) {
  reading->closedAt = latest;
  if (scratchWriters_.empty()) return;
  latelyClosed_.push_back(reading);
  if (latelyClosed_.size() <= mostReadings) return;
  // A search that runs meanwhile must not push out the one reading of a filter.
  const auto idle = std::ranges::find_if(
      latelyClosed_, [&](const ReadingPtr& each) { return !isWritingScratch(each->process); });
  latelyClosed_.erase(idle != latelyClosed_.end() ? idle : latelyClosed_.begin());
}

void Readings::noteScratchClosed(Handle handle) {
  scratchWriters_.erase(handle);
  if (scratchWriters_.empty()) latelyClosed_.clear();
}

void Readings::noteSaved(pid_t process, const Reading::Key& value) {
  const auto readings = byProcess_.find(process);
  if (readings == byProcess_.end()) return;
  for (const std::weak_ptr<Reading>& each : readings->second) {
    if (const ReadingPtr reading = each.lock(); reading && reading->value == value) reading->isSpent = true;
  }
}

bool Readings::isWritingScratch(pid_t process) const {
  return std::ranges::any_of(scratchWriters_, [&](const auto& writer) { return writer.second == process; });
}

void Readings::addSources(pid_t process, Handle scratch, std::vector<ReadingPtr>& sources) const {
  const auto readings = byProcess_.find(process);
  if (readings == byProcess_.end()) return;
  for (const std::weak_ptr<Reading>& each : readings->second) {
    const ReadingPtr reading = each.lock();
    if (!reading || reading->closedAt.value_or(scratch) < scratch) continue;
    std::erase_if(sources, [&](const ReadingPtr& earlier) { return earlier->value == reading->value; });
    sources.push_back(reading);
    if (sources.size() > mostReadings) sources.erase(sources.begin());
  }
}

void Readings::prune() {
  for (auto& [process, readings] : byProcess_) dropExpired(readings);
  std::erase_if(byProcess_, [](const auto& entry) { return entry.second.empty(); });
}

}  // namespace relicfs
