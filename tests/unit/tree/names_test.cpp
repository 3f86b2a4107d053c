#include "relicfs/tree/names/names.h"

#include <gmock/gmock.h>

#include <array>

#include "relicfs/tree/model/sequence.h"
#include "relicfs/tree/names/paths.h"
#include "relicfs/tree/text/text.h"
#include "support/chance.h"

namespace relicfs {
namespace {

constexpr std::array<std::string_view, 2> twoSuffixes{".txt", ".int"};

std::vector<std::string> namesOf(const Sequence& sequence) {
  std::vector<std::string> names;
  for (const Sequence::Entry& entry : sequence.entries()) names.push_back(entry.name);
  return names;
}

TEST(Keys, EscapeWhatANameCannotHold) {
  EXPECT_EQ(encodeKey(""), "%");
  EXPECT_EQ(encodeKey(".a/b%\n\xFF"
                      "é@"),
            "%2Ea%2Fb%25%0A%FFé@");
  EXPECT_EQ(encodeKey("@a.b.int", twoSuffixes), "%40a.b%2Eint");
  EXPECT_EQ(decodeKey("50%"), "50%");
  for (const char* stem : {"", ".swp", "@name", "a%~2"}) EXPECT_EQ(decodeKey(stem), std::nullopt) << stem;
}

TEST(Keys, EveryKeyGetsANameOfItsOwn) {
  EXPECT_TRUE(rc::check([] {
    KeyNamer namer(twoSuffixes);
    std::set<std::string> stems;
    for (int i = 0; i < 20; ++i) {
      const std::string key =
          test::someOf({std::string(190, 'k'), "%", "~", "2", ".txt", "é", "\xC3", "/"}, 4);
      RC_ASSERT(decodeKey(encodeKey(key, twoSuffixes)) == key);
      const std::string stem = namer.stem(key);
      RC_ASSERT(stems.insert(stem).second && stem.size() < 220U && isUtf8(stem) &&
                splitSuffix(stem, twoSuffixes).suffix.empty());
    }
  }));
}

TEST(Keys, ANumberedStemComesApart) {
  for (const char* stem : {"a%~2", "%~12", "a%~01"}) {
    EXPECT_NE(splitUse(stem).plain, stem);
    EXPECT_EQ(joinUse(splitUse(stem)), stem);
  }
  EXPECT_TRUE(splitUse("a%~01").overlong);
  for (const char* stem : {"a", "a%~", "a%~1", "a%~0", "a%~2x", "a%~-2"})
    EXPECT_EQ(splitUse(stem).plain, stem);
}

TEST(Hints, AreShortAndSafeInAShell) {
  EXPECT_EQ(hint("Usage: Delver <$(rm)> *"), "-Usage-Delver-rm");
  EXPECT_EQ(hint("; ..."), "");
  EXPECT_EQ(hint(std::string(100, 'w')).size(), 25U);
}

TEST(Positions, HaveOneWidthInAFolder) {
  EXPECT_EQ(positionOf(0, 999), "001");
  EXPECT_EQ(positionOf(0, 1000), "0001");
  EXPECT_EQ(indexOf("0012-x", 1000), 11U);
  EXPECT_EQ(indexOf("012-x", 1000), std::nullopt);
  EXPECT_EQ(splitPosition("2.50.txt")->position, (Position{2, "5"}));
  EXPECT_EQ(splitPosition("2x"), std::nullopt);
}

TEST(Sequence, OrdersByNumberAndThenByArrival) {
  Sequence sequence;
  Sequence::Item item = 0;
  for (const char* name : {"010", "002-z", "2.5-note", "2-a", "2.25"}) sequence.insert(name, item++);
  const Sequence::Taken taken = sequence.take(1);
  EXPECT_TRUE(sequence.restore(taken));
  EXPECT_FALSE(sequence.restore(taken));
  EXPECT_THAT(namesOf(sequence), testing::ElementsAre("002-z", "2-a", "2.25", "2.5-note", "010"));
}

TEST(Sequence, UnnamedEntriesLandWhereTheyArePut) {
  EXPECT_TRUE(rc::check([] {
    Sequence sequence;
    sequence.insert("1", 1000);
    sequence.insert("001", 1001);
    std::vector<Sequence::Item> wanted{1000, 1001};
    for (Sequence::Item item = 0; item < 40; ++item) {
      const std::size_t at = test::below(2) == 0 ? 1 : test::below(wanted.size() + 1);
      sequence.insertAfter(at == 0 ? std::nullopt : std::optional(wanted[at - 1]), "", item);
      wanted.insert(wanted.begin() + static_cast<std::ptrdiff_t>(at), item);
    }
    std::vector<Sequence::Item> found;
    for (const std::string& name : namesOf(sequence)) found.push_back(sequence.find(name).value());
    RC_ASSERT(found == wanted);
  }));
}

TEST(Paths, GoUpOnlyAsFarAsNeeded) {
  EXPECT_EQ(relativePath("a/b/c", "a/d"), "../../d");
  EXPECT_EQ(relativePath("a", "a"), ".");
  EXPECT_EQ(relativePath("", "a/b"), "a/b");
}

}  // namespace
}  // namespace relicfs
