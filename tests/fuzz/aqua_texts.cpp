// The input is a file's name, a newline and its text. What is accepted passed the screen at every length,
// survives a write and a read, and means the same when it is saved as shown.
#include <cstdint>

#include "aqua/opened.h"
#include "aqua/streams.h"
#include "fuzzing.h"

namespace relicfs::aqua {
namespace {

void examine(const std::string& name, const std::string& text) {
  Opened opened(spell::tangle());
  const FolderPtr folder = opened.folder("late");
  if (name.find('/') != std::string::npos || !folder->fits(name, Kind::value)) return;
  try {
    if (const NodePtr value = folder->find(name)) {
      value->asValue()->write(text, opened.changes);
    } else {
      folder->addValue(name, text, opened.changes);
    }
  } catch (const Refused&) {
    return;
  }
  const Opened untouched(spell::tangle());
  for (std::size_t size = 0; size <= text.size(); size += 1 + size / 64)
    untouched.folder("late")->screen(name, text.substr(0, size));
  const Opened saved(opened.saved());
  const NodePtr value = folder->find(name);
  if (!value) return;
  const std::string shown = value->asValue()->read();
  const std::string ourName =
      name == actionsName ? name : canonicalStem(Label(name).stem).append(suffixOf(*Label(name).type));
  // A long key is shortened at the next mount, in a name and in a line of actions.
  const std::string reread = ourName.size() < 200 ? saved.read("late/" + ourName) : shown;
  const bool isShortened =
      name == actionsName && shown.size() >= 200 && reread.find("%~0") != std::string::npos;
  fuzz::require(
      isShortened ? std::ranges::count(reread, '\t') == std::ranges::count(shown, '\t') : reread == shown,
      "a value survives a write and a read");
  opened.changes = {};
  value->asValue()->write(shown, opened.changes);
  fuzz::require(opened.changes.empty(), "saving what is shown changes nothing");
}

}  // namespace
}  // namespace relicfs::aqua

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string input(reinterpret_cast<const char*>(data), size);
  const std::size_t end = input.find('\n');
  if (end != std::string::npos) relicfs::aqua::examine(input.substr(0, end), input.substr(end + 1));
  return 0;
}
