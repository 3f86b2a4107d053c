// A StyleDef, a format, a Postfix and a text, parted by zeros, as a module that is alone in a site. Whatever
// its styles, columns and links, the page has the text.
#include "formats/tioga/references/synopsis.h"
#include "formats/tioga/views/page.h"
#include "fuzzing.h"
#include "relicfs/store/bytes.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace relicfs;
  const std::string input(data, data + size);
  std::string_view rest = input;
  const auto next = [&] { return std::string(takeUntil(rest, '\0')); };
  const std::string definitions = next();
  tioga::Paragraph node{.format = next(), .properties = {{"Postfix", next()}}, .text = next()};
  tioga::Model model(tioga::read(makeBlob("x")), size % 2 == 0);
  model.set(0, {.properties = {{"StyleDef", definitions}}});
  const auto wanted = std::ranges::count(node.text, '`');
  SiteMap site;
  const auto marksShown = [&] {
    return std::ranges::count(tioga::makePage(model, "/B.mesa", &site)->read(), '`');
  };
  const auto ofTheFrame = marksShown();
  const bool isHeading = node.format.size() >= 4 && (node.format[0] | 0x20) == 'h';
  model.set(1, std::move(node));
  site.add("/B.mesa", {"B.mesa", "B.mesa.html", tioga::references::synopsisOf(model, "B.mesa")});
  site.connect();
  // A heading is in the contents too.
  const auto shown = marksShown() - ofTheFrame;
  fuzz::require(shown == wanted || (isHeading && shown == 2 * wanted), "each character is shown once");
  return 0;
}
