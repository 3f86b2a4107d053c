// Any bytes as a saved text, as a number, and as two texts to compare.
#include "fuzzing.h"
#include "relicfs/tree/match/diff.h"
#include "relicfs/tree/text/integer.h"
#include "relicfs/tree/text/text.h"

namespace relicfs {
namespace {

template <typename Parse>
auto attempt(Parse parse) -> std::optional<decltype(parse())> {
  try {
    return parse();
  } catch (const Refused&) {
    return std::nullopt;
  }
}

void examineText(const std::string& bytes) {
  fuzz::require(isUtf8(printable(bytes)) && printable(printable(bytes)) == printable(bytes),
                "printable leaves nothing to escape");
  const std::string start = bytes.substr(0, bytes.size() / 2);
  const auto early = attempt([&] { return parseValueStart(start); });
  if (const auto value = attempt([&] { return parseValue(bytes); })) {
    fuzz::require(isUtf8(*value) && parseValue(showValue(*value), *value) == *value, "a value comes back");
    fuzz::require(early && value->starts_with(*early), "a start is a start");
  }
  constexpr IntegerRange range{-1000, 100'000};
  const auto screened = attempt([&] { return range.screen(start), true; });
  if (const auto number = attempt([&] { return range.parse(bytes); })) {
    fuzz::require(range.parse(showInteger(*number)) == *number && screened, "a number comes back");
  }
}

void examineDiff(std::string_view before, std::string_view after) {
  std::string patched;
  std::size_t done = 0;
  for (const Hunk& hunk : diffWords(before, after)) {
    patched.append(before.substr(done, hunk.oldStart - done))
        .append(after.substr(hunk.newStart, hunk.newLength));
    done = hunk.oldEnd();
  }
  fuzz::require(patched.append(before.substr(done)) == after, "a difference leads to the new text");
}

}  // namespace
}  // namespace relicfs

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(data, data + size);
  relicfs::examineText(bytes);
  relicfs::examineDiff(std::string_view(bytes).substr(0, size / 2), std::string_view(bytes).substr(size / 2));
  return 0;
}
