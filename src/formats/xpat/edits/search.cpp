#include "search.h"

#include <algorithm>
#include <array>
#include <unordered_map>
#include <unordered_set>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/match/effort.h"

namespace relicfs::xpat {
namespace {

// A passage is first known by this many bytes at each end.
constexpr std::size_t endLength = 8;

std::uint64_t keyOfEnds(std::string_view text) {
  const std::size_t length = std::min(text.size(), endLength);
  return fingerprintOf(text.substr(0, length)) * 31 + fingerprintOf(text.substr(text.size() - length)) +
         text.size();
}

bool splitsWord(std::string_view text, std::size_t at) {
  return at != 0 && at != text.size() && isWordPart(static_cast<unsigned char>(text[at - 1])) &&
         isWordPart(static_cast<unsigned char>(text[at]));
}

class Searcher {
 public:
  using Claim = std::function<bool(std::size_t, Span)>;

  Searcher(const Stretch& stretch, std::span<const Wanted> wanted, const Claim& claim)
      : stretch_(stretch), claim_(claim), effort_(stretch.before.size() + stretch.after.size()) {
    for (std::size_t index = 0; index < wanted.size(); ++index) {
      const std::string_view text = wanted[index].text;
      if (text.empty() || text.size() > stretch.after.size()) continue;
      headLengths_[static_cast<unsigned char>(text[0])] |= 1U << std::min(text.size(), endLength);
      if (ends_.insert(keyOfEnds(text)).second) lengths_[text.substr(0, endLength)].push_back(text.size());
      std::vector<Queue>& queues = queues_[text];
      auto queue = std::ranges::find(queues, wanted[index].group, &Queue::group);
      if (queue == queues.end()) queue = queues.insert(queue, Queue{wanted[index].group});
      queue->indexes.push_back(index);
    }
    for (auto& [head, lengths] : lengths_) {
      std::ranges::sort(lengths, std::greater());
      lengths.erase(std::unique(lengths.begin(), lengths.end()), lengths.end());
    }
  }

  bool isDone() const { return queues_.empty(); }

  // Tries the passages that start at `at` and end after `leastEnd`.
  void tryAt(std::size_t at, std::size_t leastEnd) {
    const std::string_view rest = stretch_.after.substr(at);
    const unsigned headLengths = headLengths_[static_cast<unsigned char>(rest[0])];
    if (headLengths == 0 || splitsWord(stretch_.after, at)) return;
    for (std::size_t head = std::min(rest.size(), endLength); head != 0; --head) {
      const auto lengths =
          (headLengths >> head & 1) == 0 ? lengths_.end() : lengths_.find(rest.substr(0, head));
      if (lengths == lengths_.end()) continue;
      effort_.spend(4 * lengths->second.size());
      for (const std::size_t length : lengths->second) {
        if (length > rest.size() || at + length <= leastEnd || splitsWord(stretch_.after, at + length))
          continue;
        if (ends_.contains(keyOfEnds(rest.substr(0, length)))) offer(at, rest.substr(0, length));
      }
    }
  }

 private:
  struct Queue {
    std::uint32_t group;
    std::vector<std::size_t> indexes;
    std::size_t next = 0;
  };

  void offer(std::size_t at, std::string_view text) {
    effort_.spend(text.size() / 8);
    const auto queues = queues_.find(text);
    if (queues == queues_.end()) return;
    const Span place = spanOf(stretch_.origin + at, stretch_.origin + at + text.size());
    for (Queue& queue : queues->second) queue.next += claim_(queue.indexes[queue.next], place) ? 1 : 0;
    std::erase_if(queues->second, [](const Queue& queue) { return queue.next == queue.indexes.size(); });
    if (queues->second.empty()) queues_.erase(queues);
  }

  const Stretch& stretch_;
  const Claim& claim_;
  Effort effort_;
  // By first byte, a bit for each length that the keys of `lengths_` have.
  std::array<unsigned, 256> headLengths_{};
  std::unordered_map<std::string_view, std::vector<std::size_t>> lengths_;
  std::unordered_set<std::uint64_t> ends_;
  std::unordered_map<std::string_view, std::vector<Queue>> queues_;
};

}  // namespace

void searchFreshText(const Stretch& stretch, std::span<const Span> fresh, std::span<const Wanted> wanted,
                     const std::function<bool(std::size_t, Span)>& claim) {
  // A diff may take the start of a moved passage for text that was there already.
  constexpr std::size_t lookBack = 64;
  if (fresh.empty()) return;
  Searcher searcher(stretch, wanted, claim);
  std::size_t at = 0;
  for (const Span span : fresh) {
    const std::size_t start = span.start - stretch.origin;
    for (at = std::max(at, start - std::min(start, lookBack));
         at < span.end - stretch.origin && !searcher.isDone(); ++at)
      searcher.tryAt(at, start);
  }
}

}  // namespace relicfs::xpat
