// Every kind of edit, in any order: what is reported, undone, saved and remembered must be right.
#include <random>

#include "fixture.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/paths.h"

namespace relicfs::zigzag {
namespace {

class RandomEditor {
 public:
  RandomEditor(Opened& space, unsigned seed) : space_(space), random_(seed) {}

  bool oneIn(unsigned count) { return random_() % count == 0; }

  // Makes one edit, or none if it is refused.
  Undo edit() {
    try {
      return oneIn(2) ? editCell() : editRank();
    } catch (const Error&) {
      return {};
    }
  }

 private:
  std::string anyOf(const Strings& names) { return names.empty() ? "none" : names[random_() % names.size()]; }
  std::string anyIn(const std::string& folder) { return joinPath(folder, anyOf(space_.list(folder))); }
  std::string newName() { return "n" + std::to_string(++serial_); }

  Undo removeIfPossible(const std::string& path) {
    const NodePtr node = space_.entry(path);
    return node && !node->traits().permanent ? space_.remove(path) : Undo();
  }

  Undo editCell() {
    const std::string cell = anyIn("cells");
    const std::string dimension =
        anyOf({"d.1", "d.1", "d.1", "d.2", "d.clone", "d.cursor-list", "d.cursor-cargo"});
    const auto choice = random_() % 16;
    if (choice < 5) space_.link(cell + '/' + dimension + anyOf({"+", "-"}), anyIn("cells"));
    if (choice == 5) space_.link(cell + "/accursed", anyIn("cells"));
    if (choice == 6) space_.makeFolder("cells/" + newName());
    if (choice == 7 && oneIn(3)) space_.move(cell, "cells/" + newName());
    if (choice == 8) return space_.remove(cell);
    if (choice == 9)
      return space_.write(cell + "/span", anyOf({"text.0:text.2", "text.4:text.8", "text.3:text.2"}));
    if (choice == 10 || choice == 11) return space_.write(cell + "/text", anyOf({"", "quick", newName()}));
    return choice > 11 ? removeIfPossible(anyIn(cell)) : Undo();
  }

  Undo editRank() {
    const std::string dimension =
        oneIn(2) && space_.at("dimensions/d.1") ? "dimensions/d.1" : anyIn("dimensions");
    if (!space_.at(dimension)) return {};
    if (oneIn(60)) return space_.remove(dimension);
    const std::string rank = anyIn(dimension);
    if (!space_.at(rank) || oneIn(15)) {
      const std::string name = joinPath(dimension, oneIn(2) ? newName() : anyOf(space_.list("cells")));
      if (!space_.at(name)) space_.makeFolder(name);
      return {};
    }
    const std::string entry = anyIn(rank);
    const bool isEntry = space_.folder(rank)->isOrdered(entry.substr(rank.size() + 1));
    const std::string place = '/' + std::to_string(random_() % 6) + '-' + newName();
    const auto choice = random_() % 12;
    if (choice < 3) space_.link(rank + place, anyIn("cells"));
    if (choice == 3 && isEntry) space_.link(entry, anyIn("cells"));
    if (choice == 4 && isEntry) space_.move(entry, (oneIn(2) ? rank : anyIn(dimension)) + place);
    if (choice == 5) return space_.write(rank + "/ring", "");
    if (choice == 6 && oneIn(2)) return space_.remove(rank);
    if (choice == 7 || choice == 8) return editOutline(rank + "/outline.txt");
    return choice > 8 ? removeIfPossible(entry) : Undo();
  }

  Undo editOutline(const std::string& path) {
    const std::string text = space_.read(path);
    const std::string first = text.substr(0, text.find('\n') + 1);
    const std::string rest = text.substr(first.size());
    return space_.write(path, anyOf({rest, rest + first, newName() + '\n' + text, text + '\n', "x" + text}));
  }

  Opened& space_;
  std::mt19937 random_;
  int serial_ = 0;
};

// Follows a space through its changes, as the kernel's cache does.
class Watcher {
 public:
  explicit Watcher(Opened& space) : space_(space), tree_(space.withAnnex()) {}

  Tree shown() const { return test::contents(tree_); }

  void expectAllReported() {
    test::Snapshot now = space_.withAnnex();
    EXPECT_EQ(test::unreported(tree_, now, space_.changes), Strings());
    space_.changes = {};
    tree_ = std::move(now);
  }

  // Each rank's folder must show the links that its cells have, and each link be on a rank.
  void expectRanksAgree() const {
    Tree links;
    for (const std::string& dimension : space_.list("dimensions")) {
      for (const std::string& name : space_.list("dimensions/" + dimension)) {
        const std::string rank = joinPath("dimensions/" + dimension, name);
        Strings cells = space_.rank(rank);
        if (space_.at(rank + "/ring") && !cells.empty()) cells.push_back(cells.front());
        for (std::size_t i = 1; i < cells.size(); ++i) {
          EXPECT_TRUE(
              links.emplace(fmt::format("cells/{}/{}+", cells[i - 1], dimension), "../" + cells[i]).second);
          links.emplace(fmt::format("cells/{}/{}-", cells[i], dimension), "../" + cells[i - 1]);
        }
      }
    }
    Tree inCells = shown();
    std::erase_if(inCells, [](const auto& entry) {
      return !(entry.first.ends_with('+') || entry.first.ends_with('-')) || entry.first.ends_with("version-");
    });
    EXPECT_EQ(links, inCells);
  }

