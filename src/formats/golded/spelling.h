// Converts between objects and the names and texts that show them.
#pragma once

#include "model.h"
#include "relicfs/tree/text/integer.h"

namespace relicfs::golded {

constexpr IntegerRange ids{0, greatestId};
// Real files do not settle whether numbers are signed, so both forms are taken.
constexpr IntegerRange numbers{INT32_MIN, UINT32_MAX};

// What an entry's name says after its position.
struct Label {
  // The digits of the id, which may be out of range.
  std::string_view digits;
  // A name without a suffix is a folder's, and reads as a list.
  Type type;

  // Throws Refused.
  std::uint16_t id() const { return static_cast<std::uint16_t>(ids.parseWord(digits)); }
};

// None if the name is not a position, an id, perhaps a hint, and perhaps a suffix.
std::optional<Label> parseLabel(std::string_view name);
// The part of an object's name after its position.
std::string labelOf(const ObjectView& object);

// The name of the file that holds a value inside its folder.
std::string valueFileName(Type type);
std::optional<Type> parseValueFileName(std::string_view name);

std::string showPayload(Type type, std::string_view value);
// The value that a saved file means, in place of `old`. Throws Refused.
std::string parsePayload(Type type, std::string_view bytes, std::string_view old = {});
// Throws Refused if no file that starts like this is such a value. `old` is the text that it replaces, as
// shown.
void screenPayload(Type type, std::string_view start, std::string_view old);

}  // namespace relicfs::golded
