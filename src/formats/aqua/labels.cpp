#include "labels.h"

#include <algorithm>
#include <array>

namespace relicfs::aqua {
namespace {

// In the order of Type, except that links stand in the place of dictionaries, which have no suffix.
constexpr std::array<std::string_view, 13> allSuffixes{".nil",  ".bool",  ".int",   ".long", ".float",
                                                       ".date", ".atom",  ".txt",   ".bin",  linkSuffix,
                                                       ".list", ".array", ".stream"};
static_assert(allSuffixes[static_cast<std::size_t>(Type::dictionary)] == linkSuffix);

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
  const NumberedStem split = splitUse(stem);
  auto key = decodeKey(split.plain);
  if (!key) return std::nullopt;
  if (split.overlong || split.use == 1) return KeyName{std::move(*key), split.overlong};
  std::string next = joinUse({encodeKey(*key, allSuffixes), split.use - 1});
  return KeyName{std::move(*key), false, std::move(next)};
}

std::string canonicalStem(std::string_view stem) {
  const NumberedStem split = splitUse(stem);
  const auto key = split.overlong ? std::nullopt : decodeKey(split.plain);
  return key ? joinUse({encodeKey(*key, allSuffixes), split.use}) : std::string(stem);
}

}  // namespace relicfs::aqua
