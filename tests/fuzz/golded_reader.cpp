// Whatever opens is rewritten byte for byte, and can be walked.
#include "fuzzing.h"
#include "relicfs/formats/golded.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace relicfs;
  const std::string bytes(data, data + size);
  if (const auto file = fuzz::openAndRewrite(golded::format(), bytes))
    fuzz::require(file->saved() == bytes, "a tree has one encoding");
  return 0;
}
