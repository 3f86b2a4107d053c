#include "relicfs/tree/notation/notated_text.h"

#include "relicfs/store/bytes.h"

namespace relicfs {

void NotatedText::screen(std::string_view start) const {
  constexpr std::size_t alwaysScreened = std::size_t{256} * 1024;
  if (start.size() > alwaysScreened) {
    const std::uint64_t oldSize = size();
    if (oldSize == 0 || start.size() <= oldSize || start[inMemory(oldSize - 1)] != '\n') return;
  }
  const std::string text = parseNotationStart(start);
  screenLines(NotatedLines(text));
}

}  // namespace relicfs
