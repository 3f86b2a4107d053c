// A bare region or export file. The input is its first 32 bytes and then its pointers, without the padding.
#include "xpat_check.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace relicfs::xpat::fuzz;
  std::string bytes(reinterpret_cast<const char*>(data), size);
  if (size >= 32) bytes.insert(32, 480, '\0');
  exercise({"/db/t.rgn", {{"/db/t.rgn", bytes}, {"/db/t.txt", sampleText}}}, {.text = "/db/t.txt"});
  return 0;
}
