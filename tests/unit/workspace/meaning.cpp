#include "meaning.h"

#include <fmt/core.h>

#include <numeric>

#include "relicfs/store/bytes.h"
#include "relicfs/store/path.h"
#include "relicfs/tree/model/view.h"
#include "relicfs/tree/names/paths.h"

namespace relicfs::test {
namespace {

// The filled fields of a space's table. A blank cell is not stored, and a dimension's file outlasts its
// links.
std::string filledFields(std::string_view table) {
  const std::string_view header = takeUntil(table, '\n');
  std::string filled;
  while (!table.empty()) {
    std::string_view row = takeUntil(table, '\n');
    const std::string_view cell = takeUntil(row, '\t');
    for (std::string_view columns = header.substr(header.find('\t') + 1); !columns.empty();) {
      const std::string_view column = takeUntil(columns, '\t');
      if (const std::string_view field = takeUntil(row, '\t'); !field.empty())
        filled += fmt::format("{} {} {}\n", cell, column, field);
    }
  }
  return filled;
}

// A graph's values with every link followed. Which use of a shared value is its home lasts only for a mount.
std::string expanded(const FolderPtr& top, const std::string& path) {
  const NodePtr node = resolve(top, path).value().node;
  if (Value* value = node->asValue()) return value->read();
  Folder* folder = node->asFolder();
  std::multiset<std::string> entries;
  for (const std::string& name : namesIn(*folder)) {
    if (name == "@actions") continue;
    const std::string key =
        folder->isOrdered(name) ? std::to_string(entries.size()) : name.substr(0, name.rfind('.'));
    entries.insert(fmt::format("{}({})", key, expanded(top, joinPath(path, name))));
  }
  return std::accumulate(entries.begin(), entries.end(), std::string());
}

}  // namespace

std::multiset<std::string> textsOf(const Snapshot& tree) {
  std::multiset<std::string> texts;
  for (const auto& [path, seen] : tree) {
    if (seen.kind == Kind::value && !seen.content.empty() && !path.starts_with("versions/") &&
        !path.ends_with("/spans") && !path.ends_with("@actions"))
      texts.insert(seen.content);
  }
  return texts;
}

std::string meaningOf(Document& document) {
  const std::string text = document.view(textView)->read();
  if (text.starts_with("id\t")) return filledFields(text);
  return text.find(".link -> ") != std::string::npos ? expanded(document.root(), "") : text;
}

}  // namespace relicfs::test
