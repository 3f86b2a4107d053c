// Shows the whole document as one file that reads as an ordinary source.
#include "../edits/glyphs.h"
#include "../edits/text_edit.h"
#include "lines.h"
#include "relicfs/tree/model/rendered_value.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga {
namespace {

class TextFile final : public RenderedValue {
 public:
  explicit TextFile(Model& model) : model_(model) {}

  NodeId id() const override { return nodeId(Role::wholeText); }
  Traits traits() const override { return {.permanent = true}; }

  Undo write(std::string_view bytes, Changes& changes) override { return applyText(model_, bytes, changes); }

  void screen(std::string_view start) const override { screenText(start); }

 private:
  std::string render() const override { return renderText(model_); }
  std::uint64_t edition() const override { return model_.stamp(); }

  Model& model_;
};

}  // namespace

void screenText(std::string_view start) {
  if (!isAsShown(wholeCharacters(start))) asShown(parseValueStart(start));
}

ValuePtr makeWholeText(Model& model) { return std::make_shared<TextFile>(model); }

}  // namespace relicfs::tioga
