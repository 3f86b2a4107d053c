// Decides which lines of a saved text share a node, at which level that stands, and whether it is a comment.
// Whatever it decides, the nodes read as those lines again.
#pragma once

#include "../views/lines.h"

namespace relicfs::tioga {

// A line as the text has it.
struct TextLine {
  explicit TextLine(std::string_view whole)
      : tabs(std::min(whole.find_first_not_of('\t'), whole.size())), body(whole.substr(tabs)) {}

  bool isBlank() const { return tabs == 0 && body.empty(); }
  bool hasDashes() const { return body.starts_with(dashes); }
  // The deepest level at which a node shows so. A line of nothing but tabs needs one as its text.
  std::size_t reach() const { return body.empty() && tabs != 0 ? tabs - 1 : tabs; }

  std::size_t tabs;
  std::string_view body;
};

struct OldLine : TextLine {
  // Its node's.
  Place place;
  bool comment = false;
  bool hasChildren = false;
  // Which of the node's lines it is, of how many.
  std::size_t number = 0;
  std::size_t count = 0;
  // Whether the dashes of a comment are part of its text.
  bool ownsDashes = false;
  // Whether an earlier save removed it, so that its level is only a guess.
  bool isBack = false;
  // What it is a line of, if not of the node as it is now.
  const PastNode* past = nullptr;
};

struct NewLine : TextLine {
  // The old line that it is or was changed from.
  const OldLine* origin = nullptr;
};

// Lines in a row that make one node.
struct Group {
  std::size_t first = 0;
  std::size_t count = 1;
  std::size_t level = 0;
  bool comment = false;
  bool isBlank = false;
  // Whether it stands further out than its tabs ask for, since it has no parent there.
  bool isTooDeep = false;
};

// `deepestFirst` is the deepest level that the first node can have. The origins lie in one array, in their
// old order. A group whose first line has no origin is that line alone.
std::vector<Group> groupLines(std::span<const NewLine> lines, std::size_t deepestFirst);
// A line's part of the text of its node.
std::string ownText(const NewLine& line, const Group& group);

}  // namespace relicfs::tioga
