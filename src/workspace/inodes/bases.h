// A base is the text that a value had when somebody opened it. What they save is a difference from that.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "../documents/documents.h"

namespace relicfs {

using SharedBytes = std::shared_ptr<const std::string>;

// A value up to this size is copied while it is open, so that it outlives a removal from elsewhere.
constexpr std::size_t smallValue = std::size_t{1} << 20;

// What a value shows now. It is read at most once, and only if that is needed.
class PresentText {
 public:
  PresentText(const OpenDocument& document, const Value& value) : document_(document), value_(value) {}

  const OpenDocument& document() const { return document_; }
  const std::string& bytes() { return bytes_ ? *bytes_ : bytes_.emplace(value_.read()); }

 private:
  const OpenDocument& document_;
  const Value& value_;
  std::optional<std::string> bytes_;
};

class Base {
 public:
  // `shownAs` is the fingerprint of the value's text, if that stood for `text` and was spelled differently.
  explicit Base(SharedBytes text, std::optional<std::uint64_t> shownAs = std::nullopt)
      : text_(std::move(text)), shownAs_(shownAs) {}
  // The text of a large value, which is left in its document until that is about to change.
  Base(OpenDocument& document, std::string path)
      : document_(document.shared_from_this()), path_(std::move(path)), reloads_(document.reloads()) {}

  // Null if it is still in its document, or has been lost with that.
  const SharedBytes& text() const { return text_; }
  // Whether the value is as it was.
  bool matches(PresentText& present) const;
  // Its document has changed, and no copy was taken.
  void noteLost() { document_ = nullptr; }

 private:
  friend class Bases;

  bool isIn(const OpenDocument& document) const {
    return document_.get() == &document && document.reloads() == reloads_;
  }

  SharedBytes text_;
  std::optional<std::uint64_t> shownAs_;
  DocumentPtr document_;
  std::string path_;
  std::uint64_t reloads_ = 0;
};

using BasePtr = std::shared_ptr<Base>;

// Makes bases, and copies the large ones just in time. Most are never copied, since most texts are closed
// again before anything else is edited.
class Bases {
 public:
  // `path` leads to the value from the top of its document.
  BasePtr of(OpenDocument& document, const Value& value, std::string path);
  // Call it before every edit. `except` is the base of that edit itself, or null.
  void copyOutOf(OpenDocument& document, const Base* except);

 private:
  std::vector<std::weak_ptr<Base>> uncopied_;
};

}  // namespace relicfs
