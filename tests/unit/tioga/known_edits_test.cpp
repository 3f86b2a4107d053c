// Saves of the text and the outline whose truth is known. Each node is tagged with a property, which no view
// shows.
#include <gmock/gmock.h>

#include "relicfs/formats/tioga.h"
#include "support/known_edits.h"
#include "support/notation_laws.h"

namespace relicfs::tioga {
namespace {

class Tagged : public test::Opened {
 public:
  explicit Tagged(const std::string& bytes) : Opened(format(), bytes) {
    std::size_t line = 0;
    forEachNode(*document->root(), [&](Folder& node, std::size_t lines) {
      if (!node.find("props")) node.addFolder("props", changes);
      node.find("props")->asFolder()->addValue("Line.txt", std::to_string(line), changes);
      firstLines.insert(firstLines.end(), lines, line);
      line += lines;
    });
  }

  // For each line of the text, the first old line of the node whose tag it has.
  test::Origins tags() const {
    test::Origins found;
    forEachNode(*document->root(), [&](Folder& node, std::size_t lines) {
      const NodePtr props = node.find("props");
      const NodePtr tag = props ? props->asFolder()->find("Line.txt") : nullptr;
      found.insert(found.end(), lines,
                   tag ? std::optional(std::stoul(tag->asValue()->read())) : std::nullopt);
    });
    return found;
  }

  // By old line, the first one of its node.
  std::vector<std::size_t> firstLines;

 private:
  template <typename Visit>
  static void forEachNode(Folder& parent, const Visit& visit) {
    for (const std::string& name : namesIn(parent)) {
      if (!parent.isOrdered(name)) continue;
      const NodePtr node = parent.find(name);
      const std::string text = node->asFolder()->find("text")->asValue()->read();
      std::size_t lines = std::ranges::count(text, '\n');
      for (const std::string_view end : {"␊", "␍"}) {
        for (std::size_t at = 0; (at = text.find(end, at)) != std::string::npos; ++at) ++lines;
      }
      visit(*node->asFolder(), std::max<std::size_t>(lines, 1));
      forEachNode(*node->asFolder(), visit);
    }
  }
};

void judge(test::Tally& tally, const std::string& label, const std::string& bytes, const std::string& path,
           const test::Recipe& recipe, unsigned seed) {
  Tagged file(bytes);
  const test::Lines before = test::linesOf(file.read(path));
  ASSERT_EQ(before.size(), file.firstLines.size()) << label;
  const test::KnownEdit edit(before, recipe, seed);
  file.write(path, test::textOf(edit.lines));
  EXPECT_TRUE(file.read(path) == test::textOf(edit.lines)) << label;
  const test::Origins tags = file.tags();
  test::Origins found = tags;
  // A new line between two of one node is rightly that node's.
  for (std::size_t k = 1; k < tags.size() && k < edit.origins.size(); ++k) {
    if (!edit.origins[k] && tags[k] == tags[k - 1]) found[k].reset();
  }
  tally.add(label + ' ' + recipe.name, before, edit, found,
            [&](std::size_t line) { return file.firstLines[line]; });
}

TEST(TiogaKnownEdits, GeneratedLinesKeepTheirNodes) {
  test::Tally tally;
  unsigned seed = 0;
  for (const test::Recipe& recipe : test::recipes()) {
    const std::string bytes =
        test::packedText(format(), test::textOf(test::repetitiveLines(1200, true, ++seed)));
    judge(tally, "generated", bytes, seed % 3 == 0 ? "outline.txt" : test::textPath, recipe, seed);
  }
  tally.expectGood(16'000);
}

TEST(TiogaKnownEdits, LinesOfTheCorpusKeepTheirNodes) {
  if (test::corpusPath("tioga").empty()) GTEST_SKIP() << "the corpus is not here";
  test::Tally tally;
  unsigned seed = 0;
  for (const char* folder : {"tioga", "tioga-programs"}) {
    for (const auto& [path, bytes] : test::soundFiles(format(), test::corpusPath(folder))) {
      // Bare text is one node.
      if (test::Opened(format(), bytes).list("").size() < 5) continue;
      ++seed;
      judge(tally, std::string(baseName(path)), bytes, test::textPath,
            test::recipes()[seed % test::recipes().size()], seed);
    }
  }
  tally.expectGood(5000);
}

}  // namespace
}  // namespace relicfs::tioga
