// Saves whole texts one after another, parted by zeros, and checks the laws of a text for each.
#include "fuzzing.h"
#include "relicfs/formats/golded.h"
#include "support/notation_laws.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace relicfs;
  static const std::string sample = test::readFile(test::samplePath("toolbar.gadgets"));
  test::Opened file(golded::format(), sample);
  const std::string input(data, data + std::min<std::size_t>(size, 3000));
  std::string_view rest = input;
  for (int saves = 0; saves < 3 && !rest.empty(); ++saves) {
    const std::string text(takeUntil(rest, '\0'));
    if (!test::saveLawfully(file, text)) continue;
    fuzz::require(file.saved() == test::packedText(golded::format(), text),
                  "a save gives the file that pack does");
  }
  return 0;
}
