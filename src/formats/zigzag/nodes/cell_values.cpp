// Shows a cell's `text` and `span` as files, and takes what is saved to them.
#include "../bytes/encoding.h"
#include "../edits/operations.h"
#include "nodes.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

class TextValue final : public InView<Value> {
 public:
  TextValue(ViewPtr view, Cell cell) : InView(std::move(view)), cell_(cell) {}

  NodeId id() const override { return state().id(Role::text, cell_); }
  Traits traits() const override { return {.readOnly = state().isPast(), .permanent = true}; }
  std::optional<Time> modified() const override { return state().textModified(cell_); }

  std::string read() const override { return file(); }
  std::uint64_t size() const override { return file().size(); }
  std::string readPart(std::uint64_t offset, std::size_t length) const override {
    return std::string(clip(file(), offset, length));
  }

  Undo write(std::string_view bytes, Changes& changes) override {
    Edit edit(model());
    edit.setText(cell_, parseValue(bytes, text()));
    return edit.commit(changes);
  }

 private:
  std::string text() const { return space().textOf(state().get(contentSlot, cell_)); }

  const std::string& file() const {
    const Content content = state().get(contentSlot, cell_);
    if (model().lastText.first != content) model().lastText = {content, showValue(text())};
    return model().lastText.second;
  }

  Cell cell_;
};

class SpanValue final : public InView<Value> {
 public:
  SpanValue(ViewPtr view, Cell cell) : InView(std::move(view)), cell_(cell) {}

  NodeId id() const override { return state().id(Role::span, cell_); }
  std::optional<Time> modified() const override { return state().textModified(cell_); }

  std::string read() const override {
    const auto span = space().spanOf(state().get(contentSlot, cell_));
    return span ? showValue(showSpan(*span)) : std::string();
  }

  Undo write(std::string_view bytes, Changes& changes) override {
    // A span that lies outside its scroll can still be saved as it is.
    if (!bytes.empty() && bytes == read()) return {};
    Edit edit(model());
    setSpan(edit, cell_, parseSpanFile(space(), bytes));
    return edit.commit(changes);
  }

 private:
  Cell cell_;
};

}  // namespace

NodePtr makeText(ViewPtr view, Cell cell) { return std::make_shared<TextValue>(std::move(view), cell); }

NodePtr makeSpan(ViewPtr view, Cell cell) { return std::make_shared<SpanValue>(std::move(view), cell); }

void screenText(std::string_view start, std::string_view old) {
  const std::string text = parseValueStart(start, old);
  // A span may show more than a cell can hold, and saving that again changes nothing.
  if (text.size() > longestString / 2 && !old.starts_with(text)) storeText(text);
}

}  // namespace relicfs::zigzag
