#include "source.h"

#include <algorithm>

namespace relicfs::aqua {
namespace {

// Fills in a token that is a length of that width, so many bytes, and a closing byte.
template <typename Length>
void takeCounted(Token& token, std::string_view bytes) {
  token.bytes = bytes.substr(token.next + sizeof(Length), loadNumber<Length>(&bytes[token.next]));
  token.next += static_cast<Ref>(sizeof(Length) + token.bytes.size() + 1);
}

void takeFixed(Token& token, std::string_view bytes, std::size_t length) {
  token.bytes = bytes.substr(token.next, length);
  token.next += static_cast<Ref>(length);
}

std::uint32_t takeNumber(Token& token, std::string_view bytes) {
  token.next += 4;
  return loadNumber(&bytes[token.next - 4]);
}

void takeId(Token& token, std::string_view bytes) {
  token.hasId = true;
  token.id = takeNumber(token, bytes);
}

void takeObject(Token& token, std::string_view bytes, Layout layout) {
  const Ref tag = layout == Layout::cel ? 1 : 0;
  if (token.mark == 'B' || token.mark == '(') {
    if (layout == Layout::cel) takeId(token, bytes);
    if (token.mark == 'B') return takeCounted<std::uint32_t>(token, bytes);
    token.count = takeNumber(token, bytes);
    return;
  }
  if (token.mark == 'A') token.next += headerSize;
  takeId(token, bytes);
  token.next += tag;
  token.count = takeNumber(token, bytes);
  token.next += tag;
  token.slots = layout == Layout::pairs ? token.count : takeNumber(token, bytes);
}

}  // namespace

bool IdTable::add(Ref stream, std::uint32_t id, std::uint32_t value) {
  greatest_ = std::max(greatest_, id);
  if (stream != top || id >= denseLimit_)
    return sparse_.emplace(std::uint64_t{stream} << 32 | id, value).second;
  if (id >= dense_.size()) {
    dense_.reserve(denseLimit_);
    dense_.resize(std::min<std::size_t>(denseLimit_, id + 4096), none);
  }
  if (dense_[id] != none) return false;
  dense_[id] = value;
  return true;
}

std::uint32_t IdTable::findSparse(Ref stream, std::uint32_t id) const {
  const auto found = sparse_.find(std::uint64_t{stream} << 32 | id);
  return found == sparse_.end() ? none : found->second;
}

Token Source::token(Ref at) const {
  Token token{.mark = isAtom(at) ? atomMark : bytes[at], .next = at + 1};
  switch (token.mark) {
    case 'N':
      break;
    case 't':
    case 'f':
      token.bytes = bytes.substr(at, 1);
      break;
    case 'I':
    case 'r':
      takeFixed(token, bytes, 4);
      break;
    case 'L':
      takeFixed(token, bytes, 8);
      break;
    case 'T':
      takeFixed(token, bytes, dateDigits);
      break;
    case '[':
      takeCounted<std::uint16_t>(token, bytes);
      break;
    case '<':
      takeCounted<std::uint32_t>(token, bytes);
      break;
    case atomMark:
      takeId(token, bytes);
      takeFixed(token, bytes, bytes[at] & longestAtom);
      ++token.next;
      break;
    default:
      takeObject(token, bytes, streamAt(at).dialect.layout);
  }
  return token;
}

Ref Source::end(Ref at) const {
  const Token head = token(at);
  return head.hasChildren() ? object(at)->end : head.next;
}

Ref Source::resolve(Ref at) const {
  if (bytes[at] != 'r') return at;
  const std::uint32_t found = ids.find(streamAt(at).begin, loadNumber(&bytes[at + 1]));
  return (found & objectBit) != 0 ? objects[found ^ objectBit].begin : found;
}

Ref Source::thingAt(Ref at) const {
  const Ref definition = resolve(at);
  return isAtom(definition) ? at : definition;
}

const Source::Object* Source::object(Ref at) const {
  if (!holds(at) || std::string_view("{(BA").find(bytes[at]) == std::string_view::npos) return nullptr;
  const auto found = std::ranges::lower_bound(objects, at, {}, &Object::begin);
  return found != objects.end() && found->begin == at ? &*found : nullptr;
}

const Source::Object* Source::around(Ref at) const {
  if (at == top) return nullptr;
  const Object* object = &*std::prev(std::ranges::lower_bound(objects, at, {}, &Object::begin));
  while (object->end <= at) object = &objects[object->parent];
  return object;
}

const Source::Stream& Source::streamAt(Ref at) const {
  if (streams.size() == 1) return streams[0];
  const Stream* stream = &*std::prev(std::ranges::upper_bound(streams, at, {}, &Stream::begin));
  while (stream->end <= at) stream = &streams[stream->parent];
  return *stream;
}

bool Source::isTarget(Ref at) const {
  const Object* found = references.empty() ? nullptr : object(at);
  return found != nullptr && found->lastReference != none;
}

std::vector<Ref> Source::cellsOf(Ref array) const {
  const Token head = token(array);
  std::vector<Ref> cells(head.count);
  Ref at = head.next;
  for (Ref& cell : cells) {
    cell = at;
    at = end(at);
  }
  return cells;
}

std::size_t Source::memory() const {
  return bytes.size() + objects.size() * sizeof(Object) + references.size() * sizeof(Reference) +
         streams.size() * sizeof(Stream) + ids.memory();
}

}  // namespace relicfs::aqua