 private:
  Opened& space_;
  test::Snapshot tree_;
};

// The seeds of a test; RELICFS_SEEDS asks for a longer run.
unsigned seedCount(unsigned usual) {
  const char* more = std::getenv("RELICFS_SEEDS");
  return more != nullptr ? static_cast<unsigned>(std::stoul(more)) : usual;
}

TEST(RandomEdits, AreReportedSavedAndRemembered) {
  for (unsigned seed = 0; seed < seedCount(5) && !HasFailure(); ++seed) {
    Opened space(smallSpace());
    RandomEditor editor(space, seed);
    Watcher watcher(space);
    std::vector<Undo> undos;
    std::map<std::string, Tree> pasts;
    for (int step = 0; step < 80 && !HasFailure(); ++step) {
      SCOPED_TRACE(fmt::format("seed {}, step {}", seed, step));
      if (Undo undo = editor.edit()) undos.push_back(std::move(undo));
      // Out of turn, an Undo may decline, but must leave all in order.
      if (undos.size() > 2 && editor.oneIn(4)) {
        undos[undos.size() - 3](space.changes);
        undos.erase(undos.end() - 3);
      }
      watcher.expectAllReported();
      watcher.expectRanksAgree();
      if (!editor.oneIn(4) || space.save().empty()) continue;
      watcher.expectAllReported();
      EXPECT_EQ(Opened(space.files()).cells(), pasts[space.list("versions").back()] = space.cells());
    }
    EXPECT_GT(pasts.size(), 5U) << "too few edits were accepted";
    const Opened reopened(space.files());
    EXPECT_THAT(reopened.document->report().oddities, testing::Each(HasSubstr("cursor points at no cell")));
    for (const auto& [stamp, cells] : pasts) {
      const std::string state = "versions/" + stamp + "/space";
      EXPECT_EQ(space.cells(state), cells);
      EXPECT_EQ(reopened.cells(state), cells);
      EXPECT_EQ(Opened(space.files(), {.at = std::stoi(stamp)}).cells(), cells);
    }
  }
}

TEST(RandomEdits, AreUndoneExactly) {
  for (unsigned seed = 0; seed < seedCount(5) && !HasFailure(); ++seed) {
    Opened space(smallSpace());
    RandomEditor editor(space, seed);
    Watcher watcher(space);
    for (int round = 0; round < 25 && !HasFailure(); ++round) {
      SCOPED_TRACE(fmt::format("seed {}, round {}", seed, round));
      editor.edit();
      space.save();
      watcher.expectAllReported();
      std::vector<std::pair<Undo, Tree>> done;
      bool canGoBack = true;
      while (done.size() < 4 && canGoBack) {
        done.emplace_back(editor.edit(), watcher.shown());
        canGoBack = done.back().first || space.changes.empty();
        watcher.expectAllReported();
      }
      if (!canGoBack) continue;
      for (; !done.empty(); done.pop_back()) {
        EXPECT_TRUE(!done.back().first || done.back().first(space.changes));
        watcher.expectAllReported();
        EXPECT_EQ(watcher.shown(), done.back().second);
      }
      EXPECT_EQ(space.save(), SpaceFiles());
    }
  }
}

TEST(RandomEdits, AreReportedAndSavedAmongOneSidedLinks) {
  for (unsigned seed = 0; seed < seedCount(5) && !HasFailure(); ++seed) {
    std::mt19937 random(seed);
    SpaceFiles files = smallSpace();
    for (int i = 0; i < 20; ++i) {
      const char* dimension = std::array{"d.1", "d.clone", "d.cursor", "d.cursor-list"}.at(i % 4);
      addRun(files, dimension, 2,
             {{"c", std::to_string(2 + random() % 6), std::to_string(2 + random() % 6)}});
    }
    Opened space(files);
    RandomEditor editor(space, seed);
    Watcher watcher(space);
    for (int step = 0; step < 25 && !HasFailure(); ++step) {
      SCOPED_TRACE(fmt::format("seed {}, step {}", seed, step));
      const Undo undo = editor.edit();
      space.save();
      EXPECT_TRUE(!undo || editor.oneIn(2) || undo(space.changes));
      space.save();
      watcher.expectAllReported();
      EXPECT_EQ(Opened(space.files()).cells(), space.cells());
    }
  }
}

}  // namespace
}  // namespace relicfs::zigzag
