// Builds HTML in which a document's text can never be markup. Tags come only from constants of the program,
// and every other way into an Html escapes what it is given.
#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>

namespace relicfs {

// HTML, CSS or JavaScript of our own. It can be made only while compiling, so no input can become one.
class Markup {
 public:
  consteval Markup(const char* constant) : text_(constant) {}

  constexpr std::string_view text() const { return text_; }

 private:
  std::string_view text_;
};

class Html {
 public:
  // What stands for `{{name}}` in a template.
  struct Filling {
    std::string_view name;
    const Html& content;
  };

  Html& markup(Markup ours) {
    put(ours.text());
    return *this;
  }
  // Text, between tags or in a quoted attribute. A control character other than a tab or a line end shows as
  // its picture, and a byte that is not UTF-8 as U+FFFD.
  Html& text(std::string_view bytes);
  Html& number(std::int64_t value);
  // With at most that many significant digits.
  Html& decimal(double value, int digits = 4);
  // 0xRRGGBB as `#rrggbb`.
  Html& colour(std::uint32_t rgb);
  // A relative path as a URL, percent-encoded so that it can name no scheme, query or fragment.
  Html& url(std::string_view path);
  // A JSON string, with its quotes, that cannot end the script element in which it stands.
  Html& json(std::string_view bytes);
  Html& append(const Html& other);
  // A template, with each of its holes filled.
  Html& fill(Markup pattern, std::initializer_list<Filling> fillings);

  void reserve(std::size_t bytes) { room_.resize(std::max(bytes, room_.size())); }
  std::size_t size() const { return size_; }
  std::string take();

 private:
  // A page is millions of short pieces, and std::string would make a call for each.
  void put(std::string_view piece) {
    if (piece.size() > room_.size() - size_) reserve(2 * size_ + piece.size());
    std::copy_n(piece.data(), piece.size(), room_.data() + size_);
    size_ += piece.size();
  }
  // Copies `bytes`, and gives `escape` each ASCII character that could mean something else.
  template <typename Escape>
  void putEscaping(std::string_view bytes, Escape escape);

  // The HTML is its first `size_` bytes.
  std::string room_;
  std::size_t size_ = 0;
};

}  // namespace relicfs
