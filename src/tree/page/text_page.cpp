// Makes the page of a format that has nothing to show but its text.
#include <fmt/core.h>

#include <algorithm>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/page/page.h"

namespace relicfs {
namespace {

std::size_t leadingTabs(std::string_view text) { return std::min(text.find_first_not_of('\t'), text.size()); }

}  // namespace

std::string showLevelledPage(std::string_view name, std::string_view text, ColourOfLine colourOf) {
  Page page{.name = name, .folds = true};
  Html& html = page.body;
  html.reserve(2 * text.size());
  html.markup("<main class=\"listing\">\n");
  std::size_t open = 0;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    const std::string_view line = text.substr(open, end - open);
    text.remove_prefix(std::min(end + 1, text.size()));
    const std::size_t nextLevel = leadingTabs(text);
    const bool isBranch = nextLevel > open;
    html.markup(isBranch ? Markup("<details open><summary>") : Markup("<p>")).text(line);
    if (const auto colour = colourOf != nullptr ? colourOf(line) : std::nullopt) {
      html.markup("<span class=\"swatch\" style=\"background:").colour(*colour);
      html.markup("\"></span>");
    }
    html.markup(isBranch ? Markup("</summary>\n") : Markup("</p>\n"));
    if (isBranch) ++open;
    for (; open > nextLevel; --open) html.markup("</details>");
  }
  html.markup("</main>");
  return framePage(page);
}

std::string showPlainPage(std::string_view name, const Value& text) {
  // The page is made in memory, and no browser would open a longer one.
  constexpr std::size_t longest = 256 * limits::mebibyte;
  Page page{.name = name};
  const std::uint64_t size = text.size();
  if (size > longest) {
    page.body.markup("<p class=\"notice\">")
        .text(fmt::format("This text has {} bytes, and the page shows the first {}.", size, longest))
        .markup("</p>\n");
  }
  page.body.markup("<main class=\"listing\"><pre>\n")
      .text(text.readPart(0, inMemory(std::min<std::uint64_t>(size, longest))))
      .markup("</pre></main>");
  return framePage(page);
}

}  // namespace relicfs
