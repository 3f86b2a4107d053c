// Saves whole texts one after another, parted by zeros, and checks the laws of a text for each.
#include "fuzzing.h"
#include "relicfs/formats/aqua.h"
#include "support/notation_laws.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace relicfs;
  static const std::string sample = test::readFile(test::samplePath("observatory.sd"));
  test::Opened file(aqua::format(), sample);
  const std::string input(data, data + std::min<std::size_t>(size, 3000));
  std::string_view rest = input;
  for (int saves = 0; saves < 3 && !rest.empty(); ++saves) {
    const std::string text(takeUntil(rest, '\0'));
    if (!test::saveLawfully(file, text)) continue;
    fuzz::require(test::Opened(aqua::format(), file.saved()).document->report().identical,
                  "the file can be read again");
    test::packedText(aqua::format(), file.read(test::textPath));
  }
  return 0;
}
