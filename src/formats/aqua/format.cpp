// Makes AqUa SimpleData a row of the table of formats: it detects, opens, saves and packs such files.
#include <utility>

#include "bytes/envelope.h"
#include "bytes/reader.h"
#include "bytes/writer.h"
#include "census.h"
#include "edits/sharing.h"
#include "nodes/nodes.h"
#include "nodes/vocabulary.h"
#include "pack.h"
#include "relicfs/formats/aqua.h"
#include "relicfs/store/path.h"
#include "views/page.h"
#include "views/text.h"

namespace relicfs::aqua {
namespace {

class Graph final : public Document {
 public:
  Graph(BlobPtr source, std::string name)
      : model_(read(std::move(source))), page_(makePage(model_, std::move(name))) {
    houseHiddenObjects(model_);
  }

  FolderPtr root() override { return makeFolder(model_, top); }
  std::shared_ptr<const Vocabulary> vocabulary() override { return makeVocabulary(model_); }
  ValuePtr view(const View& view) override {
    if (&view == &pageView) return page_;
    return &view == &textView ? text_ : nullptr;
  }
  SavePlan save(Time /*now*/, Changes& /*changes*/) override {
    return {{.deferred = [writer = writer_, snapshot = std::make_shared<Model>(model_)] {
      return writer->write(*snapshot);
    }}};
  }
  std::vector<std::string> takeRemarks() override {
    if (auto remark = writer_->takeRemark()) model_.remarks.push_back(std::move(*remark));
    return std::exchange(model_.remarks, {});
  }
  std::size_t memory() const override { return model_.memory(); }

  Report report() override {
    Report report = takeCensus(model_.source());
    report.identical = writer_->write(model_) == model_.source().bytes;
    return report;
  }

 private:
  Model model_;
  std::shared_ptr<Writer> writer_ = std::make_shared<Writer>(model_);
  ValuePtr text_ = makeText(model_);
  ValuePtr page_;
};

Match detect(Inputs& inputs) { return matchHeader(inputs.source()->read(0, headerSize)); }

std::unique_ptr<Document> open(Inputs& inputs, const OpenOptions& /*options*/) {
  return std::make_unique<Graph>(inputs.source(), baseName(inputs.path()));
}

SavePlan pack(Folder& tree, const std::string& /*name*/, Time /*now*/) {
  return {{.content = {makePiece(packTree(tree))}}};
}

SavePlan packText(std::string_view text, const std::string& /*name*/, Time /*now*/) {
  return {{.content = {makePiece(packGraphText(text))}}};
}

}  // namespace

const Format& format() {
  static constexpr Format row{.name = "aqua",
                              .noun = "AqUa SimpleData",
                              .detect = detect,
                              .open = open,
                              .pack = pack,
                              .packText = packText};
  return row;
}

}  // namespace relicfs::aqua
