// Makes GoldED registries a row of the table of formats: it detects, opens, saves and packs them.
#include <array>
#include <utility>

#include "nodes.h"
#include "reader.h"
#include "relicfs/formats/golded.h"
#include "relicfs/store/path.h"
#include "relicfs/tree/labels/labelled.h"
#include "relicfs/tree/model/copy.h"
#include "relicfs/tree/model/error.h"
#include "views/page.h"
#include "views/text.h"
#include "views/text_edit.h"
#include "vocabulary.h"
#include "writer.h"

namespace relicfs::golded {
namespace {

class Registry final : public Document {
 public:
  Registry(const BlobPtr& source, std::string name)
      : model_(read(source)), page_(makePage(model_, std::move(name))) {}

  FolderPtr root() override { return makeFolder(model_, 0); }
  ValuePtr view(const View& view) override {
    if (&view == &pageView) return page_;
    return &view == &textView ? text_ : nullptr;
  }
  std::shared_ptr<const Vocabulary> vocabulary() override { return makeVocabulary(model_); }
  SavePlan save(Time /*now*/, Changes& /*changes*/) override {
    return {{.deferred = [snapshot = std::make_shared<Model>(model_)] { return write(*snapshot); }}};
  }
  std::vector<std::string> takeRemarks() override { return std::exchange(model_.remarks, {}); }
  std::size_t memory() const override { return model_.memory(); }

  Report report() override {
    std::array<std::uint64_t, 4> byType{};
    std::uint64_t objects = 0;
    std::uint64_t spare = 0;
    for (std::vector<Index> todo{0}; !todo.empty(); ++objects) {
      const Index index = todo.back();
      todo.pop_back();
      const ObjectView object = model_.object(index);
      ++byType.at(static_cast<std::size_t>(object.type) - 1);
      spare += object.spare ? 1 : 0;
      model_.forEachChild(index, [&](Index child) { todo.push_back(child); });
    }
    Report report;
    report.counts = {{"objects", objects},
                     {"numbers", byType[0]},
                     {"strings", byType[1]},
                     {"lists", byType[2]},
                     {"data blocks", byType[3]}};
    if (spare != 0)
      report.oddities.push_back(fmt::format("objects with the tag's unused bit set: {}", spare));
    if (!model_.trailer().empty()) {
      report.oddities.push_back(fmt::format("bytes after the root object: {}", model_.trailer().size()));
    }
    report.identical = write(model_) == model_.source();
    return report;
  }

 private:
  Model model_;
  ValuePtr text_ = makeText(model_);
  ValuePtr page_;
};

Match detect(Inputs& inputs) {
  return inputs.source()->read(0, magic.size()) == magic ? Match::magic : Match::none;
}

std::unique_ptr<Document> open(Inputs& inputs, const OpenOptions& /*options*/) {
  return std::make_unique<Registry>(inputs.source(), baseName(inputs.path()));
}

Model emptyModel() {
  constexpr std::string_view emptyList{"\x18\0\0\0\0\0", 6};
  return read(makeBlob(std::string(magic) += emptyList));
}

SavePlan packText(std::string_view text, const std::string& /*name*/, Time /*now*/) {
  Model model = emptyModel();
  Changes ignored;
  saveText(model, text, ignored);
  return {{.content = {makePiece(write(model))}}};
}

SavePlan pack(Folder& tree, const std::string& /*name*/, Time /*now*/) {
  Model model = emptyModel();
  model.predecessor = "\r";
  copyTree(*withPlainValues(tree, makeVocabulary(model)), makeFolder(model, 0));
  return {{.content = {makePiece(write(model))}}};
}

}  // namespace

const Format& format() {
  static constexpr Format row{.name = "golded",
                              .noun = "a GoldED registry",
                              .detect = detect,
                              .open = open,
                              .pack = pack,
                              .packText = packText};
  return row;
}

}  // namespace relicfs::golded
