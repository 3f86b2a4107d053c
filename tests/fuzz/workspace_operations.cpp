// Any series of file operations over a workspace. The first byte chooses the format, unless FUZZ_FORMAT gives
// its place in tests/formats.tsv, from 0. From 128 on, that byte also turns labels on.
#include <cstdint>
#include <cstdlib>

#include "support/files.h"
#include "workspace/operations.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto& rows = relicfs::test::formatSamples();
  static const char* const fixed = std::getenv("FUZZ_FORMAT");
  if (size == 0) return 0;
  const std::size_t format = fixed != nullptr ? std::stoul(fixed) : data[0];
  using relicfs::test::Names;
  relicfs::test::runOperations(rows[format % rows.size()].sample, {data + 1, size - 1},
                               data[0] < 128 ? Names::plain : Names::labelled);
  return 0;
}
