// Builds HTML in which a document's text can never be markup. Tags come only from constants of the program,
// and every other way into an Html escapes what it is given.
#pragma once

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
    html_ += ours.text();
    return *this;
  }
  // Text, between tags or in a quoted attribute. A control character other than a tab or a line end shows as
  // its picture, and a byte that is not UTF-8 as U+FFFD.
  Html& text(std::string_view bytes);
  Html& number(std::int64_t value);
  // A relative path as a URL, percent-encoded so that it can name no scheme, query or fragment.
  Html& url(std::string_view path);
  // A JSON string, with its quotes, that cannot end the script element in which it stands.
  Html& json(std::string_view bytes);
  Html& append(const Html& other);
  // A template, with each of its holes filled.
  Html& fill(Markup pattern, std::initializer_list<Filling> fillings);

  void reserve(std::size_t bytes) { html_.reserve(bytes); }
  std::size_t size() const { return html_.size(); }
  std::string take() { return std::move(html_); }

 private:
  std::string html_;
};

}  // namespace relicfs
