#include "relicfs/tree/names/names.h"

#include <fmt/core.h>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/text/text.h"

namespace relicfs {
namespace {

constexpr std::size_t longestHint = 25;
// Leaves room in a name for %~, a number, a suffix and what an editor adds for its side files.
constexpr std::size_t longestStem = 200;
constexpr std::string_view useMark = "%~";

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

void requireShortEnough(std::string_view name) {
  if (name.size() > limits::nameLength)
    throw Error(ENAMETOOLONG, "a name has at most {} bytes", limits::nameLength);
}

std::string hint(std::string_view text) {
  text = text.substr(0, 8 * longestHint);
  std::string words;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::size_t start = at;
    while (at < text.size() && isAsciiLetterOrDigit(text[at])) ++at;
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
  if (stem.empty() || stem[0] == '.' || stem[0] == '@' || stem.find(useMark) != std::string_view::npos) {
    return std::nullopt;
  }
  std::string key;
  for (std::size_t at = 0; at < stem.size(); ++at) {
    const auto byte = stem[at] == '%' && at + 2 < stem.size()
                          ? parseDigits<unsigned char>(stem.substr(at + 1, 2), 16)
                          : std::nullopt;
    key += byte ? static_cast<char>(*byte) : stem[at];
    if (byte) at += 2;
  }
  return key;
}

NumberedStem splitUse(std::string_view stem) {
  const std::size_t mark = stem.rfind(useMark);
  if (mark == std::string_view::npos) return {stem};
  const std::string_view digits = stem.substr(mark + useMark.size());
  const std::size_t use = parseDigits<std::uint32_t>(digits).value_or(0);
  const bool overlong = digits.starts_with('0');
  return use < (overlong ? 1U : 2U) ? NumberedStem{stem} : NumberedStem{stem.substr(0, mark), use, overlong};
}

std::string joinUse(const NumberedStem& stem) {
  if (stem.use == 1 && !stem.overlong) return std::string(stem.plain);
  return fmt::format("{}{}{}{}", stem.plain, useMark, stem.overlong ? "0" : "", stem.use);
}

std::string KeyNamer::stem(std::string_view key) {
  std::string name = encodeKey(key, suffixes_);
  const bool tooLong = name.size() > longestStem;
  if (tooLong) name.resize(shortenStem(name).size());
  const std::size_t use = ++uses_[name + (tooLong ? "/" : "")];
  return joinUse({name, use, tooLong});
}

}  // namespace relicfs
