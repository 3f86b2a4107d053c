// Any bytes as a key, as a name that a user typed, and as a position.
#include <array>

#include "fuzzing.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/model/sequence.h"
#include "relicfs/tree/names/names.h"
#include "relicfs/tree/text/text.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace relicfs;
  static constexpr std::array<std::string_view, 1> suffixes{".txt"};
  const std::string input(data, data + size);
  fuzz::require(decodeKey(encodeKey(input, suffixes)) == input, "a key comes back from its name");
  if (const auto key = decodeKey(input))
    fuzz::require(decodeKey(encodeKey(*key)) == key, "a typed name means one key");
  KeyNamer namer(suffixes);
  const std::string stem = namer.stem(input);
  fuzz::require(stem != namer.stem(input) && stem.size() < limits::nameLength && isUtf8(stem) &&
                    stem.find_first_of(std::string("/\0", 2)) == std::string::npos,
                "every key has a name of its own");
  if (const auto split = splitPosition(input)) {
    fuzz::require(splitPosition(showPosition(split->position, 3)).value().position == split->position,
                  "a position comes back");
    Sequence sequence;
    sequence.insert(input, 1);
    sequence.insertAfter(std::nullopt, hint(input), 0);
    fuzz::require(sequence.after(0) == 1U && sequence.find(sequence.nameOf(0)) == 0U,
                  "an entry lands where it is put");
  }
  return 0;
}
