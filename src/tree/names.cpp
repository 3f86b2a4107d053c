#include "relicfs/tree/names.h"

#include <fmt/core.h>

#include <charconv>

#include "relicfs/tree/text.h"

namespace relicfs {
namespace {

constexpr std::size_t longestHint = 25;
// Leaves room in a name for %~, a number, a suffix and what an editor adds for its side files.
constexpr std::size_t longestStem = 200;

bool isLetterOrDigit(char c) { return (c >= '0' && c <= '9') || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z'); }

bool isControlSequence(std::string_view sequence) {
  const auto first = static_cast<unsigned char>(sequence[0]);
  return first < 0x20 || first == 0x7F || (first == 0xC2 && static_cast<unsigned char>(sequence[1]) < 0xA0);
}

// The longest start of an encoded key that ends between characters and between escapes.
std::string_view shortenStem(std::string_view stem) {
  std::size_t end = 0;
  while (end < longestStem - 4) end += stem[end] == '%' ? 3 : sequenceLength(stem.substr(end));
  return stem.substr(0, end);
}

}  // namespace

TypedName splitSuffix(std::string_view name, Suffixes suffixes) {
  for (const std::string_view suffix : suffixes) {
    if (name.ends_with(suffix)) return {name.substr(0, name.size() - suffix.size()), suffix};
  }
  return {name, {}};
}

std::string hint(std::string_view text) {
  text = text.substr(0, 8 * longestHint);
  std::string words;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::size_t start = at;
    while (at < text.size() && isLetterOrDigit(text[at])) ++at;
    if (at == start) continue;
    if (!words.empty() && words.size() + 1 + at - start > longestHint) break;
    words += '-';
    words += text.substr(start, std::min(at - start, longestHint - 1));
  }
  return words;
}

std::string encodeKey(std::string_view key, Suffixes suffixes) {
  if (key.empty()) return "%";
  const std::size_t suffixDot = splitSuffix(key, suffixes).stem.size();
  std::string name;
  for (std::size_t at = 0; at < key.size();) {
    const std::size_t length = sequenceLength(key.substr(at));
    const char c = key[at];
    if (length == 0 || isControlSequence(key.substr(at, length)) || c == '%' || c == '/' || at == suffixDot ||
        (at == 0 && (c == '.' || c == '@'))) {
      name += fmt::format("%{:02X}", static_cast<unsigned char>(c));
      ++at;
    } else {
      name += key.substr(at, length);
      at += length;
    }
  }
  return name;
}

std::optional<std::string> decodeKey(std::string_view stem) {
  if (stem == "%") return "";
  if (stem.empty() || stem[0] == '.' || stem[0] == '@' || stem.find("%~") != std::string_view::npos) {
    return std::nullopt;
  }
  std::string key;
  for (std::size_t at = 0; at < stem.size(); ++at) {
    unsigned char byte = 0;
    const char* digits = stem.data() + at + 1;
    const bool isEscape = stem[at] == '%' && at + 2 < stem.size() &&
                          std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    key += isEscape ? static_cast<char>(byte) : stem[at];
    if (isEscape) at += 2;
  }
  return key;
}

std::string KeyNamer::stem(std::string_view key) {
  std::string name = encodeKey(key, suffixes_);
  const bool tooLong = name.size() > longestStem;
  if (tooLong) name.resize(shortenStem(name).size());
  const std::size_t use = ++uses_[name + (tooLong ? "/" : "")];
  if (tooLong) return fmt::format("{}%~0{}", name, use);
  return use == 1 ? name : fmt::format("{}%~{}", name, use);
}

}  // namespace relicfs
