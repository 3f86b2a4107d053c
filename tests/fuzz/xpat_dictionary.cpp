// A dictionary, beside a text and a region file. What follows a form feed is the file map m.fmp.
#include "xpat_check.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace relicfs::xpat::fuzz;
  const std::string bytes(reinterpret_cast<const char*>(data), size);
  const std::size_t cut = std::min(bytes.find('\f'), size);
  exercise({"/db/t.dd",
            {{"/db/t.dd", bytes.substr(0, cut)},
             {"/db/m.fmp", bytes.substr(cut)},
             {"/db/t.rgn", sampleRegions()},
             {"/db/t.txt", sampleText}}},
           {});
  return 0;
}
