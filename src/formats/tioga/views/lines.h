// Spells a document as the lines of an ordinary source file, which is its text view.
#pragma once

#include "../edits/reshape.h"

namespace relicfs::tioga {

constexpr std::string_view dashes = "--";
// What stands before a line of a comment that has no dashes of its own.
constexpr std::string_view commentLead = "-- ";

// Whether a node's Math and Greek show as they were drawn. They do not in what a compiler reads.
inline bool drawsSymbols(const Model& model, bool comment, std::string_view format) {
  return comment || !(model.isProgram() || format.starts_with("code"));
}

// The character that a code shows as. `looks` is 0 where symbols are not drawn.
char32_t shownCharacter(char32_t code, Looks looks);

// What the text shows of one node.
struct ShownNode {
  // Its lines as UTF-8, parted by line feeds, without the tabs and dashes that stand before them.
  std::string_view text;
  bool comment;
};

// The text may lie in `buffer`.
ShownNode showNode(const Model& model, Index index, std::string& buffer);
// The same for content that a node once had.
ShownNode showContent(const Model& model, const Paragraph& content, std::string& buffer);
// Adds one line of a node, with its line feed.
void appendLine(std::string& text, std::size_t level, bool comment, std::string_view line);

// Which nodes a text was made from.
struct TextMap {
  Places places;
  // Where each of them starts in the text, and then where that ends.
  std::vector<std::size_t> starts;
};

// Fills `map`, if there is one, unless the document is bare text.
std::string renderText(const Model& model, TextMap* map = nullptr);

}  // namespace relicfs::tioga
