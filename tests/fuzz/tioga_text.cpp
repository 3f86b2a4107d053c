// Texts saved one after another, parted by zeros. Each must read as it was saved, and be taken back exactly.
#include "formats/tioga/edits/glyphs.h"
#include "fuzzing.h"
#include "relicfs/formats/tioga.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/text/text.h"
#include "support/files.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace relicfs;
  static const std::string sample = test::readFile(test::samplePath("harbour.tioga"));
  const test::Opened file(tioga::format(), sample);
  const ValuePtr view = file.document->view(textView);
  const std::string input(data, data + std::min<std::size_t>(size, 1000));
  std::string_view rest = input;
  for (int saves = 0; saves < 3; ++saves) {
    const std::string text(takeUntil(rest, '\0'));
    const std::string bytes = file.saved();
    Changes changes;
    Undo undo;
    if (test::failureOf([&] { undo = view->write(text, changes); }).empty()) {
      std::string wanted = tioga::asShown(parseText(text));
      if (!wanted.empty() && !wanted.ends_with('\n')) wanted += '\n';
      const test::Opened again(tioga::format(), file.saved());
      fuzz::require(again.document->view(textView)->read() == wanted, "a text reads as it was saved");
    }
    fuzz::require((!undo || undo(changes)) && file.saved() == bytes, "a save is taken back exactly");
    fuzz::saveAndReread(tioga::format(), file, {view, annexWithViews(*file.document), "document.txt"}, text);
  }
  return 0;
}
