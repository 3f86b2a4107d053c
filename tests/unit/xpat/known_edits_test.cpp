// Saves of the whole text whose truth is known: regions follow their text, and go only with it.

#include "support/known_edits.h"
#include <fmt/format.h>

#include <random>

#include "fixture.h"
#include "relicfs/tree/text/text.h"
#include "support/files.h"

namespace relicfs::xpat::fixture {
namespace {

using Ranges = std::vector<std::pair<std::size_t, std::size_t>>;

// It does not look for unreported changes, which takes long in a large tree.
test::Opened openLarge(const Files& files, const std::string& source = dictionaryPath) {
  return {format(), test::MemoryInputs(source, files)};
}

Ranges rangesOf(const test::Opened& database, const std::string& set) {
  Ranges ranges;
  for (const std::string& line : test::linesOf(database.read("regions/" + set + "/ranges")))
    ranges.emplace_back(std::stoul(line), std::stoul(line.substr(line.find(' '))) + 1);
  return ranges;
}

Strings textsOf(const test::Opened& database, const std::string& set) {
  const std::string text = database.read("text");
  Strings texts;
  for (const auto& [start, end] : rangesOf(database, set)) texts.push_back(text.substr(start, end - start));
  return texts;
}

// Each of the sets has exactly the elements of its name, in order.
void expectAsTagged(const test::Opened& database, const Strings& sets, const std::string& label = "") {
  const test::Opened fresh = openLarge(tagged(database.read("text")));
  for (const std::string& set : sets) {
    const Ranges found = rangesOf(database, set);
    const Ranges wanted = rangesOf(fresh, set);
    const auto [first, second] = std::ranges::mismatch(found, wanted);
    EXPECT_TRUE(found == wanted) << label << ' ' << set << ": " << found.size() << " of " << wanted.size()
                                 << ", first wrong at "
                                 << (second == wanted.end()
                                         ? ""
                                         : database.read("text").substr(second->first, 80));
  }
}

std::string element(const std::string& line) {
  const std::size_t split = line.find(' ', line.find(' ') + 1);
  return "<P><D>" + line.substr(0, split) + "</D>" + line.substr(split) + "</P>";
}

// Sets that mark whole lines. Together they spell the number of each line, from 1, in binary.
Sets numberedLines(const test::Lines& lines) {
  Sets sets;
  for (std::size_t bit = 0; lines.size() >> bit != 0; ++bit) {
    Pointers& pointers = sets.emplace_back("bit" + std::to_string(bit), Pointers()).second;
    for (std::uint32_t i = 0, at = 0; i < lines.size();
         at += static_cast<std::uint32_t>(lines[i++].size()) + 1) {
      if (((i + 1) >> bit & 1) != 0 && !trim(lines[i]).empty())
        pointers.insert(pointers.end(), {at, at + static_cast<std::uint32_t>(lines[i].size()) - 1});
    }
  }
  return sets;
}

void judge(test::Tally& tally, const test::Lines& before, const test::Recipe& recipe, unsigned seed) {
  const Sets sets = numberedLines(before);
  test::Opened opened = openLarge(database(test::textOf(before), sets));
  const test::KnownEdit edit(before, recipe, seed);
  opened.write("text", test::textOf(edit.lines));
  std::vector<std::size_t> starts{0};
  for (const std::string& line : edit.lines) starts.push_back(starts.back() + line.size() + 1);
  std::vector<std::size_t> numbers(edit.lines.size());
  for (std::size_t bit = 0; bit < sets.size(); ++bit) {
    const Ranges ranges = rangesOf(opened, sets[bit].first);
    EXPECT_TRUE(std::ranges::is_sorted(ranges));
    for (const auto& [start, end] : ranges)
      numbers[std::ranges::upper_bound(starts, start) - starts.begin() - 1] |= std::size_t{1} << bit;
  }
  test::Origins found;
  std::size_t lost = 0;
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    found.push_back(numbers[k] == 0 ? std::nullopt : std::optional(std::min(numbers[k], before.size()) - 1));
    lost += edit.origins[k] && numbers[k] == 0 && !trim(edit.lines[k]).empty() &&
            edit.lines[k] == before[*edit.origins[k]] &&
            std::ranges::count(edit.lines, edit.lines[k]) <= std::ranges::count(before, edit.lines[k]);
  }
  EXPECT_EQ(lost, 0U) << recipe.name;
  tally.add(recipe.name, before, edit, found);
}

TEST(XpatKnownEdits, GeneratedLinesKeepTheirRegions) {
  test::Tally tally;
  unsigned seed = 0;
  for (const test::Recipe& recipe : test::recipes()) {
    ++seed;
    judge(tally, test::repetitiveLines(1500, true, seed), recipe, seed);
  }
  tally.expectGood(20'000);
}

TEST(XpatKnownEdits, LinesOfTheCorpusKeepTheirRegions) {
  if (test::corpusPath("xpat").empty()) GTEST_SKIP() << "the corpus is not here";
  test::Tally tally;
  unsigned seed = 0;
  for (const test::Recipe& recipe : test::recipes()) {
    const char* name = ++seed % 2 == 0 ? "xpat/manual/data/manual" : "xpat/generated/eebo/A00002.xml";
    judge(tally, test::linesOf(asUtf8(test::readFile(test::corpusPath(name)))), recipe, seed);
  }
  tally.expectGood(8000);
}

TEST(XpatKnownEdits, NoElementOfARepetitiveTextLosesItsRegion) {
  for (test::Recipe recipe : test::recipes()) {
    // A new element gets no region, and an edit inside a tag leaves no element to compare with.
    recipe.insertions = recipe.changes = 0;
    const test::Lines before = test::repetitiveLines(6000, false, 1);
    const auto spelt = [](test::Lines lines) {
      for (std::string& line : lines) line = element(line);
      return test::textOf(lines);
    };
    for (const bool hasBreaks : {true, false}) {
      const auto fitted = [&](std::string text) {
        if (!hasBreaks) std::erase(text, '\n');
        return text;
      };
      if (!hasBreaks && recipe.section != 0 && recipe.onEveryLine) continue;
      test::Opened opened = openLarge(tagged(fitted(spelt(before))));
      opened.write("text", fitted(spelt(test::KnownEdit(before, recipe, 2).lines)));
      expectAsTagged(opened, {"P", "D"}, recipe.name + (hasBreaks ? "" : " in one line"));
    }
  }
}

// Each is an element of several lines.
test::Lines entries(std::size_t count, bool withIds) {
  const test::Lines lines = test::repetitiveLines(3 * count, withIds, 3);
  test::Lines made;
  for (std::size_t i = 0; i < count; ++i) {
    std::string& entry = made.emplace_back("<E>\n");
    for (std::size_t k = 0; k <= i % 3; ++k) entry += element(lines[3 * i + k]) + '\n';
    entry += "</E>";
  }
  return made;
}

TEST(XpatKnownEdits, ElementsOfSeveralLinesMoveAndGoWhole) {
  unsigned seed = 0;
  for (const bool withIds : {true, false}) {
    for (const std::size_t count : {4, 30, 2000}) {
      for (const test::Recipe& recipe : {test::Recipe{.name = "moves", .moves = 0.05},
                                         {.name = "deletions", .deletions = 0.3},
                                         {.name = "shuffle", .deletions = 0.1, .section = 1}}) {
        const test::Lines before = entries(count, withIds);
        test::Opened opened = openLarge(tagged(test::textOf(before)));
        opened.write("text", test::textOf(test::KnownEdit(before, recipe, ++seed).lines));
        expectAsTagged(opened, {"E", "P", "D"}, fmt::format("{} of {} {}", recipe.name, count, withIds));
      }
    }
  }
}

TEST(XpatKnownEdits, LinesThatAreBrokenAnewKeepEveryRegion) {
  test::Lines lines = test::repetitiveLines(8000, false, 4);
  for (std::string& line : lines) line = element(line);
  std::string text = test::textOf(lines);
  test::Opened opened = openLarge(tagged(text));
  for (std::size_t at = 0, column = 0; at < text.size(); ++at, ++column) {
    if (text[at] == ' ' || text[at] == '\n') text[at] = column > 70 ? (column = 0, '\n') : ' ';
  }
  opened.write("text", text);
  expectAsTagged(opened, {"P", "D"});
}

// Any spans at all, over a text whose lines and words are reordered, changed, doubled and dropped.
TEST(XpatMoves, AnySaveKeepsPointersInTheTextAndIsTakenBackExactly) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 chance(seed);
    const auto below = [&](std::size_t count) { return static_cast<std::uint32_t>(chance() % count); };
    Strings pieces;
    for (std::size_t count = 4 + below(30); count != 0; --count)
      pieces.push_back(
          Strings{"<P>", "</P>", "\n", "\n", " ", "fog ", "rain", "w" + std::to_string(count)}[below(8)]);
    const auto joined = [&] { return fmt::format("{}.", fmt::join(pieces, "")); };
    const std::string text = joined();
    Sets sets{{"A", {}}, {"B", {}}};
    for (std::size_t count = below(8); count != 0; --count) {
      const std::uint32_t start = below(text.size());
      Pointers& pointers = sets[below(2)].second;
      pointers.insert(pointers.end(), {start, below(9) == 0 ? unclosed : start + below(text.size() - start)});
    }
    Opened opened(database(text, sets));
    const Tree original = opened.tree();
    std::vector<Undo> undos;
    for (int save = 0; save < 4; ++save) {
      const auto at = [&] { return pieces.begin() + below(pieces.size()); };
      std::array cuts{at(), at(), at()};
      std::ranges::sort(cuts);
      std::rotate(cuts[0], cuts[1], cuts[2]);
      if (below(2) == 0) *at() = below(2) == 0 ? "" : *at() + "new\n";
      if (Undo undo = opened.write("text", save == 3 ? text : joined())) undos.push_back(std::move(undo));
      for (const char* set : {"A", "B"}) {
        for (const auto& [start, end] : rangesOf(opened, set))
          EXPECT_TRUE(start <= opened.read("text").size() &&
                      (end - 1 == unclosed || (start < end && end <= opened.read("text").size())));
      }
    }
    for (; !undos.empty(); undos.pop_back()) ASSERT_TRUE(opened.undo(undos.back()));
    EXPECT_EQ(opened.tree(), original);
  }
}

