// Makes the page that lists one folder of a site: its folders, then its documents, then its other files.
#include <algorithm>
#include <array>
#include <tuple>

#include "embedded/index_css.h"
#include "relicfs/tree/page/page.h"
#include "relicfs/tree/text/text.h"

namespace relicfs {

std::string showIndexPage(std::string_view name, std::string_view above, std::vector<IndexEntry> entries) {
  static constexpr std::array<Markup, 3> headings{"Folders", "Documents", "Other files"};
  std::ranges::sort(entries, {}, [](const IndexEntry& entry) {
    return std::tuple(entry.sort, lowerCase(entry.name), std::string_view(entry.name));
  });
  Page page{.name = name, .style = embedded::index_css};
  if (!above.empty()) page.controls.markup("<a rel=\"up\" href=\"").url(above).markup("\">Up one folder</a>");
  Html& html = page.body;
  html.markup("<main>\n<h1>").text(printable(name)).markup("</h1>\n");
  if (entries.empty()) html.markup("<p>This folder is empty.</p>\n");
  for (auto entry = entries.begin(); entry != entries.end();) {
    const IndexEntry::Sort sort = entry->sort;
    html.markup("<h2>").markup(headings.at(static_cast<std::size_t>(sort))).markup("</h2>\n<ul>\n");
    for (; entry != entries.end() && entry->sort == sort; ++entry) {
      html.markup("<li><a href=\"").url(entry->target).markup("\">");
      html.text(printable(entry->name)).markup("</a></li>\n");
    }
    html.markup("</ul>\n");
  }
  html.markup("</main>");
  return framePage(page);
}

}  // namespace relicfs
