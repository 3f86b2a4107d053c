// A space's streams: what opens can be walked in every state, edited, saved and read again.
#include <cstdint>
#include <stdexcept>

#include "relicfs/formats/zigzag.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/paths.h"
#include "support/memory_inputs.h"
#include "support/snapshot.h"

namespace {

using namespace relicfs;

// The input is the files one after another. Each starts at its magic.
test::MemoryInputs::Files splitStreams(std::string_view bytes) {
  test::MemoryInputs::Files files{{"/space/STRSCR_text", "\xEF\xBB\xBF  ZZSS-0\nSome text"}};
  for (const char* name : {"CONTENT", "d.1", "d.clone", "d.cursor", "d.cursor-list", "d.masterdim"}) {
    const std::string_view stream = bytes.substr(0, bytes.find("GZZ0", 1));
    if (!stream.empty()) files[joinPath("/space", name)] = stream;
    bytes.remove_prefix(stream.size());
  }
  return files;
}

std::map<std::string, std::string> cellsOf(Document& document) {
  return test::contents(test::snapshot(std::static_pointer_cast<Folder>(document.root()->find("cells"))));
}

void edit(Document& document, Changes& changes) {
  const NodePtr cells = document.root()->find("cells");
  const std::vector<std::string> names = namesIn(*cells->asFolder());
  const NodePtr last = cells->asFolder()->find(names.back());
  try {
    last->asFolder()->addLink("d.0+", *last, changes);
    if (names.size() > 2) cells->asFolder()->remove(names[1], changes);
    if (const auto text = resolve(document.root(), "home/text")) text->node->asValue()->write("new", changes);
  } catch (const Refused&) {
    // The space is at one of its limits.
    return;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  test::MemoryInputs inputs("/space", splitStreams({reinterpret_cast<const char*>(data), size}));
  std::unique_ptr<Document> document;
  try {
    document = zigzag::format().open(inputs, {});
  } catch (const Damaged&) {
    return 0;
  }
  document->report();
  const test::Snapshot before = test::snapshotWithAnnex(*document);
  const NodePtr pasts = annexWithViews(*document)->find("versions");
  if (pasts->asFolder()->folderCount() < 8U) test::snapshot(std::static_pointer_cast<Folder>(pasts));
  if (!document->readOnlyReason().empty()) return 0;

  Changes changes;
  edit(*document, changes);
  inputs.apply(document->save({}, changes));
  for (const std::string& path : test::unreported(before, test::snapshotWithAnnex(*document), changes)) {
    throw std::logic_error(path + " changed unreported");
  }
  test::MemoryInputs saved("/space", inputs.files);
  if (cellsOf(*zigzag::format().open(saved, {})) != cellsOf(*document)) {
    throw std::logic_error("the saved space differs");
  }
  return 0;
}
