#include <gmock/gmock.h>

#include "relicfs/formats/tioga.h"
#include "support/chance.h"
#include "support/files.h"
#include "support/opened.h"

namespace relicfs::tioga {
namespace {

// A node as a test sees it. Its format stands for all that an outline does not show.
struct Line {
  std::size_t level;
  std::string text;
  std::string format;
};

void collectLines(Folder& folder, std::size_t level, std::vector<Line>& lines) {
  for (const std::string& name : namesIn(folder)) {
    if (!folder.isOrdered(name)) continue;
    const NodePtr node = folder.find(name);
    const NodePtr mark = node->asFolder()->find("format");
    lines.push_back(
        {level, node->asFolder()->find("text")->asValue()->read(), mark ? mark->asValue()->read() : ""});
    collectLines(*node->asFolder(), level + 1, lines);
  }
}

std::vector<Line> linesOf(const test::Opened& file) {
  std::vector<Line> lines;
  collectLines(*file.document->root(), 0, lines);
  return lines;
}

std::string asOutline(std::vector<Line>& lines) {
  std::string text;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    lines[i].level = std::min(lines[i].level, i == 0 ? 0 : lines[i - 1].level + 1);
    std::string value = lines[i].text.substr(0, lines[i].text.size() - 1);
    for (std::size_t at = value.find('\n'); at != std::string::npos; at = value.find('\n', at + 1))
      value.insert(at + 1, "| ");
    text += std::string(lines[i].level, '\t') + (value.empty() ? "\\" : value) + '\n';
  }
  return text;
}

// A line that is changed or new has no format that can be expected.
void editAtRandom(std::vector<Line>& lines, std::size_t serial) {
  const auto at = lines.begin() + static_cast<std::ptrdiff_t>(test::below(lines.size() + 1));
  const std::string fresh = test::oneOf(
      std::vector<std::string>{"", "same\n", "word " + std::to_string(serial) + " ←\n", "two\nlines\n"});
  const std::size_t action = at == lines.end() ? 0 : test::below(7);
  if (action == 0) lines.insert(at, {test::below(4), fresh, "?"});
  if (action == 1) lines.erase(at);
  if (action == 2) *at = {at->level, fresh, "?"};
  if (action == 3) at->level = test::below(4);
  if (action == 4)
    std::rotate(lines.begin(), at, at + static_cast<std::ptrdiff_t>(test::below(lines.end() - at + 1)));
  if (action == 5 && at->text.find(' ') != std::string::npos) {
    const std::string rest = at->text.substr(at->text.find(' ') + 1);
    *at = {at->level, at->text.substr(0, at->text.find(' ')) + '\n', "?"};
    lines.insert(at + 1, {at->level, rest == "\n" ? "" : rest, "?"});
  }
  if (action == 6 && at + 1 != lines.end() && !at->text.empty() && !at[1].text.empty()) {
    *at = {at->level, at->text.substr(0, at->text.size() - 1) + ' ' + at[1].text, "?"};
    lines.erase(at + 1);
  }
}

std::size_t countText(const std::vector<Line>& lines, const std::string& text) {
  return std::ranges::count(lines, text, &Line::text);
}

void visitNodes(const test::Opened& file, const std::string& path,
                const std::function<void(const std::string&)>& visit) {
  for (const std::string& name : file.list(path)) {
    if (!file.folder(path)->isOrdered(name)) continue;
    visit(joinPath(path, name));
    visitNodes(file, joinPath(path, name), visit);
  }
}

// The comments of a document, once its outline has gone from `before`, where they start with `note`, to
// `after`.
std::string commentsAfter(const std::string& before, const std::string& after, std::string* log = nullptr) {
  test::Opened file(format(), test::readFile(test::samplePath("harbour.tioga")));
  for (const std::string& name : file.list("")) {
    if (file.folder("")->isOrdered(name)) file.remove(name);
  }
  file.write("outline.txt", before);
  visitNodes(file, "", [&](const std::string& node) {
    if (file.read(node + "/text").starts_with("note")) file.write(node + "/comment", "");
  });
  file.write("outline.txt", after);
  std::string comments;
  visitNodes(file, "", [&](const std::string& node) {
    if (file.entry(node + "/comment")) comments += file.read(node + "/text");
  });
  for (const std::string& line : file.document->takeRemarks()) {
    if (log != nullptr) *log += line;
  }
  return comments;
}

TEST(TiogaOutline, ANewLineBesideOneCommentIsCode) {
  EXPECT_EQ(commentsAfter("note\ncode\n", "note\nx\ny\ncode\n"), "note\n");
  EXPECT_EQ(commentsAfter("note\n", "x\nnote\ny\n"), "note\n");
  EXPECT_EQ(commentsAfter("code\n\tnote\nnote 2\n", "code\n\tnote\n\tx\nnote 2\n"), "note\nnote 2\n");
  EXPECT_EQ(commentsAfter("note\n\tnote 2\n\tcode\n", "note\n\tnote 2\n\tx\n\tcode\n\ty\n"),
            "note\nnote 2\n");
  EXPECT_EQ(commentsAfter("note on the tide\ncode\n", "note on the high tide\ntide ← high;\ncode\n"),
            "note on the high tide\n");
}

TEST(TiogaOutline, ANewLineBetweenCommentsOrInsideOneIsAComment) {
  std::string log;
  EXPECT_EQ(commentsAfter("note 1\nnote 2\n", "note 1\nx\ny\nnote 2\n", &log), "note 1\nx\ny\nnote 2\n");
  EXPECT_THAT(log, testing::HasSubstr("2, such as line 2"));
  EXPECT_EQ(commentsAfter("note\ncode\n", "note\n\tx\n\ty\nz\ncode\n"), "note\nx\ny\n");
  EXPECT_EQ(commentsAfter("note on the high tide\n", "note on the\nhigh tide\n"), "note on the\nhigh tide\n");
}

TEST(TiogaOutline, RandomEditsGiveTheTreeThatTheTextDescribes) {
  EXPECT_TRUE(rc::check([] {
    const test::Opened file(format(), test::readFile(test::samplePath("harbour.tioga")));
    for (std::size_t round = 0; round < 5; ++round) {
      const std::vector<Line> before = linesOf(file);
      std::vector<Line> wanted = before;
      for (std::size_t count = test::below(5); count != 0; --count) editAtRandom(wanted, 10 * round + count);
      const test::Snapshot tree = file.withAnnex();
      const std::string bytes = file.saved();
      Changes changes;
      const Undo undo = file.document->view(outlineView)->write(asOutline(wanted), changes);
      RC_ASSERT(test::unreported(tree, file.withAnnex(), changes).empty());
      const std::vector<Line> found = linesOf(test::Opened(format(), file.saved()));
      RC_ASSERT(found.size() == wanted.size());
      for (std::size_t i = 0; i < found.size(); ++i) {
        RC_ASSERT(found[i].level == wanted[i].level && found[i].text == wanted[i].text);
        const bool certain = wanted[i].format != "?" && !wanted[i].text.empty() &&
                             countText(before, wanted[i].text) == 1 && countText(wanted, wanted[i].text) == 1;
        RC_ASSERT(!certain || found[i].format == wanted[i].format);
      }
      if (!undo || test::below(3) != 0) continue;
      const test::Snapshot edited = file.withAnnex();
      Changes undone;
      RC_ASSERT(undo(undone));
      RC_ASSERT(file.saved() == bytes && test::contents(file.withAnnex()) == test::contents(tree));
      RC_ASSERT(test::unreported(edited, file.withAnnex(), undone).empty());
    }
  }));
}

}  // namespace
}  // namespace relicfs::tioga
