#include "statement.h"

#include <algorithm>

#include "../labels.h"
#include "../slots.h"
#include "relicfs/tree/text/integer.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::aqua {
namespace {

bool startsName(char c) { return c == '_' || isAsciiLetter(c); }
bool startsNumber(char c) { return c == '-' || c == '+' || (c >= '0' && c <= '9'); }

KeyUse parseKeyUse(std::string_view stem) {
  const NumberedStem split = splitUse(stem);
  if (split.overlong)
    throw Refused("{} holds only the start of a long key; give the whole key", excerpt(stem));
  auto key = decodeKey(split.plain);
  if (!key) {
    throw Refused(
        "{} is not the name of a key; write the empty key as %, a first . as %2E and a first @ as %40",
        excerpt(stem));
  }
  return {std::move(*key), split.use};
}

std::string scanLabel(LineScanner& line) { return std::string(line.peek() == labelMark ? line.word() : ""); }

// Returns whether more slots may follow.
bool scanInstruction(LineScanner& line, std::string op, Statement& statement) {
  auto& [opField, typeField, operandField] = statement.fields;
  opField = TypedText{Type::atom, std::move(op)};
  if (startsName(line.peek())) {
    typeField = TypedText{Type::atom, std::string(line.word())};
    if (!isInstructionWord(typeField->text))
      throw Refused("{} cannot be an instruction's type; put an atom in double quotes",
                    excerpt(typeField->text));
  }
  if (line.peek() == '"') {
    operandField = TypedText{Type::atom, line.quoted()};
  } else if (startsNumber(line.peek())) {
    std::string number = lowerCase(line.word());
    const bool isWhole =
        number.find_first_of(number.find('x') == std::string::npos ? ".e" : ".p") == std::string::npos;
    operandField = TypedText{isWhole ? Type::integer : Type::real, std::move(number)};
  }
  statement.label = scanLabel(line);
  if (line.peek() == '=')
    throw Refused("a cell of a list has no key; write its suffix alone, as in .int = 1");
  return line.take(':');
}

void scanLink(LineScanner& line, Statement& statement) {
  statement.part = Statement::Part::link;
  if (!line.takeWord(arrowWord)) line.refuse("\"->\" and a label, as a link needs");
  statement.label = line.takeWord(topWord) ? std::string(topWord) : scanLabel(line);
  if (statement.label.empty())
    line.refuse(R"(a label such as &site, which the target's line has too, or "top")");
}

void scanSetter(LineScanner& line, Statement& statement) {
  statement.part = Statement::Part::setter;
  if (!isSetter(statement.action)) throw Refused("only a setter, with action 1 or 3, names a getter");
  const std::string getter = line.wordOrQuoted();
  if (Label(getter).type != Type::dictionary)
    throw Refused("{} is not a key; give the getter's name without its suffix", excerpt(getter));
  statement.getter = parseKeyUse(getter);
}

void scanContent(LineScanner& line, Statement& statement) {
  const Type type = statement.value.type;
  statement.label = scanLabel(line);
  if (isFolder(type)) {
    if (line.peek() == '=' && type == Type::dictionary)
      throw Refused("a value's name ends in its type: .int .atom .txt .float .bool .nil .bin .long or .date");
    if (!line.take(':'))
      line.refuse(R"(":"; a name with a space, a colon or "=" in it stands in double quotes)");
    return;
  }
  if (!line.take('=')) line.refuse("\"=\" and a value");
  if (type == Type::atom || type == Type::text) {
    statement.value.text = line.quoted();
  } else if (type != Type::blob) {
    statement.value.text = line.rest();
  } else if (!line.takeWord(bytesWord)) {
    line.refuse("the word \"bytes\", with the bytes in the lines below");
  }
}

// Returns whether entries may follow below it.
bool scanStatement(LineScanner& line, bool hasKey, Statement& statement) {
  std::string name = line.wordOrQuoted();
  if (!hasKey && isInstructionWord(name)) return scanInstruction(line, std::move(name), statement);
  const Label label(name);
  if (hasKey) {
    statement.key = parseKeyUse(label.stem);
  } else if (!label.stem.empty() && label.stem != unnamedCell) {
    throw Refused(
        R"({} is not a cell of a list, which is a suffix alone, as in .int = 1, or "-:" for a dictionary)",
        excerpt(name));
  }
  statement.value.type = label.type.value_or(Type::nil);
  if (label.type == Type::list && line.peek() == '"') statement.listName = line.quoted();
  if (hasKey && line.takeWord(actionWord))
    statement.action = static_cast<std::uint8_t>(IntegerRange{0, UINT8_MAX}.parseWord(line.word()));
  if (!label.type) {
    scanLink(line, statement);
  } else if (hasKey && label.type == Type::dictionary && line.takeWord(setsWord)) {
    scanSetter(line, statement);
  } else {
    scanContent(line, statement);
  }
  return statement.holdsEntries();
}

}  // namespace

bool isInstructionWord(std::string_view atom) {
  // Whoever types one of these in a list means a value.
  if (atom.empty() || atom == "nil" || atom == "true" || atom == "false") return false;
  return startsName(atom[0]) &&
         std::ranges::all_of(atom, [](char c) { return c == '_' || isAsciiLetterOrDigit(c); });
}

std::string stemOf(const KeyUse& key) { return joinUse({encodeKey(key.first, suffixes()), key.second}); }

void refuseTakenKey(const KeyUse& key, std::size_t line) {
  throw Refused("the key {} is taken by line {}", excerpt(key.first), line);
}

Statement parseStatement(const NotatedLines& lines, LineIndex line, bool hasKey) {
  return lines.at(line, [&] {
    LineScanner scanner(lines[line].text);
    Statement statement;
    const bool isOpen = scanStatement(scanner, hasKey, statement);
    scanner.requireEnd();
    if (statement.value.type == Type::blob) {
      statement.value.text = lines.bytesBelow(line);
    } else if (!isOpen) {
      lines.requireLeaf(line);
    }
    return statement;
  });
}

}  // namespace relicfs::aqua
