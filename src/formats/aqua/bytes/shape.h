// Recognises Strings, Arrays and Floats, which the source holds as dictionaries with certain keys.
#pragma once

#include <string_view>

#include "source.h"

namespace relicfs::aqua {

// The keys of such a dictionary. Those that it does not have are empty.
struct RecordKeys {
  std::string_view block;
  std::string_view size;
  std::string_view capacity;
  std::string_view name;
};

constexpr RecordKeys stringKeys{"_string", "size", "capacity", {}};
constexpr RecordKeys arrayKeys{"_array", "size", "_capacity", "name"};
constexpr RecordKeys floatKeys{"_float", {}, {}, {}};

// What a dictionary stands for, and the offsets of its data items.
struct Shape {
  Type type = Type::dictionary;
  Ref block = none;
  Ref size = none;
  Ref capacity = none;
  Ref name = none;
};

// A dictionary is a plain one if anything in it would be hidden otherwise: a further slot, an action, a
// counter that does not fit, or a block that something else refers to. So is all that is no dictionary.
Shape shapeOf(const Source& source, Ref thing);
// The number in one of a shape's counters.
std::uint32_t counterAt(const Source& source, Ref item);

// A value without its children.
struct Content {
  Type type = Type::nil;
  // As stored, without padding: a number's bytes, `t` or `f`, a date's digits, a list's name.
  std::string_view bytes;
  // Whether a list has a name.
  bool named = false;

  bool operator==(const Content&) const = default;
};

Content contentOf(const Source& source, Ref thing);
// The bytes of a key, an atom or a bare string.
std::string_view stringAt(const Source& source, Ref at);

}  // namespace relicfs::aqua
