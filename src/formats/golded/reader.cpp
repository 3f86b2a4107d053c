#include "reader.h"

#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/model/limits.h"

namespace relicfs::golded {
namespace {

class Cursor {
 public:
  Cursor(std::string_view bytes, std::size_t offset) : bytes_(bytes), start_(offset), at_(offset) {}

  std::size_t offset() const { return at_; }

  std::string_view take(std::size_t length, const char* what) {
    if (length > bytes_.size() - at_) cutShort(what);
    at_ += length;
    return {bytes_.data() + at_ - length, length};
  }

  template <typename Number>
  Number number(const char* what) {
    return loadNumber<Number>(take(sizeof(Number), what));
  }

  std::string_view text(const char* what) {
    const std::string_view text = take(bytes_.find('\0', at_) - at_, what);
    ++at_;
    return text;
  }

  std::string_view block() {
    const auto length = number<std::uint32_t>("length");
    if (length > bytes_.size() - at_) {
      throw Damaged("data block at byte {} declares {} bytes, but {} remain (the file is cut short)", at_ - 4,
                    length, bytes_.size() - at_);
    }
    return take(length, "data");
  }

 private:
  [[noreturn]] void cutShort(const char* what) const {
    throw Damaged("the {} of the object at byte {} runs past the end (the file is cut short)", what, start_);
  }

  std::string_view bytes_;
  std::size_t start_;
  std::size_t at_;
};

// Inlined into the first pass, which needs little of the result.
[[gnu::always_inline]] inline ReadObject objectAt(std::string_view bytes, std::size_t offset) {
  Cursor cursor(bytes, offset);
  const auto tag = cursor.number<std::uint16_t>("tag");
  const unsigned kind = tag >> typeShift & 7;
  if (kind < 1 || kind > 4) throw Damaged("the object at byte {} is of the unknown kind {}", offset, kind);
  ReadObject read{
      {static_cast<std::uint16_t>(tag & greatestId), static_cast<Type>(kind), (tag & spareBit) != 0}};
  if ((tag & namedBit) != 0) read.object.name = cursor.text("name");
  switch (read.object.type) {
    case Type::number:
      read.object.value = cursor.take(4, "number");
      break;
    case Type::string:
      read.object.value = cursor.text("string");
      break;
    case Type::list:
      read.children = cursor.number<std::uint32_t>("count");
      break;
    case Type::data:
      read.object.value = cursor.block();
      break;
  }
  read.end = cursor.offset();
  return read;
}

}  // namespace

ReadObject readObject(std::string_view bytes, std::size_t offset) { return objectAt(bytes, offset); }

Model read(const BlobPtr& source) {
  constexpr std::size_t smallestObject = 3;
  if (source->size() > UINT32_MAX) throw Damaged("it is larger than the limit of 4 GiB");
  const std::string_view bytes = source->bytes();
  if (!bytes.starts_with(magic))
    throw Damaged("the bytes at 0 are not \"OOP\" and a zero, as in a GoldED file");
  std::vector<Model::Slot> slots(1);
  // Room for a file of numbers. What is not used is never touched, and costs nothing.
  slots.reserve(bytes.size() / 6);
  // For each open list, its next child's index and the one after its last.
  std::vector<std::pair<Index, Index>> open{{0, 1}};
  std::size_t at = magic.size();
  std::size_t unread = 1;
  while (!open.empty()) {
    if (open.back().first == open.back().second) {
      open.pop_back();
      continue;
    }
    const ReadObject read = objectAt(bytes, at);
    const auto first = static_cast<Index>(slots.size());
    slots[open.back().first++] = {static_cast<std::uint32_t>(at), first};
    unread += std::size_t{read.children} - 1;
    if (read.children != 0) {
      if (unread > (bytes.size() - read.end) / smallestObject) {
        throw Damaged("list at byte {} declares {} objects, but only {} bytes remain (the file is cut short)",
                      at, read.children, bytes.size() - read.end);
      }
      if (open.size() > limits::depth) {
        throw Damaged("list at byte {} is nested deeper than the limit of {} levels", at, limits::depth);
      }
      slots.resize(slots.size() + read.children);
      open.emplace_back(first, first + read.children);
    }
    at = read.end;
  }
  return {source, std::move(slots), bytes.substr(at)};
}

}  // namespace relicfs::golded
