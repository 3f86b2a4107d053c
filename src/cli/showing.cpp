// Carries out `relicfs cat` and `dump`, which print a source's tree without mounting it.
#include <fmt/format.h>
#include <unistd.h>

#include <optional>

#include "commands.h"
#include "offline_tree.h"
#include "options.h"
#include "relicfs/tree/text/text.h"
#include "terminal.h"
#include "typed_files.h"

namespace relicfs::cli {
namespace {

// printable, but with lines and tabs as they are.
void putForTerminal(std::string_view bytes) {
  while (!bytes.empty()) {
    const std::size_t length = std::min(bytes.find_first_of("\n\t"), bytes.size());
    put(printable(bytes.substr(0, length)));
    put(bytes.substr(length, 1));
    bytes.remove_prefix(std::min(bytes.size(), length + 1));
  }
}

// A file's bytes on one line, from which they could be had back.
std::string dumpedValue(std::string_view bytes) {
  const bool endsLine = bytes.size() > 1 && bytes.ends_with('\n');
  std::string text = escaped(bytes.substr(0, bytes.size() - (endsLine ? 1 : 0)));
  if (text.starts_with("-> ")) text.replace(0, 1, "\\x2D");
  return endsLine || bytes.empty() ? text : text + "\\c";
}

void dumpLine(OfflineTree& tree, const OfflineTree::Entry& entry) {
  const std::string path = escaped(entry.path);
  if (entry.kind == Kind::value) put(fmt::format("{}\t{}\n", path, dumpedValue(tree.readAll(entry.number))));
  if (entry.kind == Kind::link)
    put(fmt::format("{}\t-> {}\n", path, escaped(tree.workspace().readLink(entry.number))));
  if (entry.kind == Kind::folder && tree.isEmpty(entry.number)) put(fmt::format("{}/\t\n", path));
}

std::string hexOf(std::string_view bytes) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string text;
  text.reserve(2 * bytes.size());
  for (const unsigned char byte : bytes) (text += digits[byte >> 4]) += digits[byte & 15];
  return text;
}

std::string jsonFields(OfflineTree& tree, const OfflineTree::Entry& entry) {
  if (entry.kind == Kind::folder) return R"("type": "folder")";
  if (entry.kind == Kind::link)
    return R"("type": "link", "target": )" + jsonString(tree.workspace().readLink(entry.number));
  const std::string bytes = tree.readAll(entry.number);
  if (!isUtf8(bytes) || entry.path.ends_with(".bin"))
    return R"("type": "file", "hex": ")" + hexOf(bytes) + '"';
  return R"("type": "file", "text": )" + jsonString(bytes);
}

}  // namespace

int runCat(const Arguments& arguments) {
  Settings settings = parseOptions(arguments.options, Purpose::reading).settings;
  const TypedSource source(arguments.source, settings);
  settings.source = source.path();
  const View& view = takeViewOfWhole(settings, arguments.place);
  OfflineTree tree(settings);
  tree.readThrough(tree.requireFile(arguments.place, view).number,
                   ::isatty(STDOUT_FILENO) != 0 ? putForTerminal : put);
  return exitFine;
}

int runDump(const Arguments& arguments) {
  Settings settings = parseOptions(arguments.options, Purpose::reading).settings;
  const TypedSource source(arguments.source, settings);
  settings.source = source.path();
  OfflineTree tree(settings);
  std::optional<Progress> progress;
  if (::isatty(STDOUT_FILENO) == 0 && ::lseek(STDOUT_FILENO, 0, SEEK_CUR) >= 0) progress.emplace("dumping");
  std::string_view separator = "\n";
  if (arguments.json) put("[");
  tree.walk([&](const OfflineTree::Entry& entry) {
    if (progress) progress->step();
    if (!arguments.json) return dumpLine(tree, entry);
    put(fmt::format(R"({}{{"path": {}, {}}})", std::exchange(separator, ",\n"), jsonString(entry.path),
                    jsonFields(tree, entry)));
  });
  if (arguments.json) put("\n]\n");
  return exitFine;
}

}  // namespace relicfs::cli
