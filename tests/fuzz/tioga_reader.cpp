// Whatever opens shows the same after a rewrite, and after its outline is edited.
#include "formats/tioga/bytes/layout.h"
#include "fuzzing.h"
#include "relicfs/formats/tioga.h"

namespace relicfs::tioga {
namespace {

// A container whose sizes agree, so that a mutation reaches what lies behind them. Form feeds part the input.
std::string containerOf(const std::string& input) {
  const std::size_t first = std::min(input.find('\f'), input.size());
  const std::size_t second = std::min(input.find('\f', first + 1), input.size());
  const std::string comments =
      input.substr(std::min(first + 1, second), second - std::min(first + 1, second));
  const std::string control = input.substr(std::min(second + 1, input.size()));
  std::string bytes = input.substr(0, first);
  appendSize(bytes += commentMark, headerSize + comments.size());
  appendSize(bytes.append(comments) += controlMark, headerSize + control.size() + trailerSize);
  appendSize(bytes.append(control) += trailerMark, 0);
  appendSize(bytes, first);
  appendSize(bytes, bytes.size() + 4);
  return bytes;
}

}  // namespace
}  // namespace relicfs::tioga

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace relicfs;
  const std::string input(data, data + size);
  fuzz::openAndRewrite(tioga::format(), input);
  if (const auto file = fuzz::openAndRewrite(tioga::format(), tioga::containerOf(input))) {
    std::string outline = file->document->view(outlineView)->read();
    std::ranges::replace(outline, 'e', 'a');
    Changes changes;
    file->document->view(outlineView)->write(outline, changes);
    fuzz::require(fuzz::valuesOf(test::Opened(tioga::format(), file->saved())) == fuzz::valuesOf(*file),
                  "an edit survives");
  }
  return 0;
}
