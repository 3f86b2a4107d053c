#include "guesses.h"

#include <cerrno>
#include <csignal>

namespace relicfs {
namespace {

using namespace std::chrono_literals;

constexpr Duration longestReplacement = 2s;
constexpr Duration longestPause = 1s;
constexpr Duration longestRestoringPause = 60s;

bool hasEnded(pid_t process) { return ::kill(process, 0) != 0 && errno == ESRCH; }

}  // namespace

bool Guesses::isReplacement(Duration removed, Duration created) {
  return created - removed < longestReplacement;
}

// An archive may be older than the link's present target.
bool Guesses::isParked(std::string_view bytes, std::string_view target) {
  return bytes.empty() || bytes == target ||
         (bytes.starts_with("../") && bytes.find('\n') == std::string_view::npos);
}

bool Guesses::isDisposable(std::string_view name) {
  const std::size_t dot = name.rfind('.');
  const std::string_view suffix = name.substr(dot == std::string_view::npos ? 0 : dot);
  const bool isSwap =
      suffix == ".kate-swp" || suffix == ".swpx" || (suffix.size() == 4 && suffix.starts_with(".sw"));
  return name.starts_with(".#") || name.starts_with(".~lock.") || (name.starts_with('.') && isSwap);
}

std::string_view Guesses::backedUpName(std::string_view name) {
  for (const std::string_view suffix : {"~", ".bak", ".orig", ".old", "___jb_old___"}) {
    if (name.ends_with(suffix)) return name.substr(0, name.size() - suffix.size());
  }
  return {};
}

bool Guesses::isMovingAside(std::string_view name, std::string_view newName) {
  return newName.find(name) != std::string_view::npos;
}

RemovalRun* Guesses::runIn(InodeNumber folder) {
  const auto run = runs_.find(folder);
  return run != runs_.end() && clock_.elapsed() - *lastRemoval_ < longestPause ? &run->second : nullptr;
}

RemovalRun& Guesses::joinRun(InodeNumber folder, const std::function<RemovalRun::Start()>& survey) {
  if (lastRemoval_ && clock_.elapsed() - *lastRemoval_ >= longestPause) runs_ = Runs();
  prolongRun();
  const auto run = runs_.find(folder);
  return run != runs_.end() ? run->second : runs_.try_emplace(folder, survey(), otherEdits_).first->second;
}

void Guesses::noteNewFolder(pid_t caller, InodeNumber folder) {
  if (caller != 0) processes_[caller].made[folder] = false;
}

bool Guesses::noteExclusiveFile(pid_t caller, InodeNumber folder) {
  const auto process = processes_.find(caller);
  if (process == processes_.end() || !process->second.made.contains(folder)) return false;
  process->second.made[folder] = true;
  process->second.copiesUntil = clock_.elapsed() + longestPause;
  return true;
}

bool Guesses::isCopyingInto(pid_t caller, InodeNumber folder) const {
  const auto process = processes_.find(caller);
  if (process == processes_.end()) return false;
  const auto made = process->second.made.find(folder);
  return made != process->second.made.end() && made->second && clock_.elapsed() < process->second.copiesUntil;
}

Guesses::Work::~Work() {
  const Duration spent = guesses_.clock_.elapsed() - start_;
  for (auto& [id, process] : guesses_.processes_) {
    if (process.copiesUntil > start_) process.copiesUntil += spent;
  }
}

void Guesses::noteListing(pid_t caller, InodeNumber folder) {
  if (caller != 0) processes_[caller].hasListed = true;
  for (auto& [id, process] : processes_) {
    if (const auto made = process.made.find(folder); made != process.made.end()) made->second = false;
  }
  if (const auto restorer = restorers_.find(caller); restorer != restorers_.end())
    restorer->second.lastCall = clock_.elapsed() - longestRestoringPause;
}

void Guesses::noteUnchanged(pid_t caller) {
  if (caller != 0 && !processes_[caller].hasListed) restorers_[caller].lastCall = clock_.elapsed();
}

void Guesses::noteRefusal(pid_t caller) {
  if (const auto restorer = restorers_.find(caller); restorer != restorers_.end())
    restorer->second.wasRefused = true;
}

bool Guesses::isRestoring(pid_t caller) const {
  const auto restorer = restorers_.find(caller);
  return restorer != restorers_.end() && clock_.elapsed() - restorer->second.lastCall < longestRestoringPause;
}

void Guesses::noteRemovedLink(pid_t caller, InodeNumber folder, const std::string& name) {
  if (caller != 0 && !processes_[caller].hasListed)
    processes_[caller].removedLinks.emplace_back(folder, name);
}

Guesses::Names Guesses::takeEarlyLinks(pid_t caller) {
  Names links = isRestoring(caller) ? std::exchange(processes_[caller].removedLinks, {}) : Names();
  std::erase_if(links, [this](const auto& link) { return runIn(link.first) == nullptr; });
  return links;
}

void Guesses::noteFree(pid_t caller, InodeNumber folder, std::string_view name, bool isFree) {
  if (!isRestoring(caller)) return;
  auto& names = restorers_.at(caller).freeNames;
  isFree ? void(names.emplace(folder, name)) : void(names.erase({folder, std::string(name)}));
}

bool Guesses::wasFree(pid_t caller, InodeNumber folder, std::string_view name) const {
  return isRestoring(caller) && restorers_.at(caller).freeNames.contains({folder, std::string(name)});
}

void Guesses::postpone(InodeNumber hidden, pid_t caller) {
  if (caller == 0) {
    movedAside_.emplace_back(hidden, clock_.elapsed() + longestPause);
    return;
  }
  restorers_.at(caller).hidden.push_back(hidden);
  restorers_.at(caller).lastCall = clock_.elapsed();
}

std::vector<Guesses::Postponed> Guesses::takePostponed(bool hurry) {
  std::vector<Postponed> due;
  // A removal that has been synced is final, whatever its process turns out to be.
  if (hurry) {
    for (auto& [id, process] : processes_) process.removedLinks.clear();
  }
  std::erase_if(movedAside_, [&](const auto& entry) {
    if (clock_.elapsed() >= entry.second) due.push_back({entry.first, false});
    return clock_.elapsed() >= entry.second;
  });
  for (auto entry = restorers_.begin(); entry != restorers_.end();) {
    Restorer& restorer = entry->second;
    const bool isDone = !isRestoring(entry->first) || hasEnded(entry->first);
    if (isDone || hurry) {
      for (const InodeNumber hidden : std::exchange(restorer.hidden, {}))
        due.push_back({hidden, !restorer.wasRefused});
    }
    entry = isDone ? restorers_.erase(entry) : std::next(entry);
  }
  return due;
}

void Guesses::prune() {
  std::erase_if(processes_, [](const auto& entry) { return hasEnded(entry.first); });
  if (lastRemoval_ && clock_.elapsed() - *lastRemoval_ >= longestPause && !runs_.empty()) runs_ = Runs();
}

}  // namespace relicfs
