#include "labels.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "relicfs/tree/position.h"

namespace relicfs::aqua {
namespace {

// In the order of Type, except that links stand in the place of dictionaries, which have no suffix.
constexpr std::array<std::string_view, 13> allSuffixes{".nil",  ".bool",  ".int",   ".long", ".float",
                                                       ".date", ".atom",  ".txt",   ".bin",  linkSuffix,
                                                       ".list", ".array", ".stream"};
static_assert(allSuffixes[static_cast<std::size_t>(Type::dictionary)] == linkSuffix);

// What KeyNamer puts before the number of a repeated or overlong key.
constexpr std::string_view numberMark = "%~";

}  // namespace

Suffixes suffixes() { return allSuffixes; }

std::string_view suffixOf(Type type) {
  return type == Type::dictionary ? std::string_view() : allSuffixes[static_cast<std::size_t>(type)];
}

Label::Label(std::string_view name) {
  const TypedName split = splitSuffix(name, allSuffixes);
  stem = split.stem;
  if (split.suffix.empty()) {
    type = Type::dictionary;
  } else if (split.suffix != linkSuffix) {
    type = static_cast<Type>(std::ranges::find(allSuffixes, split.suffix) - allSuffixes.begin());
  }
}

std::optional<KeyName> parseKeyName(std::string_view stem) {
  const std::size_t mark = stem.rfind(numberMark);
  auto key = decodeKey(stem.substr(0, mark));
  if (!key) return std::nullopt;
  if (mark == std::string_view::npos) return KeyName{std::move(*key)};
  const std::string_view digits = stem.substr(mark + numberMark.size());
  std::uint32_t number = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
  if (error != std::errc() || end != digits.data() + digits.size()) return std::nullopt;
  if (digits.starts_with('0')) return KeyName{std::move(*key), true};
  if (number < 2) return std::nullopt;
  std::string next = encodeKey(*key, allSuffixes);
  if (number > 2) next += std::string(numberMark) + std::to_string(number - 1);
  return KeyName{std::move(*key), false, std::move(next)};
}

std::string canonicalStem(std::string_view stem) {
  const std::size_t mark = std::min(stem.rfind(numberMark), stem.size());
  const auto key = stem.substr(mark).starts_with("%~0") ? std::nullopt : decodeKey(stem.substr(0, mark));
  return key ? encodeKey(*key, allSuffixes).append(stem.substr(mark)) : std::string(stem);
}

bool isCellStem(std::string_view stem) {
  const auto split = splitPosition(stem);
  return split && (split->rest.empty() || split->rest.starts_with('-'));
}

}  // namespace relicfs::aqua
