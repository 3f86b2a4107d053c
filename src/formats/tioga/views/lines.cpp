#include "lines.h"

#include "../bytes/fonts.h"
#include "../bytes/writer.h"
#include "../styles.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga {
namespace {

template <typename Bytes>
ShownNode showParagraph(const Model& model, const BasicParagraph<Bytes>& node, std::string& buffer) {
  const bool hasSymbols =
      drawsSymbols(model, node.comment, node.format) &&
      std::ranges::any_of(node.runs, [](const Run& run) { return (run.looks & symbolLooks) != 0; });
  if (!hasSymbols && node.property(charSetsName) == nullptr)
    return {decodedLines(node.text, buffer), node.comment};
  const Codes codes = codesOf(node);
  buffer.clear();
  std::size_t at = 0;
  const auto showUpTo = [&](std::size_t end, Looks looks) {
    for (; at < std::min(end, codes.size()); ++at) appendUtf8(buffer, shownCharacter(codes[at], looks));
  };
  for (const Run& run : node.runs) showUpTo(at + run.length, hasSymbols ? run.looks : 0);
  showUpTo(codes.size(), 0);
  return {buffer, node.comment};
}

}  // namespace

char32_t shownCharacter(char32_t code, Looks looks) {
  if (code == U'\r') return U'\n';
  const auto symbol = symbolFor(code, looks);
  if (symbol) return *symbol;
  return code >= U' ' && code <= U'~' ? code : toUnicode(code, '\n');
}

ShownNode showNode(const Model& model, Index index, std::string& buffer) {
  if (!model.isEdited(index)) {
    const Parsed::Record& record = model.parsed().records[index];
    if (!record.hasCharSets && !record.hasSymbols)
      return {decodedLines(model.parsed().text(index), buffer), record.comment};
  }
  return showParagraph(model, model.view(index), buffer);
}

ShownNode showContent(const Model& model, const Paragraph& content, std::string& buffer) {
  return showParagraph(model, content, buffer);
}

void appendLine(std::string& text, std::size_t level, bool comment, std::string_view line) {
  if (!line.empty()) {
    for (std::size_t i = 0; i < level; ++i) text += '\t';
    if (comment && !line.starts_with(dashes)) text += commentLead;
    text += line;
  }
  text += '\n';
}

std::string renderText(const Model& model, TextMap* map) {
  std::string buffer;
  if (staysBare(model)) return std::string(showNode(model, model.bareNode().value(), buffer).text);
  std::string text;
  text.reserve(model.parsed().bytes.size());
  if (map != nullptr) {
    map->places.reserve(model.parsed().records.size());
    map->starts.reserve(model.parsed().records.size());
  }
  model.walk([&](Index index, std::size_t depth, bool /*hasChildren*/) {
    if (depth == 0) return;
    if (map != nullptr) {
      map->places.push_back({index, static_cast<std::uint32_t>(depth - 1)});
      map->starts.push_back(text.size());
    }
    const ShownNode node = showNode(model, index, buffer);
    for (std::size_t start = 0, end = 0; start <= node.text.size(); start = end + 1) {
      end = std::min(node.text.find('\n', start), node.text.size());
      appendLine(text, depth - 1, node.comment, node.text.substr(start, end - start));
    }
  });
  if (map != nullptr) map->starts.push_back(text.size());
  return text;
}

}  // namespace relicfs::tioga
