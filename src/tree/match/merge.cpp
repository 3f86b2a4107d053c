#include "relicfs/tree/match/merge.h"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "relicfs/tree/match/diff.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/text/text.h"

namespace relicfs {
namespace {

class LineMerge {
 public:
  LineMerge(std::string_view base, std::string_view ours, std::string_view theirs)
      : base_(numbered(base)), ours_(numbered(ours)), theirs_(numbered(theirs)) {}

  std::string run() {
    const std::vector<Change> ours = changesTo(ours_);
    const std::vector<Change> theirs = changesTo(theirs_);
    auto our = ours.begin();
    auto their = theirs.begin();
    while (our != ours.end() || their != theirs.end()) {
      const bool hasBoth = our != ours.end() && their != theirs.end();
      if (hasBoth && isSame(*our, *their)) {
        ++our;
        continue;
      }
      if (hasBoth) requireApart(*our, *their);
      const bool takesTheirs = hasBoth
                                   ? std::pair(their->start, their->end) <= std::pair(our->start, our->end)
                                   : our == ours.end();
      const Change& next = takesTheirs ? *their++ : *our++;
      append(Lines(base_).subspan(done_, next.start - done_));
      append(next.lines);
      done_ = next.end;
    }
    append(Lines(base_).subspan(done_));
    return std::move(merged_);
  }

 private:
  // Equal lines have equal numbers.
  using Lines = std::span<const std::uint32_t>;

  // The lines that replace those of the base from `start` up to `end`.
  struct Change {
    std::size_t start;
    std::size_t end;
    Lines lines;
  };

  std::vector<std::uint32_t> numbered(std::string_view text) {
    std::vector<std::uint32_t> lines;
    while (!text.empty()) {
      if (lines.size() == limits::lines)
        throw Refused("it was edited meanwhile, and the limit for merging is {} lines", limits::lines);
      const std::string_view line = text.substr(0, std::min(text.find('\n'), text.size() - 1) + 1);
      text.remove_prefix(line.size());
      const auto [known, isNew] = numbers_.try_emplace(line, static_cast<std::uint32_t>(texts_.size()));
      if (isNew) texts_.push_back(line);
      lines.push_back(known->second);
    }
    return lines;
  }

  // Where as many lines come as go, each is a change of its own, so that the other side may share just one.
  std::vector<Change> changesTo(Lines edited) const {
    std::vector<Change> changes;
    for (const Hunk& hunk : diffTokens(base_, edited)) {
      const Lines lines = edited.subspan(hunk.newStart, hunk.newLength);
      if (hunk.oldLength != hunk.newLength) {
        changes.push_back({hunk.oldStart, hunk.oldEnd(), lines});
        continue;
      }
      for (std::size_t i = 0; i < lines.size(); ++i)
        changes.push_back({hunk.oldStart + i, hunk.oldStart + i + 1, lines.subspan(i, 1)});
    }
    return changes;
  }

  static bool isSame(const Change& a, const Change& b) {
    return a.start == b.start && a.end == b.end && std::ranges::equal(a.lines, b.lines);
  }

  // A line that both bring to one place may be one line that both know, or two.
  bool bringSameLine(const Change& a, const Change& b) const {
    const std::unordered_set<std::uint32_t> brought(a.lines.begin(), a.lines.end());
    return std::ranges::any_of(
        b.lines, [&](std::uint32_t line) { return brought.contains(line) && !trim(texts_[line]).empty(); });
  }

  void requireApart(const Change& a, const Change& b) const {
    const bool overlap = a.start < b.end && b.start < a.end;
    const bool meet = a.start <= b.end && b.start <= a.end;
    const auto grows = [](const Change& change) { return change.lines.size() > change.end - change.start; };
    if (overlap || (meet && (grows(a) || grows(b)) && bringSameLine(a, b)))
      throw Refused("line {}: another edit has changed it since this text was opened",
                    std::max(a.start, b.start) + 1);
  }

  void append(Lines lines) {
    for (const std::uint32_t line : lines) {
      // One side's last line may lack its end, and no longer be the last.
      if (!merged_.empty() && merged_.back() != '\n') merged_ += '\n';
      merged_ += texts_[line];
    }
  }

  std::unordered_map<std::string_view, std::uint32_t> numbers_;
  std::vector<std::string_view> texts_;
  std::vector<std::uint32_t> base_;
  std::vector<std::uint32_t> ours_;
  std::vector<std::uint32_t> theirs_;
  std::string merged_;
  // How many lines of the base have been dealt with.
  std::size_t done_ = 0;
};

}  // namespace

std::string mergeLines(std::string_view base, std::string_view ours, std::string_view theirs) {
  if (ours == base || ours == theirs) return std::string(theirs);
  return theirs == base ? std::string(ours) : LineMerge(base, ours, theirs).run();
}

std::string mergeSavedFiles(std::string_view name, std::string_view base, std::string_view ours,
                            std::string_view shown) {
  if (name.ends_with(".bin")) return mergeLines(base, ours, shown);
  const std::string plainBase = parseText(base, shown);
  return mergeLines(plainBase, parseText(ours, plainBase), shown);
}

}  // namespace relicfs
