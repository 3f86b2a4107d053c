// Makes GZigZag spaces a row of the table of formats: it detects, opens, saves and packs them.
#include <algorithm>
#include <utility>

#include "bytes/reader.h"
#include "bytes/writer.h"
#include "check.h"
#include "edits/effects.h"
#include "nodes/nodes.h"
#include "nodes/vocabulary.h"
#include "pack.h"
#include "relicfs/formats/zigzag.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"
#include "timestamps.h"
#include "views/space_text_saving.h"
#include "views/views.h"

namespace relicfs::zigzag {
namespace {

// Throws unless the space had a state at that timestamp.
void checkTimestamp(const Reading& reading, const OpenOptions& options) {
  const std::vector<Save>& saves = reading.space.saves;
  if (saves.empty()) throw Error(EINVAL, "at={} is earlier than the space's first timestamp", *options.at);
  // Among other spaces, one that ends earlier is shown as it ends.
  if (*options.at > saves.back().stamp && !reading.stoppedEarly && !options.amongOthers) {
    throw Error(EINVAL, "at={} is later than the space's last timestamp, {}", *options.at,
                saves.back().stamp);
  }
}

std::string whyReadOnly(const Reading& reading, Inputs& inputs, const OpenOptions& options) {
  const Space& space = reading.space;
  if (options.at) return fmt::format("it is shown as it was at timestamp {}", *options.at);
  if (!reading.tears.empty()) return "it is shown up to the last whole run of " + reading.tears.front();
  if (!space.nextStamp()) return "it has used its last timestamp";
  std::vector<std::string> files{std::string(contentFileName)};
  for (const auto& [name, dim] : space.dimensions.byName()) {
    if (space.dimensions[dim].hasFile) files.push_back(space.dimensions[dim].fileName);
  }
  const auto locked =
      std::ranges::find_if_not(files, [&](const std::string& file) { return inputs.canWrite(file); });
  return locked == files.end() ? "" : fmt::format("its file {} may not be written", printable(*locked));
}

class OpenSpace final : public Document {
 public:
  OpenSpace(Reading reading, Inputs& inputs, const OpenOptions& options)
      : readOnlyReason_(whyReadOnly(reading, inputs, options)), model_(std::move(reading.space), &inputs) {
    found_.damaged = !reading.tears.empty();
    found_.oddities = std::move(reading.tears);
    std::ranges::move(reading.oddities, std::back_inserter(found_.oddities));
    model_.remarks = found_.oddities;
  }

  FolderPtr root() override { return makeTopFolder(model_.present); }
  FolderPtr annex() override { return makeAnnex(model_); }
  std::shared_ptr<const Vocabulary> vocabulary() override { return makeVocabulary(model_); }
  ValuePtr view(const relicfs::View& view) override {
    if (&view == &pageView) return makePage(model_.present);
    return &view == &textView ? makeSpaceText(model_.present) : nullptr;
  }
  std::string readOnlyReason() const override { return readOnlyReason_; }
  std::vector<std::string> takeRemarks() override { return std::exchange(model_.remarks, {}); }

  std::vector<Timestamp> timestamps() const override { return listTimestamps(model_); }

  static Model& modelOf(Document& document) { return dynamic_cast<OpenSpace&>(document).model_; }

  SavePlan save(Time now, Changes& changes) override {
    const bool wasBegun = model_.space.finishedSaves() != model_.space.saves.size();
    Appended appended = appendSave(model_.space, now);
    if (appended.plan.empty()) return {};
    model_.history.add(appended.places);
    reportSave(model_, appended.places, wasBegun, changes);
    return std::move(appended.plan);
  }

  Report report() override {
    Report report = found_;
    checkSpace(model_, report);
    return report;
  }

  std::size_t memory() const override {
    return model_.space.memory() + model_.history.memory() + model_.present->ranks.memory() +
           (model_.lastChanges ? model_.lastChanges->second.size() : 0);
  }

 private:
  std::string readOnlyReason_;
  Model model_;
  // What reading found amiss.
  Report found_;
};

Match detect(Inputs& inputs) {
  const BlobPtr content = inputs.glance(std::string(contentFileName));
  if (!content) return Match::none;
  const std::string header = content->read(0, streamHeaderSize);
  if (header == streamHeader(StreamKind::content)) return Match::magic;
  // Other folders may hold a file of that name, but not beside a list of dimensions.
  return header.starts_with(streamMagic) || inputs.glance("d.masterdim") ? Match::traces : Match::none;
}

std::unique_ptr<Document> open(Inputs& inputs, const OpenOptions& options) {
  Reading reading = readSpace(inputs, options.at);
  if (options.at) checkTimestamp(reading, options);
  return std::make_unique<OpenSpace>(std::move(reading), inputs, options);
}

SavePlan pack(Folder& tree, const std::string& /*name*/, Time now) { return packSpace(tree, now); }

SavePlan packText(std::string_view text, const std::string& /*name*/, Time now) {
  return packSpaceText(text, now);
}

std::string_view textSuffix(std::string_view /*name*/) { return ".tsv"; }

void compare(Document& before, Document& after, const DifferenceVisitor& visit) {
  compareCells(OpenSpace::modelOf(before).present->state, OpenSpace::modelOf(after).present->state, visit);
}

constexpr Timestamps ownVersions{
    .countLines =
        [](Document& space, std::size_t index) {
          return countRows(OpenSpace::modelOf(space), static_cast<Version>(index));
        },
    .goBack = [](Document& space, std::size_t index,
                 Time now) { return goBackTo(OpenSpace::modelOf(space), static_cast<Version>(index), now); }};

}  // namespace

const Format& format() {
  static constexpr Format row{.name = "zigzag",
                              .noun = "a ZigZag space",
                              .isFolder = true,
                              .timestamps = &ownVersions,
                              .detect = detect,
                              .open = open,
                              .pack = pack,
                              .packText = packText,
                              .textSuffix = textSuffix,
                              .compare = compare,
                              .comparesAll = true};
  return row;
}

}  // namespace relicfs::zigzag
