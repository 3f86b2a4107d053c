// Scrolls and spans. The input is a span, a line break and a scroll's bytes.
#include <cstdint>
#include <cstdlib>

#include "formats/zigzag/bytes/encoding.h"
#include "formats/zigzag/edits/operations.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace {

using namespace relicfs;
using namespace relicfs::zigzag;

// A span that is accepted as a file is one that no start of the file could have been refused for.
void checkSpanFile(const Space& space, std::string_view file) {
  try {
    parseSpanFile(space, file);
  } catch (const Refused&) {
    return;
  }
  for (std::size_t size = 0; size <= std::min<std::size_t>(file.size(), 100); ++size) {
    screenSpanFile(space, file.substr(0, size));
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  const std::string_view line = input.substr(0, input.find('\n'));
  Space space;
  space.addScroll("text", makeBlob(std::string(input.substr(std::min(size, line.size() + 1)))));
  const Scroll& scroll = space.scrolls().front().scroll;

  const Scroll rewritten(makeBlob(scroll.rewritten()));
  const Scroll packed(makeBlob(makeScroll(unitsOfShown(scroll.wholeText()))));
  if (!isUtf8(scroll.wholeText()) || rewritten.wholeText() != scroll.wholeText() ||
      packed.wholeText() != scroll.wholeText() || packed.length() != scroll.length()) {
    std::abort();
  }
  if (const auto span = parseSpan(line)) {
    if (parseSpan(showSpan(*span)) != span || !isUtf8(scroll.text(*span))) std::abort();
  }
  checkSpanFile(space, line);
  return 0;
}
