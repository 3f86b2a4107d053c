#include "synopsis.h"

#include "../views/lines.h"
#include "../views/page_anchors.h"
#include "module.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga::references {
namespace {

// On one line, and no longer than an index has room for.
std::string asTitle(std::string_view text) {
  constexpr std::size_t longest = 160;
  std::string title;
  for (const char32_t c : toCharacters(trim(text))) {
    if (title.size() >= longest) return title + "…";
    if (c > ' ' || !title.ends_with(' ')) appendUtf8(title, std::max(c, U' '));
  }
  return title;
}

// Nearly every file starts with its name, a copyright and the dates of its edits.
bool isFormality(std::string_view line, std::string_view name) {
  const std::string lower = lowerCase(line);
  for (std::size_t at = lower.find(" 19"); at != std::string::npos; at = lower.find(" 19", at + 1)) {
    if (countDigits(std::string_view(lower).substr(at + 1)) == 4) return true;
  }
  return lower.ends_with(lowerCase(name)) || lower.starts_with("copyright") || lower.starts_with("last ") ||
         lower.starts_with("created by");
}

// Its title, or else the first line of a comment that says something, or else any first line of one. What
// follows a program's first code speaks only of a part of it.
std::string titleOf(const Model& model, std::string_view name) {
  constexpr std::size_t mostNodes = 60;
  std::string title;
  std::string telling;
  std::string first;
  std::string buffer;
  std::size_t seen = 0;
  model.walk([&](Index index, std::size_t /*depth*/, bool /*hasChildren*/) {
    if (++seen > mostNodes || !title.empty()) return;
    const ShownNode node = showNode(model, index, buffer);
    if (lowerCase(model.view(index).format) == "title") title = asTitle(node.text);
    if (model.isProgram() && !node.comment && !first.empty() && !trim(node.text).empty()) seen = mostNodes;
    for (std::string_view rest = node.text; node.comment && telling.empty() && !rest.empty();) {
      std::string_view line = trim(takeUntil(rest, '\n'));
      if (line.starts_with(dashes)) line = trim(line.substr(dashes.size()));
      if (first.empty()) first = asTitle(line);
      if (!isFormality(line, name)) telling = asTitle(line);
    }
  });
  return !title.empty() ? title : !telling.empty() ? telling : first;
}

}  // namespace

Synopsis synopsisOf(const Model& model, std::string_view name) {
  Synopsis synopsis{.name = std::string(name), .title = titleOf(model, name)};
  if (!model.isProgram()) return synopsis;
  const Module module = readModule(model);
  Anchors anchors;
  std::uint32_t place = 0;
  auto next = module.declarations.begin();
  model.walk([&](Index /*index*/, std::size_t depth, bool /*hasChildren*/) {
    if (depth != 0) anchors.advance(depth);
    for (; next != module.declarations.end() && next->second <= place; ++next)
      synopsis.declarations.push_back({std::string(next->first), anchors.now()});
    ++place;
  });
  std::size_t relation = 0;
  for (const auto* modules : {&module.exports, &module.imports, &module.directory}) {
    for (const std::string_view other : *modules) synopsis.uses.at(relation).push_back(fileOfModule(other));
    ++relation;
  }
  return synopsis;
}

}  // namespace relicfs::tioga::references
