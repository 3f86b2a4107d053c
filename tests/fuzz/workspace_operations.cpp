// Any series of file operations over a workspace. The first byte chooses the format, unless FUZZ_FORMAT gives
// its place in the list of samples, from 0.
#include <cstdint>
#include <cstdlib>

#include "workspace/operations.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using relicfs::test::operatedSamples;
  static const char* const fixed = std::getenv("FUZZ_FORMAT");
  if (size == 0) return 0;
  const std::size_t format = fixed != nullptr ? std::stoul(fixed) : data[0];
  relicfs::test::runOperations(operatedSamples[format % std::size(operatedSamples)], {data + 1, size - 1});
  return 0;
}
