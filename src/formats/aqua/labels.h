// Spells and parses the names of entries. A name is a stem, which is a key or a position, and a suffix for
// the type.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "grammar.h"
#include "relicfs/tree/names/names.h"

namespace relicfs::aqua {

constexpr std::string_view actionsName = "@actions";
constexpr std::string_view listNameName = "@name";
constexpr std::string_view linkSuffix = ".link";

// Every suffix, that of links included.
Suffixes suffixes();
// Empty for a dictionary.
std::string_view suffixOf(Type type);

// A name taken apart.
struct Label {
  explicit Label(std::string_view name);

  std::string_view stem;
  // None for a link.
  std::optional<Type> type;
};

// What a stem in a dictionary stands for.
struct KeyName {
  // For an overlong key, only its start.
  std::string key;
  bool overlong = false;
  // For a key that later slots repeat, the stem of the next of them.
  std::optional<std::string> repeatedBy;
};

std::optional<KeyName> parseKeyName(std::string_view stem);
// Our own spelling of a stem in a dictionary, the same for all that mean one key.
std::string canonicalStem(std::string_view stem);

}  // namespace relicfs::aqua
