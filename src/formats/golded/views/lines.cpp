#include "lines.h"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "../spelling.h"
#include "meanings.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::golded {
namespace {

constexpr std::string_view wordsWord = "words";
// Stands before the id of an object whose tag has the unused bit set.
constexpr char spareMark = '*';

void appendLatin1(std::string& out, std::string_view bytes) {
  if (isAscii(bytes)) return appendQuoted(out, bytes);
  appendQuoted(out, fromLatin1(bytes));
}

void appendDecimal(std::string& out, std::uint32_t number) {
  const fmt::format_int digits(number);
  out.append(digits.data(), digits.size());
}

// Bytes that follow a word list or the root.
void appendRest(std::string& out, std::size_t level, std::string_view bytes) {
  appendByteRows(out, level, bytes, 32, std::string(bytesWord) + ' ');
}

void appendBlock(std::string& out, std::size_t level, const ObjectView& object) {
  const auto list = readWordList(object.value);
  if (!list || (list->words.empty() && !holdsWords(object.id))) {
    (out += bytesWord) += '\n';
    return appendByteRows(out, level + 1, object.value);
  }
  (out += wordsWord) += '\n';
  appendWordLines(out, level + 1, *list);
}

void appendLines(std::string& out, std::size_t level, const ObjectView& object) {
  out.append(level, '\t');
  if (object.spare) out += spareMark;
  appendDecimal(out, object.id);
  if (const std::string_view label = meaningOf(object.id); !label.empty()) (out += ' ') += label;
  if (object.name) appendLatin1(out += ' ', *object.name);
  out += object.type == Type::list ? ":" : " = ";
  if (object.type == Type::data) return appendBlock(out, level, object);
  if (object.type == Type::string) appendLatin1(out, object.value);
  if (object.type == Type::number && isColour(object.id)) {
    fmt::format_to(std::back_inserter(out), "0x{:06X}", loadNumber(object.value));
  } else if (object.type == Type::number) {
    appendDecimal(out, loadNumber(object.value));
  }
  out += '\n';
}

std::string scanString(LineScanner& line) {
  std::string bytes = stringToLatin1(line.quoted());
  if (bytes.find('\0') != std::string::npos)
    throw Refused("U+0000 would end a GoldED string; only a value of bytes can hold it");
  return bytes;
}

// All before the value.
Object scanHead(LineScanner& line) {
  Object object{.spare = line.take(spareMark)};
  const std::string_view id = line.word();
  if (id.empty()) line.refuse("an id");
  object.id =
      static_cast<std::uint16_t>(refusingAt("a line starts with an id", [&] { return ids.parseWord(id); }));
  if (isAsciiLetter(line.peek())) line.word();
  if (line.peek() == '"') object.name = scanString(line);
  return object;
}

std::string parseWords(const NotatedLines& lines, LineIndex list, Extent extent, const KnownWords& known) {
  std::string block;
  std::string rest;
  const LineIndex end = lines[list].end;
  // A word never takes more bytes than its line.
  block.reserve(lines[end - 1].text.end() - lines[list].text.end());
  for (LineIndex row = list + 1; row != end; ++row) {
    if (const std::string_view word = known && rest.empty() ? known(row) : ""; !word.empty()) {
      block += word;
      continue;
    }
    lines.at(row, [&] {
      LineScanner line(lines[row].text);
      if (line.takeWord(bytesWord)) return line.appendBytesTo(rest);
      if (!rest.empty()) throw Refused("a word must stand above the bytes that end its list");
      scanWord(line, block);
    });
    lines.requireLeaf(row);
  }
  const bool mayGoOn = extent == Extent::start && end == lines.size() && wordListEnd.starts_with(rest);
  if (!mayGoOn && !rest.starts_with(wordListEnd) && (!block.empty() || !rest.empty())) {
    throw LineRefused(lines[end - 1].number,
                      "four zeros end a word list; put the line \"bytes 00 00 00 00\" below its last word");
  }
  block += rest;
  return block;
}

void scanValue(const NotatedLines& lines, LineIndex at, LineScanner& line, Extent extent,
               const KnownWords& known, Object& object) {
  if (const bool isWords = line.takeWord(wordsWord); isWords || line.takeWord(bytesWord)) {
    line.requireEnd();
    object.type = Type::data;
    object.value = isWords ? parseWords(lines, at, extent, known) : lines.bytesBelow(at);
    return;
  }
  if (line.peek() == '"') {
    object.type = Type::string;
    object.value = scanString(line);
    line.requireEnd();
  } else {
    if (line.atEnd() || isAsciiLetter(line.peek()))
      line.refuse(R"(a number, a string in double quotes, "bytes" or "words")");
    object.type = Type::number;
    appendNumber(object.value, static_cast<std::uint32_t>(numbers.parseWord(line.rest())));
  }
  lines.requireLeaf(at);
}

}  // namespace

