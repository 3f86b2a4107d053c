// Turns keys and hints from the data into names of files, and such names back into keys.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>

namespace relicfs {

// The suffixes that mean something in a folder, each with its dot.
using Suffixes = std::span<const std::string_view>;

// A name split before its suffix.
struct TypedName {
  std::string_view stem;
  // Empty unless the name ends in one of the folder's suffixes.
  std::string_view suffix;
};

TypedName splitSuffix(std::string_view name, Suffixes suffixes);

// Throws ENAMETOOLONG.
void requireShortEnough(std::string_view name);

// A dash and a few words of `text` that are safe to type in a shell; empty if it has none.
std::string hint(std::string_view text);

// The name of a key from the data: %XX stands for what a name cannot hold, and for a dot that would read as
// one of `suffixes`. It may be too long; KeyNamer sees to that.
std::string encodeKey(std::string_view key, Suffixes suffixes = {});
// The key that a user means by a new name's stem. None if no key has such a name, as with `.swp` and `@name`.
std::optional<std::string> decodeKey(std::string_view stem);

// A stem of KeyNamer's, split before the number that it may have added.
struct NumberedStem {
  std::string_view plain;
  // Which use of its key it is, from 1.
  std::size_t use = 1;
  // Whether `plain` is only the start of the key's name.
  bool overlong = false;
};

// A stem that ends in no such number is all `plain`.
NumberedStem splitUse(std::string_view stem);
std::string joinUse(const NumberedStem& stem);

// Names the keys of one folder, in order. A key that repeats, or is too long, ends in %~ and a number.
class KeyNamer {
 public:
  explicit KeyNamer(Suffixes suffixes = {}) : suffixes_(suffixes) {}

  // A stem that it has not given before, short enough to take any suffix.
  std::string stem(std::string_view key);

 private:
  Suffixes suffixes_;
  std::unordered_map<std::string, std::size_t> uses_;
};

}  // namespace relicfs
