// The three laws of a text, under seeded random edits of tables and of the whole space's text.
#include <fmt/format.h>

#include <algorithm>
#include <random>
#include <sstream>

#include "fixture.h"
#include "support/files.h"

namespace relicfs::zigzag {
namespace {

using Sheet = std::vector<Strings>;

constexpr const char* spaceTextPath = ".relicfs/document.txt";
constexpr const char* planetsTable = ".relicfs/tables/d.1/d.2/1.tsv";

Sheet sheetOf(const std::string& text) {
  Sheet sheet;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    std::istringstream fields(line + '\t');
    sheet.emplace_back();
    for (std::string field; std::getline(fields, field, '\t');) sheet.back().push_back(field);
  }
  return sheet;
}

std::string textOfSheet(const Sheet& sheet) {
  std::string text;
  for (const Strings& row : sheet) text += fmt::format("{}\n", fmt::join(row, "\t"));
  return text;
}

// Empty fields and rows at the end are spacing.
Sheet withoutPadding(Sheet sheet) {
  for (Strings& row : sheet) {
    while (!row.empty() && row.back().empty()) row.pop_back();
  }
  while (!sheet.empty() && sheet.back().empty()) sheet.pop_back();
  return sheet;
}

class SheetEditor {
 public:
  explicit SheetEditor(unsigned seed) : random_(seed) {}

  std::size_t below(std::size_t count) { return random_() % count; }

  std::string word() {
    static const Strings words{"", "a", "a", "\\=1+1", "\\-", "two\\nlines", "\\\"q\"", "C:\\\\x", " é "};
    return below(2) == 0 ? words[below(words.size())] : fmt::format("word {}", below(1000));
  }

  // The first field stays, since the table is named by it.
  void editTable(Sheet& sheet) {
    const std::size_t r = below(sheet.size());
    const auto row = sheet.begin() + static_cast<std::ptrdiff_t>(r);
    const auto field = row->begin() + static_cast<std::ptrdiff_t>(below(row->size()));
    const bool isCorner = r == 0 && field == row->begin();
    switch (isCorner ? 0 : below(6)) {
      case 0:
        row->insert(field + 1, word());
        break;
      case 1:
        *field = word();
        break;
      case 2:
        if (row->size() > 1) row->erase(field);
        break;
      case 3:
        sheet.insert(row + 1, {word(), word(), word()});
        break;
      case 4:
        if (r != 0) sheet.erase(row);
        break;
      default:
        if (r != 0) std::swap(*row, sheet.back());
    }
  }

  // Leaves d.masterdim, and the last column with the spans, as they are.
  void editSpace(Sheet& sheet) {
    const std::size_t width = sheet[0].size();
    const std::size_t r = 1 + below(sheet.size() - 1);
    const std::size_t column = 2 + below(width - 3);
    const std::size_t choice = below(4);
    if (choice == 0 && sheet[r].back().empty()) sheet[r][1] = word();
    if (choice == 1) {
      sheet.push_back({std::to_string(nextId_++), word()});
      sheet.back().resize(width);
    }
    if (choice == 2 && sheet[0][column] != "d.masterdim") {
      const std::string target = below(4) == 0 ? "" : sheet[1 + below(sheet.size() - 1)][0];
      for (Strings& row : sheet) {
        if (row[column] == target) row[column].clear();
      }
      sheet[r][column] = target;
    }
    if (choice == 3 && r > 1 && sheet[r].back().empty()) removeRow(sheet, r);
  }

 private:
  // Only a cell that no row names and that names none, since deleting joins neighbours and moves cursors.
  static void removeRow(Sheet& sheet, std::size_t r) {
    const auto namesIt = [&](const Strings& row) {
      return std::count(row.begin() + 2, row.end(), sheet[r][0]) != 0;
    };
    if (withoutPadding({sheet[r]})[0].size() > 2 || std::ranges::any_of(sheet, namesIt)) return;
    sheet.erase(sheet.begin() + static_cast<std::ptrdiff_t>(r));
  }

