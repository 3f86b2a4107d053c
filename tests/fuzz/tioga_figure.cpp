// An Interpress master. It is drawn or is a box that says why not, and none of its bytes becomes markup.
#include "formats/tioga/figures/figure.h"
#include "fuzzing.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/text/text.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace relicfs;
  const std::string master(data, data + size);
  const tioga::ParagraphView node{.properties = {{"Bounds", "9 cm xmax 9 cm ymax"}, {"Interpress", master}}};
  tioga::figures::Allowance allowance;
  const std::string svg = tioga::figures::drawFigure(node, 1, allowance).svg.take();
  fuzz::require(isUtf8(svg), "a figure is UTF-8");
  constexpr std::string_view ours[] = {"svg", "g", "clipPath", "path", "image", "text", "tspan", "rect"};
  std::vector<std::string_view> open;
  std::string_view rest = svg;
  for (takeUntil(rest, '<'); !rest.empty(); takeUntil(rest, '<')) {
    const std::string_view tag = takeUntil(rest, '>');
    if (tag.starts_with('/')) {
      fuzz::require(!open.empty() && open.back() == tag.substr(1), "elements nest");
      open.pop_back();
      continue;
    }
    const std::string_view name = tag.substr(0, tag.find(' '));
    fuzz::require(std::ranges::count(ours, name) == 1, "every element is one of ours");
    if (!tag.ends_with('/')) open.push_back(name);
  }
  fuzz::require(open.empty(), "every element ends");
  return 0;
}
