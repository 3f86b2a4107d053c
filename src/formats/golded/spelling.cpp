#include "spelling.h"

#include <algorithm>
#include <array>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/names.h"
#include "relicfs/tree/text/integer.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::golded {
namespace {

constexpr std::array<std::string_view, 3> valueSuffixes{".int", ".txt", ".bin"};
constexpr std::array<Type, 3> valueTypes{Type::number, Type::string, Type::data};

std::string_view suffixOf(Type type) {
  for (std::size_t i = 0; i < valueTypes.size(); ++i) {
    if (valueTypes[i] == type) return valueSuffixes[i];
  }
  return {};
}

Type typeOf(std::string_view suffix) {
  for (std::size_t i = 0; i < valueSuffixes.size(); ++i) {
    if (valueSuffixes[i] == suffix) return valueTypes[i];
  }
  return Type::list;
}

std::string toStoredString(std::string_view text) {
  std::string bytes = toLatin1(text);
  if (const std::size_t at = bytes.find('\0'); at != std::string::npos) {
    throw Refused("character {} is U+0000, which ends a GoldED string; a .bin file can hold it", at + 1);
  }
  return bytes;
}

}  // namespace

std::optional<Label> parseLabel(std::string_view name) {
  const auto [stem, suffix] = splitSuffix(name, valueSuffixes);
  const auto split = splitPosition(stem);
  if (!split || !split->rest.starts_with('-')) return std::nullopt;
  const std::string_view digits = split->rest.substr(1, split->rest.find('-', 1) - 1);
  return isNumeric(digits) ? std::optional(Label{digits, typeOf(suffix)}) : std::nullopt;
}

std::string labelOf(const ObjectView& object) {
  std::string label = '-' + std::to_string(object.id);
  return object.name ? label += hint(*object.name) : label += suffixOf(object.type);
}

std::string valueFileName(Type type) { return std::string("value") += suffixOf(type); }

std::optional<Type> parseValueFileName(std::string_view name) {
  const auto [stem, suffix] = splitSuffix(name, valueSuffixes);
  return stem == "value" && !suffix.empty() ? std::optional(typeOf(suffix)) : std::nullopt;
}

std::string showPayload(Type type, std::string_view value) {
  if (type == Type::string) return showValue(fromLatin1(value));
  if (type != Type::number) return std::string(value);
  return showInteger(loadNumber(value));
}

std::string parsePayload(Type type, std::string_view bytes, std::string_view old) {
  if (type == Type::string) return toStoredString(parseValue(bytes, fromLatin1(old)));
  if (type != Type::number) return std::string(bytes);
  std::string value;
  appendNumber(value, static_cast<std::uint32_t>(numbers.parse(bytes)));
  return value;
}

void screenPayload(Type type, std::string_view start, std::string_view old) {
  if (type == Type::string) toStoredString(parseValueStart(start, old));
  if (type == Type::number) numbers.screen(start);
}

}  // namespace relicfs::golded
