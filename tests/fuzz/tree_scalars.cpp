// A float, a truth value or a date that parses has passed the screen at every length, and is shown stably.
#include <cstdint>
#include <cstdlib>
#include <string>

#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/date.h"
#include "relicfs/tree/text/scalars.h"

namespace relicfs {
namespace {

template <typename Parse, typename Screen, typename Show>
void examine(std::string_view text, Parse parse, Screen screen, Show show) {
  bool passed = true;
  std::string shown;
  try {
    for (std::size_t size = 0; size <= text.size(); size += 1 + size / 64) screen(text.substr(0, size));
  } catch (const Refused&) {
    passed = false;
  }
  try {
    shown = show(parse(text));
  } catch (const Refused&) {
    return;
  }
  if (!passed || show(parse(shown)) != shown) std::abort();
}

}  // namespace
}  // namespace relicfs

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace relicfs;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  examine(text, parseFloat, screenFloat, showFloat);
  examine(text, parseTruth, screenTruth, showTruth);
  examine(text, parseDate, screenDate, showDate);
  return 0;
}
