// Outlines saved one after another, parted by zeros.
#include "fuzzing.h"
#include "relicfs/formats/tioga.h"
#include "relicfs/store/bytes.h"
#include "support/files.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace relicfs;
  static const std::string sample = test::readFile(test::samplePath("harbour.tioga"));
  const test::Opened file(tioga::format(), sample);
  const std::string input(data, data + std::min<std::size_t>(size, 1000));
  std::string_view rest = input;
  for (int saves = 0; saves < 3; ++saves) {
    const std::string text(takeUntil(rest, '\0'));
    fuzz::saveAndReread(tioga::format(), file,
                        {file.document->view(outlineView), annexWithViews(*file.document), "outline.txt"},
                        text);
  }
  return 0;
}
