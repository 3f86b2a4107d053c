// Texts parted by the byte 1, each saved as the whole space and as a table, and packed.
#include "fuzzing.h"
#include "relicfs/formats/zigzag.h"
#include "relicfs/store/bytes.h"

namespace {

using namespace relicfs;
using fuzz::require;

constexpr const char* wholeText = ".relicfs/document.txt";

test::Opened packedSpace(const std::string& text) {
  test::MemoryInputs::Files files;
  for (const FileChange& change : zigzag::format().packText(text, "space", {})) {
    files[joinPath("/space", change.path)] = joinPieces(change.content);
  }
  return {zigzag::format(), {"/space", files}};
}

void saveAndUndo(test::Opened& space, const std::string& path, const std::string& text) {
  const std::string before = space.read(wholeText);
  const bool isScreenedOut = !test::failureOf([&] {
                                space.node(path)->asValue()->screen(text.substr(0, text.size() * 2 / 3));
                              }).empty();
  Undo undo;
  try {
    undo = space.write(path, text);
  } catch (const Refused&) {
    return require(space.read(wholeText) == before, "a refusal changes nothing");
  }
  require(!isScreenedOut, "the start of a good text is not refused");
  require((!undo || space.undo(undo)) && space.read(wholeText) == before, "an undo is exact");
  space.write(path, text);
  space.commit();
  space.write(path, space.read(path) + "\n");
  require(space.commit().empty(), "saving a text as it reads changes nothing");
  const test::Opened again(zigzag::format(), {"/space", space.inputs->files});
  const std::string table = ".relicfs/tables/d.1/d.2/1.tsv";
  require(again.read(table) == space.read(table), "an edit survives a write and a read");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  test::Opened space = packedSpace(
      "id\ttext\td.1\td.2\td.clone\td."
      "cursor\tspan\n1\tHOME\t2\t3\n2\ta\t\t\t4\n3\tb\t4\t5\t\t5\n4\n5\tfox\t5\t\t\t\tt.0:t.2\n");
  const std::string input(data, data + std::min<std::size_t>(size, 1000));
  std::string_view rest = input;
  for (int saves = 0; saves < 3; ++saves) {
    const std::string text(takeUntil(rest, '\1'));
    saveAndUndo(space, wholeText, text);
    saveAndUndo(space, ".relicfs/tables/d.1/d.2/1.tsv", text);
    try {
      packedSpace(text).read(wholeText);
    } catch (const Refused&) {
      continue;
    }
  }
  return 0;
}
