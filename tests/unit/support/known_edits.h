// Makes edits whose truth is known, and judges what a save made of them. A line is distinctive if it has a
// word that no other line has, before or after the edit.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace relicfs::test {

using Lines = std::vector<std::string>;
using Origins = std::vector<std::optional<std::size_t>>;

Lines linesOf(std::string_view text);
std::string textOf(const Lines& lines);

// What one save does. The rates are for each line.
struct Recipe {
  std::string name;
  double moves = 0;
  double changes = 0;
  double insertions = 0;
  double deletions = 0;
  // If this is not 0, all the text is shuffled in sections of up to that many lines.
  std::size_t section = 0;
  std::function<std::string(const std::string&)> onEveryLine;
};

// Mixtures from light to heavy, and each bulk edit in place, with deletions, and shuffled.
const std::vector<Recipe>& recipes();

// Lines of a few common words. With `withIds` each also has a word of its own.
Lines repetitiveLines(std::size_t count, bool withIds, unsigned seed);

struct KnownEdit {
  KnownEdit(const Lines& before, const Recipe& recipe, unsigned seed);

  Lines lines;
  // For each, the old line that it is; none if it was inserted.
  Origins origins;
  std::vector<bool> isDistinctive;
  // By old line.
  std::vector<bool> isDeleted;
};

class Tally {
 public:
  // `found` is the old line whose hidden state each line has now, if any. Lines hide the same if `stateOf`
  // gives the same for them.
  void add(const std::string& label, const Lines& before, const KnownEdit& edit, const Origins& found,
           const std::function<std::size_t(std::size_t)>& stateOf = std::identity());
  // At least that many distinctive lines were judged, none has another's state, and 99.9% have their own.
  void expectGood(std::size_t least) const;

 private:
  std::size_t kept_ = 0;
  Lines lost_;
  Lines wrong_;
};

}  // namespace relicfs::test