void appendWordLines(std::string& out, std::size_t level, const WordList& list) {
  for (const WordList::Word& word : list.words) {
    appendDecimal(out.append(level, '\t'), word.group);
    appendLatin1(out += ' ', word.text);
    out += '\n';
  }
  appendRest(out, level, list.rest);
}

void scanWord(LineScanner& line, std::string& block) {
  if (line.peek() == '"') line.refuse("the word's class, such as 0");
  const auto group = static_cast<std::uint16_t>(IntegerRange{0, UINT16_MAX}.parseWord(line.word()));
  appendWord(block, {group, scanString(line)});
  line.requireEnd();
}

std::string showRegistry(const Model& model, std::vector<Index>* objects) {
  std::string out;
  out.reserve(model.source().size() * 3);
  const auto noteLines = [&](std::size_t from, Index index) {
    objects->push_back(index);
    objects->insert(objects->end(), std::ranges::count(std::string_view(out).substr(from), '\n') - 1,
                    noObject);
  };
  if (objects != nullptr) objects->push_back(noObject);
  for (std::vector<std::pair<Index, std::size_t>> todo{{0, 0}}; !todo.empty();) {
    const Index index = todo.back().first;
    const std::size_t level = todo.back().second;
    todo.pop_back();
    const ObjectView object = model.object(index);
    const std::size_t start = out.size();
    appendLines(out, level, object);
    if (objects != nullptr && object.type == Type::data) noteLines(start, index);
    if (objects != nullptr && object.type != Type::data) objects->push_back(index);
    if (object.type != Type::list) continue;
    const auto first = std::ssize(todo);
    model.forEachChild(index, [&](Index child) { todo.emplace_back(child, level + 1); });
    std::reverse(todo.begin() + first, todo.end());
  }
  const std::size_t start = out.size();
  appendRest(out, 0, model.trailer());
  if (objects != nullptr && out.size() != start) noteLines(start, noObject);
  return out;
}

Object parseObject(const NotatedLines& lines, LineIndex line, Extent extent, const KnownWords& known) {
  return lines.at(line, [&] {
    if (lines[line].depth > limits::depth + 1)
      throw Refused("it is nested deeper than the limit of {} levels", limits::depth);
    LineScanner scanner(lines[line].text);
    Object object = scanHead(scanner);
    if (scanner.take('=')) {
      scanValue(lines, line, scanner, extent, known, object);
    } else if (scanner.take(':')) {
      scanner.requireEnd();
    } else {
      scanner.refuse(object.name ? R"("=" and a value, or ":" for a list)"
                                 : R"(a name in double quotes, "=" and a value, or ":" for a list)");
    }
    return object;
  });
}

std::string parseTrailer(const NotatedLines& lines) {
  std::string bytes;
  for (LineIndex row = lines[1].end; row != lines.size(); ++row) {
    lines.at(row, [&] {
      LineScanner line(lines[row].text);
      if (!line.takeWord(bytesWord))
        throw Refused("a file has one root, which is line {}; indent all other objects below it",
                      lines[1].number);
      line.appendBytesTo(bytes);
    });
    lines.requireLeaf(row);
  }
  return bytes;
}

}  // namespace relicfs::golded