TEST(XpatMoves, AParagraphChangesItsSection) {
  const std::string paragraph = "<P>one\ntwo\nthree\nfour</P>\n";
  Opened opened(tagged("<S>\n<P>a</P>\n" + paragraph + "</S>\n<S>\n<P>b</P>\n</S>\n"));
  const Undo undo = opened.write("text", "<S>\n<P>a</P>\n</S>\n<S>\n<P>b</P>\n" + paragraph + "</S>\n");
  expectAsTagged(opened, {"S", "P"});
  EXPECT_THAT(opened.log(), HasSubstr("regions/P: its regions have moved with their text"));
  ASSERT_TRUE(opened.undo(undo));
  expectAsTagged(opened, {"S", "P"});
}

TEST(XpatMoves, ARegionFollowsItsTextWithinALine) {
  Opened opened(database("a cat and a dog and a bird in one line\n", {{"pet", {2, 4}}}));
  opened.write("text", "a dog and a bird in one line and a cat\n");
  EXPECT_THAT(opened.texts("pet"), ElementsAre("cat"));
}

TEST(XpatMoves, ARegionOfTheWholeTextStaysWholeWhenItsLinesAreSorted) {
  Opened opened(database("pear\nfig\napple\nquince\ndate\n", {{"all", {0, 26}}, {"fig", {5, 7}}}));
  opened.write("text", "apple\ndate\nfig\npear\nquince\n");
  EXPECT_EQ(opened.read("regions/all/ranges"), "0 26\n");
  EXPECT_THAT(textsOf(opened, "fig"), ElementsAre("fig"));
}

