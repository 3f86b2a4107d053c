// Gives access to the tokens and objects of a file that has been checked, without copying them.
#pragma once

#include <cstdint>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "../grammar.h"
#include "relicfs/store/blob.h"

namespace relicfs::aqua {

// The start of a value in the source. That of a stream (`A`) also tells of its root dictionary.
struct Token {
  // Its first byte; `atomMark` for every atom.
  char mark = 'N';
  bool hasId = false;
  std::uint32_t id = 0;
  // An array's cells, or a dictionary's data items.
  std::uint32_t count = 0;
  std::uint32_t slots = 0;
  // What a value without children holds.
  std::string_view bytes;
  // Where the first child starts, or else the next token.
  Ref next = 0;

  bool hasChildren() const { return mark == '{' || mark == '(' || mark == 'A'; }
};

// Finds what an id stands for. The original counts ids up from 33, so most of them index an array.
class IdTable {
 public:
  IdTable() = default;
  // The outermost stream's ids below `denseLimit` go into the array.
  explicit IdTable(std::size_t denseLimit) : denseLimit_(denseLimit) {}

  // What was added under that id, or `none`.
  std::uint32_t find(Ref stream, std::uint32_t id) const {
    return stream == top && id < dense_.size() ? dense_[id] : findSparse(stream, id);
  }
  // False if the id is taken.
  bool add(Ref stream, std::uint32_t id, std::uint32_t value);
  std::uint32_t greatest() const { return greatest_; }
  std::size_t memory() const { return dense_.size() * 4 + sparse_.size() * 40; }

  template <typename Visit>
  void forEachValue(Visit visit) const {
    for (const std::uint32_t value : dense_) {
      if (value != none) visit(value);
    }
    for (const auto& [key, value] : sparse_) visit(value);
  }

 private:
  // Ids in even steps would fill one bucket if they were their own hashes.
  struct Mix {
    std::size_t operator()(std::uint64_t key) const noexcept {
      return static_cast<std::size_t>((key ^ key >> 29) * 0x9E3779B97F4A7C15U >> 16);
    }
  };

  std::uint32_t findSparse(Ref stream, std::uint32_t id) const;

  std::size_t denseLimit_ = 0;
  std::uint32_t greatest_ = 0;
  std::vector<std::uint32_t> dense_;
  std::unordered_map<std::uint64_t, std::uint32_t, Mix> sparse_;
};

// A valid file, and the little that the reader noted to find one's way in it. Tokens are decoded on demand.
struct Source {
  // A dictionary, stream, array or blob.
  struct Object {
    Ref begin;
    Ref end;
    // An index of `objects`.
    std::uint32_t parent;
    // An index of `references`.
    std::uint32_t lastReference;
    // The levels that it takes, its own included.
    std::uint16_t height;
    // Whether a reference to an object stands below it, or leads below it.
    bool entangled;
  };

  // An `r` that leads to an object, chained to the one before it that leads there.
  struct Reference {
    Ref site;
    std::uint32_t previous;
  };

  struct Stream {
    Ref begin = 0;
    Ref end = 0;
    // An index of `streams`.
    std::uint32_t parent = none;
    Dialect dialect;
    bool hasMd5 = false;
  };

  // In `ids`, this marks an index of `objects`. Any other value is an atom's offset.
  static constexpr std::uint32_t objectBit = 1U << 31;

  bool holds(Ref ref) const { return ref < bytes.size(); }
  bool isAtom(Ref at) const { return (bytes[at] & atomMark) != 0; }
  Token token(Ref at) const;
  // Where the value at `at` ends.
  Ref end(Ref at) const;
  // The definition that the token leads to if it is an `r`, otherwise `at`.
  Ref resolve(Ref at) const;
  // The same, but each use of an atom stands for itself, since it is edited by itself.
  Ref thingAt(Ref at) const;
  // The object that starts there, or null.
  const Object* object(Ref at) const;
  // The innermost object around `at`, or null.
  const Object* around(Ref at) const;
  // The innermost stream that holds `at` or starts there.
  const Stream& streamAt(Ref at) const;
  // Whether an `r` leads to an object there.
  bool isTarget(Ref at) const;
  std::size_t memory() const;

  // Gives `onItem` the offset of each data item of a dictionary, and `onSlot` each slot's key, action and
  // index.
  template <typename OnItem, typename OnSlot>
  void walkDictionary(Ref dictionary, OnItem onItem, OnSlot onSlot) const {
    const Token head = token(dictionary);
    const bool paired = streamAt(dictionary).dialect.layout == Layout::pairs;
    Ref at = head.next;
    for (std::uint32_t i = 0; i < head.count; ++i, at = end(at)) {
      if (paired) {
        onSlot(at, std::uint8_t{0}, i);
        at = end(at);
      }
      onItem(at);
    }
    for (std::uint32_t i = 0; !paired && i < head.slots; ++i) {
      const Ref key = at;
      at = end(key) + 2;
      onSlot(key, static_cast<std::uint8_t>(bytes[at - 2]),
             std::uint32_t{static_cast<std::uint8_t>(bytes[at - 1])});
    }
  }

  // The offsets of an array's cells.
  std::vector<Ref> cellsOf(Ref array) const;

  BlobPtr blob;
  std::string_view bytes;
  // These two are in the order in which they begin.
  std::vector<Object> objects;
  std::vector<Stream> streams;
  std::vector<Reference> references;
  IdTable ids;
  // False if every object is sure to be defined where the tree shows it: not in padding, nor without a slot.
  bool mayHideObjects = false;
  bool hasForwardReferences = false;
};

}  // namespace relicfs::aqua
