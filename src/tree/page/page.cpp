// Puts the frame around a page, and shows it as a file.
#include "relicfs/tree/page/page.h"

#include "embedded/folding_html.h"
#include "embedded/folding_js.h"
#include "embedded/page_css.h"
#include "embedded/page_html.h"
#include "relicfs/tree/model/rendered_value.h"
#include "relicfs/tree/text/text.h"

namespace relicfs {
namespace {

class PageFile final : public RenderedValue {
 public:
  PageFile(NodeId id, std::function<std::uint64_t()> editionNow, std::function<std::string()> renderNow)
      : id_(id), editionNow_(std::move(editionNow)), renderNow_(std::move(renderNow)) {}

  NodeId id() const override { return id_; }
  Traits traits() const override { return {.readOnly = true, .permanent = true}; }

 private:
  std::string render() const override { return renderNow_(); }
  std::uint64_t edition() const override { return editionNow_(); }

  NodeId id_;
  std::function<std::uint64_t()> editionNow_;
  std::function<std::string()> renderNow_;
};

}  // namespace

std::string framePage(const Page& page) {
  Html name;
  Html style;
  Html controls;
  Html script;
  name.text(printable(page.name));
  style.markup("<style>\n").markup(embedded::page_css).markup(page.style).markup("</style>");
  controls.append(page.controls);
  if (page.folds) {
    controls.markup(embedded::folding_html);
    script.markup("<script type=\"module\">\n").markup(embedded::folding_js).markup("</script>");
  }
  if (!page.script.text().empty())
    script.markup("<script type=\"module\">\n").markup(page.script).markup("</script>");
  return Html()
      .fill(embedded::page_html, {{"name", name},
                                  {"style", style},
                                  {"controls", controls},
                                  {"lead", page.lead},
                                  {"body", page.body},
                                  {"script", script}})
      .take();
}

void insertPath(std::string& page, const std::vector<IndexEntry>& above) {
  constexpr std::string_view place = "<span class=\"name\">";
  Html path;
  for (const IndexEntry& folder : above)
    path.markup("<a href=\"").url(folder.target).markup("\">").text(printable(folder.name)).markup("</a>/");
  if (const std::size_t at = page.find(place); at != std::string::npos)
    page.insert(at + place.size(), path.take());
}

ValuePtr makePageFile(NodeId id, std::function<std::uint64_t()> edition,
                      std::function<std::string()> render) {
  return std::make_shared<PageFile>(id, std::move(edition), std::move(render));
}

}  // namespace relicfs
