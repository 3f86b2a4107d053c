// Makes Tioga a row of the table of formats: it detects, opens, saves and packs documents.
#include "bytes/container.h"
#include "bytes/writer.h"
#include "comparison.h"
#include "edits/text_edit.h"
#include "figures/figure_files.h"
#include "nodes/nodes.h"
#include "references/synopsis.h"
#include "relicfs/formats/tioga.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/copy.h"
#include "relicfs/tree/names/paths.h"
#include "relicfs/tree/text/outline.h"
#include "relicfs/tree/text/text.h"
#include "views/page.h"

namespace relicfs::tioga {
namespace {

class TiogaDocument final : public Document {
 public:
  TiogaDocument(const BlobPtr& source, std::string path, bool isProgram, const SiteMap* site)
      : model_(read(source), isProgram), path_(std::move(path)), site_(site) {}

  FolderPtr root() override { return makeFolder(model_, 0); }
  FolderPtr annex() override { return figures::makeAnnex(model_); }
  ValuePtr view(const View& view) override {
    if (&view == &textView) return makeWholeText(model_);
    if (&view == &pageView) return makePage(model_, path_, site_);
    return &view == &outlineView ? makeOutline(model_) : nullptr;
  }
  SavePlan save(Time /*now*/, Changes& /*changes*/) override {
    return {{.deferred = [snapshot = std::make_shared<Model>(model_)] { return write(*snapshot); }}};
  }
  std::vector<std::string> takeRemarks() override { return std::exchange(model_.memories().remarks, {}); }
  std::size_t memory() const override { return model_.memory(); }

  Report report() override {
    const Parsed& parsed = model_.parsed();
    std::uint64_t comments = 0;
    std::uint64_t depth = 0;
    for (const Parsed::Record& record : parsed.records) {
      comments += record.comment ? 1 : 0;
      depth = std::max<std::uint64_t>(depth, record.depth);
    }
    Report report{{{"nodes", parsed.records.size()}, {"comments", comments}, {"levels", depth}},
                  parsed.oddities};
    if (parsed.bare) report.oddities.emplace_back("it is bare text, without a container");
    figures::addToReport(model_, report);
    report.identical = write(model_) == parsed.bytes;
    return report;
  }

 private:
  Model model_;
  std::string path_;
  const SiteMap* site_;
};

// The Xerox archives put a version after the name, as in `Foo.mesa!3` and `Foo.mesa.~1~`.
std::string_view withoutVersion(std::string_view name) {
  for (const auto& [before, after] : {std::pair<std::string_view, std::string_view>("!", ""), {".~", "~"}}) {
    if (!name.ends_with(after)) continue;
    const std::string_view rest = name.substr(0, name.size() - after.size());
    const std::size_t at = rest.rfind(before);
    if (at != std::string_view::npos && isNumeric(rest.substr(at + before.size()))) return rest.substr(0, at);
  }
  return name;
}

bool hasProgramName(std::string_view path) { return lowerCase(withoutVersion(path)).ends_with(".mesa"); }

bool hasTiogaName(std::string_view path) {
  return hasProgramName(path) || lowerCase(withoutVersion(path)).ends_with(".tioga");
}

// A new name with a version is an editor's backup.
bool claimsName(std::string_view name) {
  return !name.starts_with('.') && withoutVersion(name) == name && hasTiogaName(name);
}

Match detect(Inputs& inputs) {
  // Only a file that is small enough is searched for the remains of a container.
  constexpr std::uint64_t largestSearched = 1 << 20;
  const BlobPtr file = inputs.source();
  if (hasTrailer(*file)) return Match::structure;
  if (hasTrailerMark(*file)) return Match::traces;
  if (hasTiogaName(inputs.path())) return Match::name;
  return file->size() <= largestSearched && !diagnose(file->bytes(), false).empty() ? Match::traces
                                                                                    : Match::none;
}

std::unique_ptr<Document> open(Inputs& inputs, const OpenOptions& options) {
  return std::make_unique<TiogaDocument>(inputs.source(), inputs.path(), hasProgramName(inputs.path()),
                                         options.site);
}

Synopsis describe(Inputs& inputs) {
  return references::synopsisOf(Model(read(inputs.source()), hasProgramName(inputs.path())),
                                withoutVersion(baseName(inputs.path())));
}

std::optional<std::string> readFrom(Folder& tree, const std::string& path) {
  const auto found = resolve(FolderPtr(FolderPtr(), &tree), path);
  return found && found->node->asValue() ? std::optional(found->node->asValue()->read()) : std::nullopt;
}

Paragraph emptyRoot() { return {.properties = {{std::string(delimiterName), "\n"}}, .comment = true}; }

// `lineEnd` must outlive the model.
Model rootAlone(std::string_view lineEnd, Paragraph root) {
  Parsed nothing;
  nothing.bytes = lineEnd;
  nothing.bare = true;
  nothing.records.resize(1);
  Model model(std::move(nothing));
  model.set(0, std::move(root));
  return model;
}

SavePlan pack(Folder& tree, const std::string& name, Time /*now*/) {
  // The line end comes first, since it decides which of ␊ and ␍ a text can hold.
  Model model = rootAlone(readFrom(tree, "props/NewlineDelimiter.bin") == "\n" ? "\n" : "\r",
                          namesIn(tree).empty() ? emptyRoot() : Paragraph{.awaitsText = true});
  copyTree(tree, makeFolder(model, 0));
  // The tree of bare text is also that of a container; only the outline tells them apart.
  const bool wasBare = hasTiogaName(name) && model.bareNode() &&
                       readFrom(tree, joinPath(controlFolderName, outlineName)) == makeOutline(model)->read();
  return {{.content = {makePiece(wasBare ? write(model) : writeContainer(model))}}};
}

SavePlan packText(std::string_view text, const std::string& name, Time /*now*/) {
  Model model(read(makeBlob(writeContainer(rootAlone("\n", emptyRoot())))), hasProgramName(name));
  Changes changes;
  applyText(model, text, changes);
  return {{.content = {makePiece(writeContainer(model))}}};
}

// A name such as Tides.mesa already says what its text is.
std::string_view textSuffix(std::string_view name) {
  return name.ends_with(".tioga") || name.find('.') == std::string_view::npos ? ".txt" : "";
}

}  // namespace

const Format& format() {
  static constexpr Format row{.name = "tioga",
                              .noun = "a Tioga document",
                              .detect = detect,
                              .open = open,
                              .pack = pack,
                              .packText = packText,
                              .claimsName = claimsName,
                              .screenText = screenText,
                              .textSuffix = textSuffix,
                              .describe = describe,
                              .compare = compareStyles};
  return row;
}

}  // namespace relicfs::tioga
