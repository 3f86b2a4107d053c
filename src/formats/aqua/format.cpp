#include <utility>

#include "census.h"
#include "envelope.h"
#include "nodes.h"
#include "pack.h"
#include "reader.h"
#include "relicfs/formats/aqua.h"
#include "sharing.h"
#include "writer.h"

namespace relicfs::aqua {
namespace {

class Graph final : public Document {
 public:
  explicit Graph(BlobPtr source) : model_(read(std::move(source))), numbering_(model_.source()) {
    houseHiddenObjects(model_);
  }

  FolderPtr root() override { return makeFolder(model_, top); }
  SavePlan save(Time /*now*/, Changes& /*changes*/) override {
    return {{.content = {makePiece(write(model_, numbering_))}}};
  }
  std::vector<std::string> takeRemarks() override { return std::exchange(model_.remarks, {}); }
  std::size_t memory() const override { return model_.memory(); }

  Report report() override {
    Report report = takeCensus(model_.source());
    report.identical = write(model_, numbering_) == model_.source().bytes;
    return report;
  }

 private:
  Model model_;
  Numbering numbering_;
};

Match detect(Inputs& inputs) { return matchHeader(inputs.source()->read(0, headerSize)); }

std::unique_ptr<Document> open(Inputs& inputs, const OpenOptions& /*options*/) {
  return std::make_unique<Graph>(inputs.source());
}

SavePlan pack(Folder& tree, const std::string& /*name*/) {
  return {{.content = {makePiece(packTree(tree))}}};
}

}  // namespace

const Format& format() {
  static constexpr Format row{.name = "aqua", .detect = detect, .open = open, .pack = pack};
  return row;
}

}  // namespace relicfs::aqua
