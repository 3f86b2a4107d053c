// Holds a registry's tree of objects, as the file that was read with the edits on top of it.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "relicfs/store/blob.h"
#include "relicfs/tree/model/sequence.h"

namespace relicfs::golded {

constexpr std::string_view magic{"OOP\0", 4};
constexpr std::uint16_t greatestId = 2047;

// The fields of an object's tag.
constexpr unsigned typeShift = 11;
constexpr std::uint16_t namedBit = 0x4000;
constexpr std::uint16_t spareBit = 0x8000;

enum class Type : std::uint8_t { number = 1, string = 2, list = 3, data = 4 };

// An object's number in the model. The root is 0.
using Index = std::uint32_t;

// One object without its children, holding its bytes or viewing them.
template <typename Bytes>
struct BasicObject {
  std::uint16_t id = 0;
  Type type = Type::list;
  // The tag's top bit, which has no known meaning.
  bool spare = false;
  std::optional<Bytes> name;
  // A number's four bytes, a string without its terminator, or a block without its length.
  Bytes value;

  bool operator==(const BasicObject&) const = default;
};

using Object = BasicObject<std::string>;
using ObjectView = BasicObject<std::string_view>;

inline ObjectView viewOf(const Object& object) {
  return {object.id, object.type, object.spare, object.name, object.value};
}

// A file's tree: eight bytes an object that point into the source, and the edits on top of them. A copy
// costs only the edits.
class Model {
 public:
  struct Slot {
    std::uint32_t offset;
    // A list's children have consecutive indexes.
    Index firstChild;
  };

  Model(BlobPtr source, std::vector<Slot> slots, std::string_view trailer);

  // Valid until that object is edited.
  ObjectView object(Index index) const;
  Object copyOf(Index index) const;
  // An object and its children as they were read. Names come from these, so that they hold still.
  ObjectView original(Index index) const;
  std::size_t originalCount(Index list) const;
  Index originalChild(Index list, std::size_t place) const {
    return slots_[list].firstChild + static_cast<Index>(place);
  }
  // A list's children if they have been rearranged, else null.
  const Sequence* rearranged(Index list) const;
  std::size_t childCount(Index list) const;

  // Gives `visit` the index of each child, in order.
  template <typename Visit>
  void forEachChild(Index list, Visit visit) const {
    if (const Sequence* children = rearranged(list)) {
      for (const Sequence::Entry& child : children->entries()) visit(child.item);
    } else {
      for (std::size_t i = 0, count = originalCount(list); i < count; ++i) visit(originalChild(list, i));
    }
  }

  void set(Index index, Object object);
  // A new object that is in no list yet.
  Index add(Object object);
  // The children's order from now on; `make` gives it the first time.
  template <typename Make>
  Sequence& rearrange(Index list, Make make) {
    ++edition_;
    const auto known = orders_.find(list);
    return known != orders_.end() ? known->second : orders_.emplace(list, make()).first->second;
  }
  // Exchanges a list's order for `order`. None stands for the order in which it was read.
  void swapOrder(Index list, std::optional<Sequence>& order);

  std::string_view source() const { return bytes_; }
  // Whatever follows the root object.
  std::string_view trailer() const { return newTrailer_ ? *newTrailer_ : trailer_; }
  void setTrailer(std::string bytes);
  std::size_t memory() const;
  // Grows with every edit.
  std::uint64_t edition() const { return edition_; }

  // Lines for the log.
  std::vector<std::string> remarks;

  // The value that a new text counts as replacing. `pack` puts a CR here, so that unpacked texts keep theirs.
  std::string_view predecessor;

 private:
  BlobPtr source_;
  std::string_view bytes_;
  std::string_view trailer_;
  std::optional<std::string> newTrailer_;
  std::uint64_t edition_ = 0;
  std::shared_ptr<const std::vector<Slot>> ownedSlots_;
  std::span<const Slot> slots_;
  // By index: whether it is in `edits_`.
  std::vector<bool> edited_;
  std::unordered_map<Index, Object> edits_;
  std::unordered_map<Index, Sequence> orders_;
};

}  // namespace relicfs::golded
