#include "shape.h"

#include <array>
#include <optional>

namespace relicfs::aqua {
namespace {

constexpr std::size_t mostFields = 4;

// The slots of a small dictionary.
struct Fields {
  // The items under those keys, if there are no other keys and none repeats.
  std::optional<Shape> match(Type type, const RecordKeys& wanted) const {
    Shape shape{type};
    for (std::size_t i = 0; i < count; ++i) {
      Ref* field = keys[i] == wanted.block      ? &shape.block
                   : keys[i] == wanted.size     ? &shape.size
                   : keys[i] == wanted.capacity ? &shape.capacity
                   : keys[i] == wanted.name     ? &shape.name
                                                : nullptr;
      if (field == nullptr || keys[i].empty() || *field != none) return std::nullopt;
      *field = items[indexes[i]];
    }
    return shape;
  }

  std::size_t count = 0;
  std::array<Ref, mostFields> items{};
  std::array<std::string_view, mostFields> keys;
  std::array<std::uint32_t, mostFields> indexes{};
};

// None unless each slot is a getter with an item of its own.
std::optional<Fields> fieldsOf(const Source& source, Ref dictionary) {
  const Token head = source.token(dictionary);
  if (head.mark != '{' || head.count == 0 || head.count > mostFields || head.slots != head.count)
    return std::nullopt;
  Fields fields;
  std::size_t items = 0;
  unsigned gotten = 0;
  source.walkDictionary(
      dictionary, [&](Ref item) { fields.items[items++] = item; },
      [&](Ref key, std::uint8_t action, std::uint32_t index) {
        if (action == 0) gotten |= 1U << index;
        fields.indexes[fields.count] = index;
        fields.keys[fields.count++] = stringAt(source, key);
      });
  return gotten + 1 == 1U << head.count ? std::optional(fields) : std::nullopt;
}

bool isOwnBlock(const Source& source, Ref item, char mark) {
  return item != none && source.bytes[item] == mark && !source.isTarget(item);
}

bool hasCounters(const Source& source, const Shape& shape) {
  return shape.size != none && shape.capacity != none && source.bytes[shape.size] == 'I' &&
         source.bytes[shape.capacity] == 'I';
}

bool isString(const Source& source, const Shape& shape) {
  if (!hasCounters(source, shape)) return false;
  const std::uint32_t size = counterAt(source, shape.size);
  if (shape.block == none) return size == 0 && counterAt(source, shape.capacity) == 0;
  return isOwnBlock(source, shape.block, 'B') && size <= source.token(shape.block).bytes.size();
}

bool isArray(const Source& source, const Shape& shape) {
  return hasCounters(source, shape) && isOwnBlock(source, shape.block, '(') &&
         counterAt(source, shape.size) <= source.token(shape.block).count &&
         (shape.name == none || source.bytes[shape.name] == 'N' || source.isAtom(source.resolve(shape.name)));
}

bool isFloat(const Source& source, const Shape& shape) {
  return isOwnBlock(source, shape.block, 'B') && source.token(shape.block).bytes.size() >= sizeof(double);
}

Content recordContent(const Source& source, const Shape& shape) {
  if (shape.block == none) return {shape.type};
  if (shape.type == Type::list) {
    const bool named = shape.name != none && source.bytes[shape.name] != 'N';
    return {Type::list, named ? stringAt(source, shape.name) : std::string_view(), named};
  }
  const std::size_t size = shape.type == Type::real ? sizeof(double) : counterAt(source, shape.size);
  return {shape.type, source.token(shape.block).bytes.substr(0, size)};
}

Type typeOfMark(char mark) {
  switch (mark) {
    case 'N':
      return Type::nil;
    case 't':
    case 'f':
      return Type::truth;
    case 'I':
      return Type::integer;
    case 'L':
      return Type::longInteger;
    case 'T':
      return Type::date;
    case atomMark:
      return Type::atom;
    case 'B':
      return Type::blob;
    case '(':
      return Type::array;
    case 'A':
      return Type::stream;
    default:
      return Type::text;
  }
}

}  // namespace

Shape shapeOf(const Source& source, Ref thing) {
  const auto fields = source.holds(thing) ? fieldsOf(source, thing) : std::nullopt;
  if (!fields) return {};
  if (const auto shape = fields->match(Type::text, stringKeys); shape && isString(source, *shape))
    return *shape;
  if (const auto shape = fields->match(Type::list, arrayKeys); shape && isArray(source, *shape))
    return *shape;
  if (const auto shape = fields->match(Type::real, floatKeys); shape && isFloat(source, *shape))
    return *shape;
  return {};
}

std::uint32_t counterAt(const Source& source, Ref item) { return loadNumber(&source.bytes[item + 1]); }

Content contentOf(const Source& source, Ref thing) {
  const Token token = source.token(source.resolve(thing));
  if (token.mark == '{') return recordContent(source, shapeOf(source, thing));
  return {typeOfMark(token.mark), token.bytes};
}

std::string_view stringAt(const Source& source, Ref at) { return source.token(source.resolve(at)).bytes; }

}  // namespace relicfs::aqua
