#include "relicfs/tree/labels/labelled.h"

#include "labelled_nodes.h"

namespace relicfs {
namespace {

class LabelledDocument final : public Document {
 public:
  explicit LabelledDocument(std::unique_ptr<Document> plain) : plain_(std::move(plain)) {}

  FolderPtr root() override { return makeLabelledTop(labelling_); }
  FolderPtr annex() override { return makeLabelledAnnex(labelling_); }
  std::size_t memory() const override { return plain_->memory() + labelling_.names.memory(); }

  ValuePtr view(const View& view) override { return plain_->view(view); }
  SavePlan save(Time now, Changes& changes) override { return plain_->save(now, changes); }
  Report report() override { return plain_->report(); }
  std::string readOnlyReason() const override { return plain_->readOnlyReason(); }
  std::vector<std::string> takeRemarks() override { return plain_->takeRemarks(); }
  std::vector<std::string> partingAdvice(const std::string& savedIn) const override {
    return plain_->partingAdvice(savedIn);
  }
  std::vector<std::string> adviceAfterNewText(const std::string& savedIn) const override {
    return plain_->adviceAfterNewText(savedIn);
  }
  std::vector<Timestamp> timestamps() const override { return plain_->timestamps(); }

 private:
  std::unique_ptr<Document> plain_;
  Labelling labelling_{*plain_};
};

}  // namespace

std::unique_ptr<Document> withLabels(std::unique_ptr<Document> plain) {
  return std::make_unique<LabelledDocument>(std::move(plain));
}

}  // namespace relicfs
