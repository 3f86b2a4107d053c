// Seeded random edits: each is reported in full, saved as shown, and taken back exactly.
#include <random>

#include "fixture.h"
#include "relicfs/tree/model/error.h"

namespace relicfs::xpat::fixture {
namespace {

class RandomEditor {
 public:
  explicit RandomEditor(unsigned seed) : random_(seed), accent_(seed % 2 == 0 ? "é" : "\xE9") {}

  Files makeDatabase() {
    const std::string text = words(25, accent_) + accent_;
    Sets sets{{"A", {}}, {"B", {}}, {"C", {}}};
    for (auto& [name, pointers] : sets) {
      for (std::uint32_t count = below(6); count != 0; --count) {
        const std::uint32_t first = below(text.size());
        pointers.insert(pointers.end(), {first, below(9) == 0 ? unclosed : first + below(16) - 2});
      }
    }
    return database(text, sets);
  }

  // Makes one edit. Those that cannot be taken back are left out unless `anyEdit` is set.
  Undo edit(Opened& db, bool anyEdit) {
    const Strings sets = db.list("regions");
    const std::string set = sets.empty() ? "" : "regions/" + sets[below(sets.size())];
    const Strings names = sets.empty() ? Strings() : db.list(set);
    const std::string file = sets.empty() ? "text" : set + '/' + names[below(names.size())];
    const std::uint32_t choice = below(anyEdit ? 12 : 10);
    if (choice == 10) db.makeSet(fmt::format("N{}", below(1000)));
    if (choice == 11 && file.ends_with(".txt")) {
      EXPECT_TRUE(
          db.move(file, fmt::format("regions/{}/{}.5-{}.txt", sets[below(sets.size())], below(5), ++moves_)));
    }
    if (choice >= 10) return {};
    if (choice < 2 || sets.empty()) return db.write("text", changed(db.read("text")));
    if (choice == 2 && below(3) == 0) return db.remove(set);
    if (file.ends_with("ranges"))
      return db.write(file, fmt::format("{}{} {}\n", db.read(file), below(9), 9 + below(20)));
    return choice < 5 ? db.remove(file) : db.write(file, changed(db.read(file)));
  }

  std::string changed(std::string text) {
    const auto whole = [&](std::size_t at) {
      while (at < text.size() && (text[at] & 0xC0) == 0x80) ++at;
      return std::min(at, text.size());
    };
    for (std::uint32_t places = 1 + below(3); places != 0; --places) {
      const std::size_t start = whole(below(text.size() + 1));
      text.replace(start, whole(start + below(2) * below(9)) - start, words(below(3), "é"));
    }
    return text;
  }

 private:
  std::uint32_t below(std::size_t limit) { return static_cast<std::uint32_t>(random_() % limit); }

  std::string words(std::uint32_t count, const std::string& accent) {
    const Strings all{"a", "bc", " ", " ", "<p>", "</p>", "\n", accent};
    std::string text;
    for (; count != 0; --count) text += all[below(all.size())];
    return text;
  }

  std::mt19937 random_;
  std::string accent_;
  int moves_ = 0;
};

// What is saved of a tree: names of regions change at the next mount, and an empty description goes.
Tree savedPart(const Opened& db) {
  Tree tree{{"text", db.read("text")}};
  for (const std::string& set : db.list("regions")) {
    for (const std::string& name : db.list("regions/" + set)) {
      tree[set + (name.ends_with(".txt") ? "" : name)] += db.read(fmt::format("regions/{}/{}", set, name));
    }
  }
  std::erase_if(tree,
                [](const auto& file) { return file.first.ends_with("description") && file.second.empty(); });
  return tree;
}

TEST(RandomEdits, AreSavedAsTheyAreShown) {
  int accepted = 0;
  for (unsigned seed = 0; seed < 120 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    RandomEditor editor(seed);
    Opened db(editor.makeDatabase());
    for (int step = 0; step < 12; ++step) {
      accepted += failureOf([&] { editor.edit(db, true); }).empty() ? 1 : 0;
      if (step % 4 == 3) {
        EXPECT_EQ(savedPart(db.reopened()), savedPart(db));
      }
    }
  }
  EXPECT_GT(accepted, 120 * 12 / 2);
}

TEST(RandomEdits, AreTakenBackExactly) {
  std::size_t undone = 0;
  for (unsigned seed = 0; seed < 120 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    RandomEditor editor(seed);
    Opened db(editor.makeDatabase());
    std::vector<std::pair<Tree, Undo>> history;
    for (int step = 0; step < 8; ++step) {
      Tree before = db.tree();
      failureOf([&] {
        if (Undo undo = editor.edit(db, false)) history.emplace_back(std::move(before), std::move(undo));
      });
    }
    undone += history.size();
    for (; !history.empty(); history.pop_back()) {
      EXPECT_TRUE(db.undo(history.back().second));
      EXPECT_EQ(db.tree(), history.back().first);
    }
    EXPECT_THAT(db.save(), IsEmpty());
  }
  EXPECT_GT(undone, 120U);
}

// Each link of `structure/` in order, less the name of its file; the dots tell its depth.
Strings nestingShown(const Opened& db) {
  Strings links;
  for (const auto& [path, content] : db.tree()) {
    if (path.starts_with("structure/") && path.ends_with("/text"))
      links.push_back(content.substr(0, content.rfind('/')));
  }
  return links;
}

TEST(RandomEdits, StructureThatIsKeptIsAsIfWorkedOutAfresh) {
  std::size_t compared = 0;
  for (unsigned seed = 0; seed < 400 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    RandomEditor editor(seed);
    Opened db(editor.makeDatabase());
    const std::size_t regions = nestingShown(db).size();
    failureOf([&] { db.write("text", editor.changed(db.read("text"))); });
    if (nestingShown(db).size() != regions) continue;
    EXPECT_EQ(nestingShown(db), nestingShown(db.reopened()));
    ++compared;
  }
  EXPECT_GT(compared, 200);
}

TEST(RandomEdits, AnEditedRegionHoldsWhatWasWrittenAndItsNeighboursWhatTheyHeld) {
  std::mt19937 random(7);
  Strings expected(700, "a b");
  Pointers pointers;
  std::string text;
  for (std::uint32_t i = 0; i < expected.size(); ++i) {
    pointers.insert(pointers.end(), {3 * i, 3 * i + 2});
    text += expected[i];
  }
  Opened db(database(text, {{"A", pointers}}));
  for (int step = 0; step < 3000; ++step) {
    const std::size_t index = random() % expected.size();
    expected[index].resize(1 + random() % 7);
    for (char& c : expected[index]) c = "ab <"[random() % 4];
    Changes ignored;
    db.node(fmt::format("regions/A/{:03}.txt", index + 1))->asValue()->write(expected[index], ignored);
  }
  EXPECT_EQ(db.texts("A"), expected);
  EXPECT_EQ(db.reopened().tree(), db.tree());
}

}  // namespace
}  // namespace relicfs::xpat::fixture
