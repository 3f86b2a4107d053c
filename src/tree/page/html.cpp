#include "relicfs/tree/page/html.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <stdexcept>
#include <utility>

#include "relicfs/tree/text/text.h"

namespace relicfs {
namespace {

// The bytes that stand for themselves in text, in an attribute and in a JSON string alike.
constexpr auto harmlessBytes = [] {
  std::array<bool, 256> table{};
  for (std::size_t byte = ' '; byte <= '~'; ++byte) table[byte] = true;
  for (const char special : std::string_view("<>&\"'\\")) table[special] = false;
  return table;
}();

std::string_view entityOf(char c) {
  switch (c) {
    case '<':
      return "&lt;";
    case '>':
      return "&gt;";
    case '&':
      return "&amp;";
    case '"':
      return "&quot;";
    case '\'':
      return "&#39;";
    default:
      return {};
  }
}

}  // namespace

template <typename Escape>
void Html::putEscaping(std::string_view bytes, Escape escape) {
  while (true) {
    std::size_t plain = 0;
    while (plain < bytes.size() && harmlessBytes[static_cast<unsigned char>(bytes[plain])]) ++plain;
    put(bytes.substr(0, plain));
    bytes.remove_prefix(plain);
    if (bytes.empty()) return;
    std::size_t length = 1;
    if (static_cast<unsigned char>(bytes[0]) < 0x80) {
      escape(bytes[0]);
    } else {
      length = sequenceLength(bytes);
      put(length == 0 ? "\uFFFD" : bytes.substr(0, length));
    }
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
}

Html& Html::text(std::string_view bytes) {
  putEscaping(bytes, [&](char c) {
    if (const std::string_view entity = entityOf(c); !entity.empty()) {
      put(entity);
    } else if (c == '\t' || c == '\n' || c == '\r' || c == '\\') {
      put({&c, 1});
    } else {
      std::string picture;
      appendUtf8(picture, c == '\x7F' ? U'␡' : U'␀' + static_cast<char32_t>(c));
      put(picture);
    }
  });
  return *this;
}

Html& Html::number(std::int64_t value) {
  const fmt::format_int digits(value);
  put({digits.data(), digits.size()});
  return *this;
}

Html& Html::decimal(double value, int digits) {
  std::array<char, 32> room{};
  const char* end = std::to_chars(room.begin(), room.end(), value, std::chars_format::general, digits).ptr;
  put({room.data(), end});
  return *this;
}

Html& Html::colour(std::uint32_t rgb) {
  put(fmt::format("#{:06x}", rgb));
  return *this;
}

Html& Html::url(std::string_view path) {
  constexpr std::string_view kept = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._~/";
  // Two slashes at the start would name a host.
  if (path.starts_with('/')) put(".");
  for (const char c : path) {
    if (kept.find(c) != std::string_view::npos) {
      put({&c, 1});
    } else {
      put(fmt::format("%{:02X}", static_cast<unsigned char>(c)));
    }
  }
  return *this;
}

Html& Html::json(std::string_view bytes) {
  put("\"");
  putEscaping(bytes, [&](char c) { put(fmt::format("\\u{:04x}", int{c})); });
  put("\"");
  return *this;
}

Html& Html::append(const Html& other) {
  put({other.room_.data(), other.size_});
  return *this;
}

Html& Html::fill(Markup pattern, std::initializer_list<Filling> fillings) {
  std::string_view rest = pattern.text();
  std::size_t total = size_ + rest.size();
  for (const Filling& filling : fillings) total += filling.content.size();
  reserve(total);
  for (std::size_t start = 0; (start = rest.find("{{")) != std::string_view::npos;) {
    const std::size_t end = rest.find("}}", start);
    const auto* filling =
        std::ranges::find(fillings, rest.substr(start + 2, end - start - 2), &Filling::name);
    if (filling == fillings.end()) throw std::logic_error("a page's template has a hole that nothing fills");
    put(rest.substr(0, start));
    append(filling->content);
    rest.remove_prefix(end + 2);
  }
  put(rest);
  return *this;
}

std::string Html::take() {
  room_.resize(std::exchange(size_, 0));
  return std::exchange(room_, {});
}

}  // namespace relicfs
