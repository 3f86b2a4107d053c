#include "text_edit.h"

#include "../bytes/writer.h"
#include "glyphs.h"
#include "line_edit.h"
#include "relicfs/tree/match/equal_ends.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga {
namespace {

std::size_t characterCount(std::string_view text) {
  if (isAscii(text)) return text.size();
  return static_cast<std::size_t>(
      std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; }));
}

// The one node of bare text, with `after` as its text. All that it hides is which line end each line has.
Paragraph editedBareText(const Model& model, Index node, std::string_view before, std::string_view after) {
  const EqualEnds ends = equalEnds(before, after);
  const std::string_view head = before.substr(0, ends.head);
  Paragraph content = model.copyOf(node);
  const std::size_t start = characterCount(head);
  const std::size_t length = characterCount(ends.middleOf(before));
  Paragraph middle{.text = content.text.substr(start, length)};
  Glyphs glyphs = carryGlyphs(glyphsOf(model, middle), toCharacters(ends.middleOf(after)));
  fitGlyphs(model, content, glyphs,
            [&] { return static_cast<std::size_t>(std::ranges::count(head, '\n')) + 1; });
  setGlyphs(middle, glyphs);
  if (middle.properties.empty() && !middle.hasLooks() &&
      content.text.size() + glyphs.size() <= greatestLength) {
    content.text.replace(start, length, middle.text);
    // The first line end is the document's, or else it would need a container to say so.
    const std::size_t end = content.text.find_first_of("\r\n");
    if (end != std::string::npos) content.text[end] = model.delimiter();
    return content;
  }
  const Glyphs old = glyphsOf(model, content);
  glyphs.insert(glyphs.begin(), old.data(), old.data() + start);
  glyphs.insert(glyphs.end(), old.data() + start + length, old.data() + old.size());
  setGlyphs(content, glyphs);
  return content;
}

Undo applyBareText(Model& model, std::string_view before, std::string_view after, Changes& changes) {
  if (before == after) return {};
  const Index node = model.bareNode().value();
  Paragraph content = editedBareText(model, node, before, after);
  Model trial = model;
  trial.set(node, content);
  // In a container, the text shows a line feed after the node by itself.
  if (after.ends_with('\n') && !staysBare(trial))
    content = editedBareText(model, node, before, after.substr(0, after.size() - 1));
  const Places only{{node, 0}};
  return reshape(model, only, only, {{0, std::move(content)}}, changes);
}

}  // namespace

Undo applyText(Model& model, std::string_view bytes, Changes& changes) {
  TextMap map;
  const std::string before = renderText(model, &map);
  const bool isBare = map.starts.empty();
  std::string respelt;
  std::string_view after = bytes;
  // The lines that are as they were need no look.
  if (!isAsShown(equalEnds(before, bytes).middleOf(bytes))) after = respelt = asShown(parseText(bytes));
  if (isBare) return applyBareText(model, before, after, changes);
  if (!after.empty() && !after.ends_with('\n')) after = respelt = std::string(after) + '\n';
  if (after == before) return {};
  Undo undo = applyLines(model, map, before, after, changes);
  if (!staysBare(model)) return undo;
  // What was bare text is so again, and must hold its last line feed itself.
  return [undo, last = applyBareText(model, renderText(model), after, changes)](Changes& undone) {
    return (!last || last(undone)) && undo(undone);
  };
}

}  // namespace relicfs::tioga
