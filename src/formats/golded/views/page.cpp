#include "page.h"

#include <charconv>

#include "../nodes.h"
#include "lines.h"
#include "relicfs/tree/page/page.h"

namespace relicfs::golded {
namespace {

// Only a colour's line ends in a hexadecimal number. It has blue first.
std::optional<std::uint32_t> colourOfLine(std::string_view line) {
  constexpr std::string_view lead = " = 0x";
  const std::size_t at = line.rfind(lead);
  if (at == std::string_view::npos) return std::nullopt;
  const char* end = line.data() + line.size();
  std::uint32_t value = 0;
  if (std::from_chars(line.data() + at + lead.size(), end, value, 16).ptr != end) return std::nullopt;
  return (value & 0xFF) << 16 | (value & 0xFF00) | (value >> 16 & 0xFF);
}

}  // namespace

ValuePtr makePage(Model& model, std::string name) {
  return makePageFile(
      nodeId(Role::page, 0), [&model] { return model.edition(); },
      [&model, name = std::move(name)] { return showLevelledPage(name, showRegistry(model), colourOfLine); });
}

}  // namespace relicfs::golded
