// A node's looks, and after a zero the text that they must follow.
#include "fuzzing.h"
#include "relicfs/formats/tioga.h"
#include "support/files.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace relicfs;
  static const std::string sample = test::readFile(test::samplePath("harbour.tioga"));
  const test::Opened file(tioga::format(), sample);
  const std::string input(data, data + size);
  const std::size_t zero = std::min(input.find('\0'), size);
  for (const auto& [name, text] :
       {std::pair("looks", input.substr(0, zero)), {"text", input.substr(std::min(zero + 1, size))}}) {
    const Located value =
        resolve(file.document->root(), joinPath("002-Tides/001-High-water-is-at-noon", name)).value();
    fuzz::saveAndReread(tioga::format(), file, value, text);
  }
  return 0;
}
