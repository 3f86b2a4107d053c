// Saves of tables, outlines and the space's text whose truth is known, and tables as other programs save
// them.
#include "support/known_edits.h"
#include "fixture.h"
#include "relicfs/store/bytes.h"
#include "support/files.h"
#include "support/replacing.h"

namespace relicfs::zigzag {
namespace {

constexpr const char* spaceText = ".relicfs/document.txt";
constexpr const char* newTable = ".relicfs/tables/d.x/d.y/6.tsv";

using Rows = std::vector<Strings>;

// The ids in `newTable`, row by row.
Rows idsInTable(const Opened& space) {
  Rows all;
  for (const std::string& line : test::linesOf(space.read(spaceText))) {
    Strings& fields = all.emplace_back();
    const std::string ended = line + '\t';
    for (std::string_view rest = ended; !rest.empty();) fields.emplace_back(takeUntil(rest, '\t'));
  }
  std::map<std::string, const Strings*> byId;
  for (const Strings& row : all) byId[row[0]] = &row;
  const auto next = [&](const std::string& id, const char* dimension) {
    return byId.at(id)->at(std::ranges::find(all[0], dimension) - all[0].begin());
  };
  Rows rows;
  for (std::string start = "6"; !start.empty(); start = next(start, "d.y")) {
    rows.emplace_back();
    for (std::string id = start; !id.empty(); id = next(id, "d.x")) rows.back().push_back(id);
  }
  return rows;
}

Opened spaceWithTable(const std::string& text) {
  Opened space(smallSpace());
  space.write(newTable, text);
  return space;
}

// Under a heading, with a field for each word.
std::string tableOf(const test::Lines& lines) {
  std::string text = "heading\n" + test::textOf(lines);
  std::ranges::replace(text, ' ', '\t');
  return text;
}

void judgeTable(test::Tally& tally, const test::Lines& before, const test::Recipe& recipe, unsigned seed,
                const std::function<std::string(const test::Lines&)>& spell,
                const std::string& path = newTable) {
  Opened space = spaceWithTable("heading\tmore\n");
  space.write(newTable, spell(before));
  std::map<std::string, std::size_t> lineOf;
  const Rows old = idsInTable(space);
  for (std::size_t i = 1; i < old.size(); ++i) {
    for (const std::string& id : old[i]) lineOf[id] = i - 1;
  }
  const test::KnownEdit edit(before, recipe, seed);
  space.write(path, spell(edit.lines));
  const Rows now = idsInTable(space);
  test::Origins found;
  for (const Strings& row : std::span(now).subspan(1)) {
    const auto known = std::ranges::find_if(row, [&](const std::string& id) { return lineOf.contains(id); });
    found.push_back(known == row.end() ? std::nullopt : std::optional(lineOf.at(*known)));
  }
  tally.add(recipe.name, before, edit, found);
}

TEST(ZigZagKnownEdits, RowsAndLinesOfAnOutlineKeepTheirCells) {
  test::Tally tally;
  unsigned seed = 0;
  for (const test::Recipe& recipe : test::recipes()) {
    const test::Lines before = test::repetitiveLines(800, true, ++seed);
    judgeTable(tally, before, recipe, seed, tableOf);
    judgeTable(
        tally, before, recipe, seed,
        [](const test::Lines& lines) { return "heading\n" + test::textOf(lines); },
        "dimensions/d.y/6/outline.txt");
  }
  tally.expectGood(20'000);
}

TEST(ZigZagKnownEdits, RowsOfTheCorpusTextsKeepTheirCells) {
  if (test::corpusPath("zigzag").empty()) GTEST_SKIP() << "the corpus is not here";
  test::Lines before;
  for (std::string line :
       test::linesOf(Opened(filesIn(test::corpusPath("zigzag/default-edited"))).read(spaceText))) {
    std::ranges::replace_if(line, [](char c) { return c == '\\' || c == '"' || c == '\t'; }, ' ');
    before.push_back('c' + std::string(line, 0, line.find_last_not_of(' ') + 1));
  }
  test::Tally tally;
  unsigned seed = 0;
  for (const test::Recipe& recipe : test::recipes()) judgeTable(tally, before, recipe, ++seed, tableOf);
  tally.expectGood(2000);
}

TEST(ZigZagKnownEdits, RowsOfTheSpaceTextKeepTheirCellsInAnyOrder) {
  Opened space = spaceWithTable(tableOf(test::repetitiveLines(300, true, 1)));
  const Rows old = idsInTable(space);
  test::Lines rows = test::linesOf(space.read(spaceText));
  const std::string header = rows.front() + '\n';
  rows.erase(rows.begin());
  const auto rename = [](const std::string& row) {
    return row.find("\tWind") == std::string::npos ? row : test::replaced(row, "Wind", "Gale");
  };
  space.write(spaceText,
              header + test::textOf(test::KnownEdit(rows, {.section = 3, .onEveryLine = rename}, 2).lines));
  EXPECT_EQ(idsInTable(space), old);
  EXPECT_THAT(space.read(newTable), testing::AllOf(HasSubstr("Gale"), Not(HasSubstr("Wind"))));
}

const std::string planets =
    "name\tring\tmoon\tlife\nMars\tno\tyes\tno\nSaturn\tyes\tyes\tno\nEarth\tno\tyes\tyes\nVenus\tno\tno\tno"
    "\n";

// `planets` with those columns; `+` and `*` are new ones.
std::string withColumns(std::string_view columns) {
  std::string text;
  for (const std::string& line : test::linesOf(planets)) {
    Strings fields;
    for (std::string_view rest = line; !rest.empty();) fields.emplace_back(takeUntil(rest, '\t'));
    for (const char column : columns)
      (text += column == '+' ? "no" : column == '*' ? "new" : fields.at(column - '0')) += '\t';
    text.back() = '\n';
  }
  return text;
}

TEST(TableColumns, EqualFieldsGoWithTheirColumns) {
  for (const std::string_view columns : {"023", "0+123", "0321", "023*", "01+23", "2013"}) {
    Opened space = spaceWithTable(planets);
    const Rows old = idsInTable(space);
    space.write(newTable, withColumns(columns));
    const Rows now = idsInTable(space);
    for (std::size_t row = 1; row < old.size(); ++row) {
      for (std::size_t k = 0; k < columns.size(); ++k) {
        if (columns[k] < '0') {
          EXPECT_THAT(old[row], Not(Contains(now[row][k]))) << columns << ' ' << row;
        } else {
          EXPECT_EQ(now[row][k], old[row][columns[k] - '0']) << columns << ' ' << row;
        }
      }
    }
  }
}

TEST(TableColumns, ARemovedColumnComesBackWithItsCellsAndLinks) {
  for (const std::string_view columns : {"023", "012", "03", "123"}) {
    Opened space = spaceWithTable(planets);
    const std::string old = space.read(spaceText);
    space.write(newTable, withColumns(columns));
    space.save();
    space.write(newTable, planets);
    EXPECT_EQ(space.read(spaceText), old) << columns;
  }
}

TEST(TableColumns, OtherSeparatorsAreRefusedWhereverTheRowsStand) {
  Opened space = spaceWithTable(planets);
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"Planet;Ring\nVenus;no;no;no\nMars;no;yes;no\n", "line 2: its fields are parted by \";\""},
           {"name\tring\n\"no\",\"Mars\",1\n\"yes\",\"Saturn\",2\n\"no\",\"Earth\",3\n",
            "line 2: its fields are parted by \",\""},
           {"name    ring    moon\nMars    no      yes\n", "line 1: its fields are parted by spaces"},
           {"Saturn yes yes no\n", "line 1: its fields are parted by spaces"}}) {
    EXPECT_THAT(failureOf([&] { space.write(newTable, text); }), StartsWith(cause));
  }
  space.write(newTable, test::replaced(planets, "Mars\tno\tyes\tno", "Mars, no, yes"));
  Opened empty(smallSpace());
  empty.write("cells/6/text", "");
  EXPECT_THAT(failureOf([&] { empty.write(newTable, "a,b\nc,d\n"); }), HasSubstr("parted by \",\""));
  empty.write(newTable, "Smith, Ann\nJones, Bob\n");
}

TEST(TableFields, ASignAfterSpacesIsMarkedAndADoubledMarkIsNoEdit) {
  const std::string text = "a\t\\ =1+1\n\\\u00A0-2\t\\-5\n";
  Opened space = spaceWithTable(text);
  EXPECT_EQ(space.read(newTable), text);
  EXPECT_EQ(space.read("cells/" + idsInTable(space)[0][1] + "/text"), " =1+1\n");
  space.write(newTable, "b\t\\\\ =1+1\n\\\\\u00A0-2\t\\\\-5\n");
  EXPECT_EQ(space.read(newTable), test::replaced(text, "a", "b"));
  space.write(newTable, "b\t\\ =1+1\n\\\u00A0-2\t\\\\-5\n");
  EXPECT_EQ(space.read("cells/" + idsInTable(space)[1][1] + "/text"), "\\-5\n");
}

}  // namespace
}  // namespace relicfs::zigzag
