// Whatever opens is rewritten byte for byte, can be walked, and survives the removal of an entry.
#include <cstdint>

#include "aqua/opened.h"
#include "formats/aqua/bytes/checksum.h"
#include "formats/aqua/bytes/envelope.h"
#include "fuzzing.h"

namespace relicfs::aqua {
namespace {

void overwrite(std::string& bytes, std::size_t at, std::size_t number) {
  std::string field;
  appendNumber(field, static_cast<std::uint32_t>(number));
  bytes.replace(at, field.size(), field);
}

// Mends the outermost length and every CRC, inner ones first, so that a mutation reaches what lies behind
// them.
std::string mended(std::string bytes) {
  if (bytes.size() <= headerSize + crcSize) return bytes;
  overwrite(bytes, usualHeader.size(), bytes.size() - (hasCrc(bytes) ? crcSize : 0));
  for (std::size_t at = bytes.size() - headerSize; at-- > 0;) {
    const std::string_view stream = std::string_view(bytes).substr(at);
    if (!stream.starts_with("AqUa") || !hasCrc(stream) || declaredSize(stream) > stream.size()) continue;
    overwrite(bytes, at + declaredLength(stream), mpegCrcOf(stream.substr(0, declaredLength(stream))));
  }
  return bytes;
}

void examine(const std::string& bytes) {
  std::optional<Opened> opened;
  try {
    opened.emplace(bytes);
  } catch (const Damaged&) {
    return;
  }
  const auto tree = opened->tree();
  fuzz::require(opened->document->report().identical, "it is rewritten byte for byte");
  if (tree.size() == 1) return;
  Undo undo;
  try {
    undo = opened->remove(
        std::next(tree.begin(), static_cast<int>(1 + mpegCrcOf(bytes) % (tree.size() - 1)))->first);
  } catch (const Refused&) {
    return;
  }
  opened->tree();
  Opened(opened->saved()).tree();
  fuzz::require(undo(opened->changes) && opened->tree() == tree, "undoing a removal restores the tree");
  fuzz::require(opened->saved() == bytes, "undoing a removal restores the bytes");
}

}  // namespace
}  // namespace relicfs::aqua

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(reinterpret_cast<const char*>(data), size);
  relicfs::aqua::examine(bytes);
  if (const std::string whole = relicfs::aqua::mended(bytes); whole != bytes) relicfs::aqua::examine(whole);
  return 0;
}
