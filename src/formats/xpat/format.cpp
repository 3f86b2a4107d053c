// Makes XPAT a row of the table of formats: it detects, opens and saves dictionaries and bare region files.
#include "bytes/writer.h"
#include "comparison.h"
#include "indexes.h"
#include "loading/loader.h"
#include "loading/neighbours.h"
#include "nodes/nodes.h"
#include "nodes/vocabulary.h"
#include "pack.h"
#include "relicfs/formats/xpat.h"
#include "relicfs/store/path.h"
#include "survey.h"

namespace relicfs::xpat {
namespace {

class DatabaseDocument final : public Document {
 public:
  DatabaseDocument(Inputs& inputs, const OpenOptions& options) { load(database_, inputs, options); }

  FolderPtr root() override { return makeTop(database_); }
  std::shared_ptr<const Vocabulary> vocabulary() override { return makeVocabulary(database_); }
  ValuePtr view(const View& view) override {
    if (!database_.text) return nullptr;
    if (&view == &pageView) return makePage(database_);
    return &view == &textView ? makeTextFile(database_, Role::textView) : nullptr;
  }
  SavePlan save(Time now, Changes& /*changes*/) override {
    for (const std::string& line : partingAdvice(parentPath(database_.path))) database_.remarkOnce(line);
    return writer_.save(now);
  }
  std::vector<std::string> partingAdvice(const std::string& savedIn) const override {
    return adviceAfterEdits(database_, savedIn);
  }
  std::vector<std::string> adviceAfterNewText(const std::string& savedIn) const override {
    return adviceAfterEdits(database_, savedIn, true);
  }
  std::string readOnlyReason() const override {
    return std::string(database_.dictionary ? "" : database_.lockOf(0));
  }
  std::vector<std::string> takeRemarks() override { return database_.takeRemarks(); }
  std::size_t memory() const override { return database_.memory(); }

  Report report() override {
    Report report = survey(database_);
    report.identical = writer_.reproducesSource();
    return report;
  }

  static void compare(Document& before, Document& after, const DifferenceVisitor& visit) {
    compareSets(dynamic_cast<DatabaseDocument&>(before).database_,
                dynamic_cast<DatabaseDocument&>(after).database_, visit);
  }

 private:
  Database database_;
  Writer writer_{database_};
};

Match detect(Inputs& inputs) {
  const BlobPtr source = inputs.source();
  const Match header = matchHeader(source->read(0, 32));
  return header == Match::none && looksLikeDictionary(*source) ? Match::magic : header;
}

std::unique_ptr<Document> open(Inputs& inputs, const OpenOptions& options) {
  return std::make_unique<DatabaseDocument>(inputs, options);
}

}  // namespace

const Format& format() {
  static constexpr Format row{.name = "xpat",
                              .noun = "an XPAT database",
                              .detect = detect,
                              .open = open,
                              .pack = pack,
                              .packText = packText,
                              .textFile = "text",
                              .compare = DatabaseDocument::compare};
  return row;
}

}  // namespace relicfs::xpat
