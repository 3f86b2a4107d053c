// Carries out `relicfs cat` and `dump`, which print a source's tree without mounting it.
#include <unistd.h>

#include <optional>

#include "offline_tree.h"
#include "relicfs/tree/text.h"
#include "terminal.h"

namespace relicfs::cli {
namespace {

std::string readAll(OfflineTree& tree, Inode& file) {
  std::string bytes;
  tree.readThrough(file, [&](std::string_view part) { bytes += part; });
  return bytes;
}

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

void dumpLine(OfflineTree& tree, Inode& entry, const std::string& path) {
  if (entry.kind == Kind::value)
    put(fmt::format("{}\t{}\n", escaped(path), dumpedValue(readAll(tree, entry))));
  if (entry.kind == Kind::link)
    put(fmt::format("{}\t-> {}\n", escaped(path), escaped(tree.view().readLink(entry))));
  if (entry.kind != Kind::folder) return;
  bool empty = true;
  tree.view().list(entry, 0, [&](Inode& /*child*/, std::uint64_t /*offset*/) { return empty = false; });
  if (empty) put(fmt::format("{}/\t\n", escaped(path)));
}

std::string hexOf(std::string_view bytes) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string text;
  text.reserve(2 * bytes.size());
  for (const unsigned char byte : bytes) (text += digits[byte >> 4]) += digits[byte & 15];
  return text;
}

std::string jsonFields(OfflineTree& tree, Inode& entry) {
  if (entry.kind == Kind::folder) return R"("type": "folder")";
  if (entry.kind == Kind::link)
    return R"("type": "link", "target": )" + jsonString(tree.view().readLink(entry));
  const std::string bytes = readAll(tree, entry);
  if (!isUtf8(bytes) || entry.name.ends_with(".bin"))
    return R"("type": "file", "hex": ")" + hexOf(bytes) + '"';
  return R"("type": "file", "text": )" + jsonString(bytes);
}

}  // namespace

int runCat(const Arguments& arguments) {
  OfflineTree tree(arguments);
  Inode* file = tree.find(arguments.place);
  if (file == nullptr) throw Error(ENOENT, "it has no file {}; relicfs dump lists them", arguments.place);
  if (file->kind != Kind::value) throw Error(EISDIR, "{} is a folder", arguments.place);
  tree.readThrough(*file, ::isatty(STDOUT_FILENO) != 0 ? putForTerminal : put);
  return exitFine;
}

int runDump(const Arguments& arguments) {
  OfflineTree tree(arguments);
  std::optional<Progress> progress;
  if (::isatty(STDOUT_FILENO) == 0 && ::lseek(STDOUT_FILENO, 0, SEEK_CUR) >= 0) progress.emplace("dumping");
  std::string_view separator = "\n";
  if (arguments.json) put("[");
  tree.walk([&](Inode& entry, const std::string& path) {
    if (progress) progress->step();
    if (!arguments.json) return dumpLine(tree, entry, path);
    put(fmt::format(R"({}{{"path": {}, {}}})", std::exchange(separator, ",\n"), jsonString(path),
                    jsonFields(tree, entry)));
  });
  if (arguments.json) put("\n]\n");
  return exitFine;
}

}  // namespace relicfs::cli
