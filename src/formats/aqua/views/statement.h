// Parses one line of a graph's text, which states one entry:
//
//     NAME ["list's name"] [action N] [&label]  followed by  `:`, `= VALUE`, `-> &label` or `sets KEY`
//
// In a list, NAME is a suffix alone, or `-` for a dictionary. A dictionary there that has the atom `op` is an
// instruction, and its line is `OP [TYPE] [OPERAND] [&label]`, with `:` if more slots follow.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "../grammar.h"
#include "relicfs/tree/notation/notation.h"

namespace relicfs::aqua {

constexpr std::string_view unnamedCell = "-";
constexpr std::string_view actionWord = "action";
constexpr std::string_view arrowWord = "->";
constexpr std::string_view setsWord = "sets";
// What a link to the top names in place of a label.
constexpr std::string_view topWord = "top";
constexpr char labelMark = '&';

// The slots that an instruction's own line can hold, in their order there.
constexpr std::array<std::string_view, 3> instructionKeys{"op", "type", "operand"};
// Whether an atom can stand as an instruction's op or type.
bool isInstructionWord(std::string_view atom);

// A key, and which use of it this is. The last slot with a key is its first use.
using KeyUse = std::pair<std::string, std::size_t>;
// As the tree names it, but never shortened.
std::string stemOf(const KeyUse& key);
// Throws Refused, naming the line of the same dictionary that has it.
[[noreturn]] void refuseTakenKey(const KeyUse& key, std::size_t line);

struct TypedText {
  Type type = Type::dictionary;
  // An atom's or a String's characters, a blob's bytes, or any other value as it was typed.
  std::string text;
};

struct Statement {
  enum class Part : std::uint8_t { home, link, setter };

  Part part = Part::home;
  // None in a list.
  std::optional<KeyUse> key;
  TypedText value;
  std::optional<std::string> listName;
  std::uint8_t action = 0;
  // A home's own label, or the one that a link leads to, with its mark; or topWord.
  std::string label;
  // For a setter.
  KeyUse getter;
  // For an instruction, by instructionKeys.
  std::array<std::optional<TypedText>, instructionKeys.size()> fields;

  bool holdsEntries() const { return part == Part::home && isFolder(value.type); }
};

// Parses a line of a dictionary or of a list, and a blob's lines below it. Throws LineRefused.
Statement parseStatement(const NotatedLines& lines, LineIndex line, bool hasKey);

}  // namespace relicfs::aqua