TEST(XpatMoves, TheTagsOfADeletedElementDoNotPassToANewOne) {
  Opened opened(
      tagged("<E>\nold words\n</E>\nfirst\nsecond\nthird\nfourth\n<E>\nkept\n</E>\n<E>\nalso\n</E>\nend\n"));
  opened.write("text",
               "first\nsecond\nthird\nfourth\n<E>\nkept\n</E>\n<E>\nalso\n</E>\nend\n<E>\nquite new\n</E>\n");
  EXPECT_THAT(opened.texts("E"), ElementsAre("<E>\nkept\n</E>", "<E>\nalso\n</E>"));
}

TEST(XpatMoves, CutTextBringsItsRegionsBackWhereItIsPasted) {
  const std::string cut = "<P><D>2 May</D> fog</P>\n";
  const std::string first = "<P><D>1 May</D> rain</P>\n";
  const std::string last = "<P><D>3 May</D> sun</P>\n";
  const Files original = tagged(first + cut + last);
  Opened opened(original);
  opened.write("text", first + last);
  opened.write("text", first + cut + last);
  EXPECT_THAT(opened.list("regions/D"), Contains("002.txt"));
  opened.save();
  EXPECT_EQ(opened.inputs->files.at(regionPath), original.at(regionPath));
  const Strings texts{first + last, first + last + cut, first + cut, last + first + cut};
  for (const std::string& text : texts) {
    opened.write("text", text);
    expectAsTagged(opened, {"P", "D"}, text);
  }
  const Undo undo = opened.write("text", last + cut);
  ASSERT_TRUE(opened.undo(opened.write("text", last + cut + first)));
  ASSERT_TRUE(opened.undo(undo));
  expectAsTagged(opened, {"P", "D"});
}

TEST(XpatMoves, AWordOfADeletedLineDoesNotBringItsRegionBack) {
  Opened opened(database("the cat sat\nend\n", {{"pet", {4, 6}}}));
  opened.write("text", "end\n");
  opened.write("text", "end\nanother cat\n");
  EXPECT_THAT(opened.texts("pet"), IsEmpty());
}

}  // namespace
}  // namespace relicfs::xpat::fixture
