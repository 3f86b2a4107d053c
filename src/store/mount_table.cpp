#include "relicfs/store/mount_table.h"

#include <sys/sysmacros.h>

#include <fstream>
#include <sstream>

#include "relicfs/store/bytes.h"
#include "relicfs/store/path.h"

namespace relicfs {
namespace {

// The kernel writes a space, a tab, a newline or a backslash as a backslash and three octal digits.
std::string takeMountField(std::string_view& line) {
  const std::string_view field = takeUntil(line, ' ');
  std::string text;
  for (std::size_t at = 0; at < field.size(); ++at) {
    const auto code =
        field[at] == '\\' ? parseDigits<unsigned char>(field.substr(at + 1, 3), 8) : std::nullopt;
    text += code ? static_cast<char>(*code) : field[at];
    at += code ? 3 : 0;
  }
  return text;
}

}  // namespace

std::optional<std::string> Mount::option(std::string_view name) const {
  for (std::string_view rest = options; !rest.empty();) {
    std::string_view each = takeUntil(rest, ',');
    if (takeUntil(each, '=') == name) return std::string(each);
  }
  return std::nullopt;
}

std::vector<Mount> readMountTable() {
  std::ostringstream text;
  text << std::ifstream("/proc/self/mountinfo").rdbuf();
  return parseMountTable(text.view());
}

std::vector<Mount> parseMountTable(std::string_view text) {
  std::vector<Mount> table;
  while (!text.empty()) {
    std::string_view line = takeUntil(text, '\n');
    Mount& mount = table.emplace_back();
    mount.id = parseDigits<int>(takeUntil(line, ' ')).value_or(0);
    takeUntil(line, ' ');
    const unsigned high = parseDigits<unsigned>(takeUntil(line, ':')).value_or(0);
    mount.device = makedev(high, parseDigits<unsigned>(takeUntil(line, ' ')).value_or(0));
    takeUntil(line, ' ');
    mount.point = takeMountField(line);
    while (!line.empty() && takeUntil(line, ' ') != "-") continue;
    mount.type = takeMountField(line);
    mount.source = takeMountField(line);
    mount.options = takeMountField(line);
  }
  return table;
}

const Mount* mountHolding(const std::vector<Mount>& table, std::string_view path) {
  const Mount* deepest = nullptr;
  for (const Mount& mount : table) {
    if (isWithin(path, mount.point) && (deepest == nullptr || mount.point.size() >= deepest->point.size()))
      deepest = &mount;
  }
  return deepest;
}

}  // namespace relicfs
