// Converts between a value's stored bytes and the text of its file.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "bytes/shape.h"

namespace relicfs::aqua {

// What decides how a saved text is stored.
struct Spelling {
  Type type;
  Dialect dialect;
  // The stored bytes that it replaces, if any.
  std::optional<std::string_view> old;
  // Whether the value is kept in ISO 8859-1.
  bool isLatin1 = false;

  // The stored form of an atom's or a String's characters. Throws Refused.
  std::string store(std::string text) const;
  // The stored form of a saved file. Throws Refused.
  std::string parse(std::string_view file) const;
  // Throws Refused if no file that starts like this could be stored.
  void screen(std::string_view start) const;
};

// The file that shows a value.
std::string show(Type type, std::string_view stored);
// Throws Refused unless an atom with these bytes can be a value.
void requireAtomValue(std::string_view bytes, Dialect dialect);

}  // namespace relicfs::aqua
