// Shows the whole document as one file, its outline.
#include "../edits/outline_edit.h"
#include "../edits/reshape.h"
#include "../styles.h"
#include "relicfs/tree/model/rendered_value.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga {
namespace {

// The text as it would be shown again: accents composed, and each character in its one form.
std::string normalized(std::string text, char delimiter) {
  const Codes codes = encode(text, delimiter);
  if (isAscii(text)) return text;
  text.clear();
  for (const char32_t code : codes) appendUtf8(text, toUnicode(code, delimiter));
  return text;
}

class OutlineFile final : public RenderedValue {
 public:
  explicit OutlineFile(Model& model) : model_(model) {}

  NodeId id() const override { return nodeId(Role::outline); }
  Traits traits() const override { return {.permanent = true}; }

  Undo write(std::string_view bytes, Changes& changes) override {
    const std::string text = normalized(parseText(bytes), model_.delimiter());
    const auto bare = model_.bareNode();
    if (!bare) return applyOutline(model_, parseOutline(text, deepestLevel), changes);
    return makeField(model_, *bare, Role::text)->write(text + '\n', changes);
  }

  void screen(std::string_view start) const override {
    encode(parseValueStart(start), model_.delimiter());
    if (!model_.bareNode()) parseOutline(parseCompleteLines(start), deepestLevel);
  }

 private:
  std::string render() const override {
    std::string buffer;
    if (const auto bare = model_.bareNode()) return std::string(model_.text(*bare, buffer));
    std::string text;
    text.reserve(model_.parsed().bytes.size());
    model_.walk([&](Index index, std::size_t depth, bool hasChildren) {
      if (depth != 0) appendOutlineItem(text, depth - 1, model_.text(index, buffer), hasChildren);
    });
    return text;
  }

  std::uint64_t edition() const override { return model_.stamp(); }

  Model& model_;
};

}  // namespace

ValuePtr makeOutline(Model& model) { return std::make_shared<OutlineFile>(model); }

}  // namespace relicfs::tioga