  std::mt19937 random_;
  unsigned nextId_ = 500;
};

test::Snapshot treeAndViews(const Opened& space) {
  test::Snapshot tree = test::snapshot(space.folder("cells"));
  tree["text"] = {Kind::value, space.node(spaceTextPath)->id(), space.read(spaceTextPath)};
  return tree;
}

// Saves a text, takes that back and saves it again. Every start of it must pass the screen.
void saveUndoAndRedo(Opened& space, const char* path, const std::string& text, std::size_t cut) {
  const test::Snapshot before = treeAndViews(space);
  space.node(path)->asValue()->screen(text.substr(0, cut));
  space.changes = {};
  const Undo undo = space.write(path, text);
  const test::Snapshot after = treeAndViews(space);
  EXPECT_THAT(test::unreported(before, after, space.changes), IsEmpty());
  if (test::contents(before) != test::contents(after)) {
    EXPECT_THAT(space.changes.subtrees, Contains(space.node(".relicfs/tables")->id()));
    EXPECT_THAT(space.changes.subtrees, Contains(space.node(".relicfs/parameters")->id()));
  }
  space.changes = {};
  EXPECT_TRUE(!undo || space.undo(undo));
  const test::Snapshot undone = treeAndViews(space);
  EXPECT_EQ(test::contents(undone), test::contents(before));
  EXPECT_THAT(test::unreported(after, undone, space.changes), IsEmpty());
  EXPECT_EQ(space.save(), SpaceFiles());
  space.write(path, text);
  EXPECT_EQ(space.read(spaceTextPath), after.at("text").content);
  const std::size_t versions = space.list("versions").size();
  space.save();
  EXPECT_LE(space.list("versions").size(), versions + 1);
  EXPECT_EQ(Opened(space.files()).cells(), space.cells());
  space.write(path, space.read(path) + "\r\n");
  EXPECT_EQ(space.save(), SpaceFiles());
}

// What a table on d.1 and d.2 does not show.
Tree otherLinks(const Opened& space) {
  Tree links = space.cells();
  std::erase_if(links, [](const auto& entry) {
    const std::string name = entry.first.substr(entry.first.find('\n') + 1);
    return name == "text" || name == "span" || name.starts_with("d.1") || name.starts_with("d.2");
  });
  return links;
}

TEST(ViewLaws, HoldForTables) {
  for (unsigned seed = 0; seed < 6 && !HasFailure(); ++seed) {
    Opened space(filesIn(test::samplePath("planets")));
    SheetEditor editor(seed);
    // Otherwise two of the fields would have to change together.
    space.remove("cells/46/d.clone-");
    space.save();
    const Tree hidden = otherLinks(space);
    for (int round = 0; round < 10 && !HasFailure(); ++round) {
      Sheet sheet = sheetOf(space.read(planetsTable));
      for (std::size_t edits = 1 + editor.below(4); edits != 0; --edits) editor.editTable(sheet);
      const std::string text = textOfSheet(sheet);
      SCOPED_TRACE(
          fmt::format("seed {}, round {}:\n{}\nsaved as\n{}", seed, round, space.read(planetsTable), text));
      saveUndoAndRedo(space, planetsTable, text, editor.below(text.size()));
      EXPECT_EQ(withoutPadding(sheetOf(space.read(planetsTable))), withoutPadding(sheet));
    }
    EXPECT_EQ(otherLinks(space), hidden);
  }
}

TEST(ViewLaws, HoldForTheTextOfASpace) {
  for (unsigned seed = 0; seed < 6 && !HasFailure(); ++seed) {
    Opened space(filesIn(test::samplePath("planets")));
    SheetEditor editor(seed);
    for (int round = 0; round < 10 && !HasFailure(); ++round) {
      SCOPED_TRACE(fmt::format("seed {}, round {}", seed, round));
      Sheet sheet = sheetOf(space.read(spaceTextPath));
      for (std::size_t edits = 1 + editor.below(8); edits != 0; --edits) editor.editSpace(sheet);
      const std::string text = textOfSheet(sheet);
      saveUndoAndRedo(space, spaceTextPath, text, editor.below(text.size()));
      EXPECT_EQ(space.read(spaceTextPath), text);
    }
  }
}

}  // namespace
}  // namespace relicfs::zigzag
