// Gives each node its style: its parent's, changed by its StyleDef, Prefix, format and Postfix.
#pragma once

#include <memory>

#include "../paragraph.h"
#include "commands.h"

namespace relicfs::tioga::style {

// Null stands for values that no command has touched.
using ValuesPtr = std::shared_ptr<const Values>;

// Characters in a row that have a Postfix of their own.
struct StyledStretch {
  std::size_t start;
  std::size_t end;
  Values values;
};

struct NodeStyle {
  ValuesPtr values;
  std::vector<StyledStretch> stretches;
};

class Cascade {
 public:
  // Takes every node in the document's order, from the root at depth 0. The document must not change
  // meanwhile.
  NodeStyle next(const ParagraphView& node, std::size_t depth, const Standard& standard);

 private:
  // A definition that holds until the end of its node's branch, and the one that it hides.
  struct Hidden {
    std::size_t depth;
    std::string name;
    std::optional<std::string_view> body;
  };

  void leaveBranches(std::size_t depth);
  void run(std::string_view program, Values& values, const Standard& standard);
  std::vector<StyledStretch> stretchesOf(const ParagraphView& node, const Values& values,
                                         const Standard& standard);

  // Of the node's ancestors.
  std::vector<ValuesPtr> above_;
  Definitions definitions_;
  std::vector<Hidden> hidden_;
};

}  // namespace relicfs::tioga::style
