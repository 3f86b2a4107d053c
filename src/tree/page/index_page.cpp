// Makes the page that lists one folder of a site: its folders, then its documents, then its other files.
#include <algorithm>
#include <array>
#include <tuple>

#include "embedded/index_css.h"
#include "embedded/index_js.h"
#include "relicfs/store/path.h"
#include "relicfs/tree/page/page.h"
#include "relicfs/tree/text/text.h"

namespace relicfs {
namespace {

// The top index holds all that a search can find, since a page that is opened from the disk can fetch
// nothing.
void addSearchData(Html& html, const std::vector<Findable>& findables) {
  html.markup("\n<script type=\"application/json\" id=\"findables\">[");
  for (const Findable& file : findables) {
    html.markup(&file == findables.data() ? Markup("\n[") : Markup(",\n["));
    html.json(printable(file.path)).markup(",\"").url(file.target).markup("\",");
    html.json(file.synopsis != nullptr ? file.synopsis->title : "");
    for (std::size_t i = 0; file.synopsis != nullptr && i < file.synopsis->declarations.size(); ++i) {
      const Synopsis::Declaration& declaration = file.synopsis->declarations[i];
      html.markup(",").json(declaration.name).markup(",").json(declaration.anchor);
    }
    html.markup("]");
  }
  html.markup("]</script>");
}

}  // namespace

std::string showIndexPage(IndexPage index) {
  static constexpr std::array<Markup, 3> headings{"Folders", "Documents", "Other files"};
  std::vector<IndexEntry>& entries = index.entries;
  std::ranges::sort(entries, {}, [](const IndexEntry& entry) {
    return std::tuple(entry.sort, lowerCase(entry.name), std::string_view(entry.name));
  });
  const std::string name = baseName(index.path);
  Page page{.name = name, .style = embedded::index_css, .script = embedded::index_js};
  if (!index.above.empty())
    page.controls.markup("<a rel=\"up\" href=\"")
        .url(index.above.back().target)
        .markup("\">Up one folder</a>");
  Html& html = page.body;
  html.markup("<main>\n<h1>").text(printable(index.path)).markup("</h1>\n<form role=\"search\" hidden");
  if (!index.above.empty()) html.markup(" action=\"").url(index.above.front().target).markup("\"");
  html.markup(
      "><input type=\"search\" name=\"q\" aria-label=\"Search\" autocomplete=\"off\" "
      "placeholder=\"Find a file, a title or a declaration\"></form>\n"
      "<p id=\"count\" role=\"status\"></p><ul id=\"found\"></ul>\n<div id=\"entries\">\n");
  if (entries.empty()) html.markup("<p>This folder is empty.</p>\n");
  for (auto entry = entries.begin(); entry != entries.end();) {
    const IndexEntry::Sort sort = entry->sort;
    html.markup("<h2>").markup(headings.at(static_cast<std::size_t>(sort))).markup("</h2>\n");
    html.markup(sort == IndexEntry::Sort::document ? Markup("<ul>\n") : Markup("<ul class=\"names\">\n"));
    for (; entry != entries.end() && entry->sort == sort; ++entry) {
      html.markup("<li><a href=\"")
          .url(entry->target)
          .markup("\">")
          .text(printable(entry->name))
          .markup("</a>");
      if (!entry->title.empty()) html.markup(" <span>").text(entry->title).markup("</span>");
      html.markup("</li>\n");
    }
    html.markup("</ul>\n");
  }
  html.markup("</div></main>");
  if (index.above.empty()) addSearchData(html, index.findables);
  std::string text = framePage(page);
  insertPath(text, index.above);
  return text;
}

}  // namespace relicfs
