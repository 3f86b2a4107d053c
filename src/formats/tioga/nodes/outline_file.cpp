// Shows the whole document as one file, its outline.
#include <atomic>

#include "../edits/outline_edit.h"
#include "../styles.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/limits.h"
#include "relicfs/tree/text.h"

namespace relicfs::tioga {
namespace {

constexpr std::size_t deepestLevel = limits::depth - 1;

// The text as it would be shown again: accents composed, and each character in its one form.
std::string normalized(std::string text, char delimiter) {
  const Codes codes = encode(text, delimiter);
  if (isAscii(text)) return text;
  text.clear();
  for (const char32_t code : codes) appendUtf8(text, toUnicode(code, delimiter));
  return text;
}

class OutlineFile final : public Value {
 public:
  explicit OutlineFile(Model& model) : model_(model) {}
  OutlineFile(const OutlineFile&) = delete;
  OutlineFile& operator=(const OutlineFile&) = delete;
  ~OutlineFile() override { hold({}); }

  NodeId id() const override { return nodeId(Role::outline); }
  Traits traits() const override { return {.permanent = true}; }

  std::string read() const override {
    std::string buffer;
    if (const auto bare = model_.bareNode()) return std::string(model_.text(*bare, buffer));
    std::string text;
    text.reserve(size_ ? *size_ : model_.parsed().bytes.size());
    model_.walk([&](Index index, std::size_t depth, bool hasChildren) {
      if (depth != 0) appendOutlineItem(text, depth - 1, model_.text(index, buffer), hasChildren);
    });
    return text;
  }

  std::uint64_t size() const override {
    if (stamp_ == model_.stamp() && size_) return *size_;
    // A search asks for the sizes in a folder, and then reads each file.
    render();
    if (held > mostHeld) hold({});
    return *size_;
  }

  std::string readPart(std::uint64_t offset, std::size_t length) const override {
    if (stamp_ != model_.stamp() || text_.empty()) render();
    if (offset == 0 && length >= text_.size()) return hold({});
    std::string part(clip(text_, offset, length));
    if (offset + length >= text_.size()) hold({});
    return part;
  }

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
  // The bytes that all outlines hold for a read that is likely to come.
  static inline std::atomic<std::size_t> held = 0;
  static constexpr std::size_t mostHeld = 16 * limits::mebibyte;

  void render() const {
    hold(read());
    stamp_ = model_.stamp();
    size_ = text_.size();
  }

  // Returns what it held before.
  std::string hold(std::string text) const {
    held += text.size() - text_.size();
    text_.swap(text);
    return text;
  }

  Model& model_;
  mutable Model::Stamp stamp_ = 0;
  mutable std::optional<std::size_t> size_;
  mutable std::string text_;
};

}  // namespace

ValuePtr makeOutline(Model& model) { return std::make_shared<OutlineFile>(model); }

}  // namespace relicfs::tioga
