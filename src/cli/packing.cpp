// Carries out `relicfs pack` and `new`, which make a source from real files, from a text or from nothing.
#include "commands.h"
#include "options.h"
#include "relicfs/formats/real_folder.h"
#include "relicfs/formats/table.h"
#include "relicfs/store/new_files.h"
#include "relicfs/store/source.h"
#include "relicfs/tree/labels/top_links.h"
#include "relicfs/tree/model/error.h"
#include "terminal.h"
#include "typed_files.h"

namespace relicfs::cli {
namespace {

class EmptyFolder final : public Folder {
 public:
  NodeId id() const override { return {}; }
  void list(const Visitor& /*visit*/) const override {}
  NodePtr find(std::string_view /*name*/) const override { return nullptr; }
};

int makeSource(Disk& disk, const Format& format, const std::string& source,
               const std::function<SavePlan(const std::string&, Time)>& pack) {
  const std::string path = intendedPath(source);
  if (const auto found = disk.info(path);
      found && !(format.isFolder && found->isFolder() && disk.list(path).empty())) {
    throw Error(EEXIST, "it exists, and nothing is overwritten");
  }
  Progress progress("packing");
  createSource(disk, path, format.isFolder, pack(baseName(path), Clock().now()));
  // A tree may hold what the format can store and the original program cannot take.
  Source made(disk, path);
  const Report report = openDocument(format, made, {})->report();
  const auto paused = progress.pause();
  for (const std::string& oddity : report.oddities) complain(fmt::format("in {}: {}", source, oddity));
  return exitFine;
}

}  // namespace

int runPack(const Arguments& arguments) {
  const Format& format = formatNamed(arguments.format);
  const bool isLabelled = parsePackingOptions(arguments.options);
  Disk disk;
  const std::string from = intendedPath(arguments.place);
  const bool isTree = arguments.place != "-" && disk.info(from).value_or(FileInfo()).isFolder();
  // Reading may wait for a pipe, and then no progress is to be shown.
  const std::string text = isTree ? "" : readTyped(arguments.place);
  return makeSource(disk, format, arguments.source, [&](const std::string& name, Time now) {
    if (!isTree) return format.packText(text, name, now);
    const std::unique_ptr<Document> files = openRealFolder(disk, from);
    const FolderPtr tree = files->root();
    return format.pack(*(isLabelled ? markedAsLabelled(*tree) : tree), name, now);
  });
}

int runNew(const Arguments& arguments) {
  const Format& format = formatNamed(arguments.format);
  Disk disk;
  EmptyFolder nothing;
  return makeSource(disk, format, arguments.source,
                    [&](const std::string& name, Time now) { return format.pack(nothing, name, now); });
}

}  // namespace relicfs::cli
