#include "recorder.h"

#include <future>

#include "reading.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/match/diff.h"
#include "relicfs/tree/model/error.h"

namespace relicfs {
namespace {

// When the files became what they are, as far as their dates can be believed.
Time timeOfState(const Image& image, const std::optional<Version>& previous, Time now) {
  const Time latest = image.modified();
  return latest <= now && (!previous || latest > previous->time) ? latest : now;
}

}  // namespace

Recorder::Summary Recorder::summarise(Image& image, const ReadingWishes& wishes, bool trims) const {
  Summary summary;
  try {
    const OpenVersion opened = openImage(disk_, image, wishes);
    const std::string text = opened.text();
    summary.text = digestOf(text);
    for (std::string_view rest = text; !rest.empty();)
      summary.lines.push_back(static_cast<std::uint32_t>(fingerprintOf(takeUntil(rest, '\n'))));
    if (trims) image = static_cast<const ImageInputs&>(*opened.inputs).opened();
  } catch (const std::runtime_error&) {
    // What cannot be read is kept all the same.
    summary = {};
  }
  summary.image = image.digest();
  return summary;
}

Recorder::Summary Recorder::summarise(const std::string& source,
                                      const std::optional<Version>& version) const {
  if (!version) return {.text = digestOf("")};
  try {
    Image image = history_.imageOf(source, version->number);
    return summarise(image, completed({}, version->readAs), false);
  } catch (const std::runtime_error&) {
    return {};
  }
}

std::optional<LineCounts> Recorder::countChanges(const Summary& before, const Summary& after) {
  if (!before.text || !after.text) return std::nullopt;
  try {
    LineCounts counts;
    for (const Hunk& hunk : diffTokens(before.lines, after.lines)) {
      counts.added += hunk.newLength;
      counts.removed += hunk.oldLength;
    }
    return counts;
  } catch (const Refused&) {
    return std::nullopt;
  }
}

void Recorder::keep(Change change) {
  unsettled_.reset();
  auto& [before, after, origin, restored, wishes, now] = change;
  const std::string source = after.source;
  const bool trims = origin != Origin::restore;
  // Reading a large document takes about as long as the rest of its save.
  constexpr std::uint64_t large = 256 << 10;
  const auto launch =
      before.size() > large ? std::launch::async | std::launch::deferred : std::launch::deferred;
  auto earlier =
      std::async(launch, [this, &change, trims, known = std::exchange(last_, std::nullopt)]() mutable {
        change.before.hold();
        return known && known->image == change.before.digest()
                   ? std::move(*known)
                   : summarise(change.before, change.wishes, trims);
      });
  after.hold();
  const Summary& fresh = last_.emplace(summarise(after, wishes, trims));
  Summary old = earlier.get();
  const Digest present = old.image;
  std::optional<Version> previous = history_.latest(source, present);
  std::vector<History::Entry> entries;
  if (before.files.empty()) {
    old = summarise(source, previous);
  } else if (!previous || previous->digest != present) {
    previous =
        Version{.time = std::max(timeOfState(before, previous, now), previous ? previous->time : Time::min()),
                .origin = previous ? Origin::outside : Origin::found,
                .lines = countChanges(summarise(source, previous), old),
                .readAs = readAsOf(wishes),
                .digest = present,
                .textDigest = old.text};
    entries.push_back({*previous, before});
  }
  const bool differs = fresh.image != present;
  if (differs) {
    entries.push_back({{.time = previous ? std::max(now, previous->time + Duration(1)) : now,
                        .origin = origin,
                        .restored = restored,
                        .lines = countChanges(old, fresh),
                        .readAs = readAsOf(wishes),
                        .digest = fresh.image,
                        .textDigest = fresh.text,
                        .isSettled = false},
                       after});
  }
  if (entries.empty()) return;
  const std::int64_t number = history_.add(source, present, std::move(entries));
  if (differs) unsettled_ = number;
}

void Recorder::noteSaved(const Image& saved) noexcept {
  try {
    if (const auto number = std::exchange(unsettled_, std::nullopt)) history_.settle(saved, *number);
  } catch (const std::exception&) {
    return;
  }
}

void Recorder::noteCalledOff(const std::string& source) noexcept {
  try {
    if (const auto number = std::exchange(unsettled_, std::nullopt)) history_.withdraw(source, *number);
  } catch (const std::exception&) {
    return;
  }
}

}  // namespace relicfs
