// Holds the regions of one set, in their order and under the names of their files.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "relicfs/tree/model/sequence.h"
#include "spans.h"

namespace relicfs::xpat {

// The suffix of a region's file.
constexpr std::string_view regionSuffix = ".txt";

// Whether a name is a position, perhaps with a hint, and the suffix.
bool isRegionName(std::string_view name);
// The order of two such names.
bool isEarlierName(const std::string& a, const std::string& b);

// The regions of a set under one numbering, with their names. Saving `ranges` makes a new one.
class Members {
 public:
  // The spans are named by their places, or else by `names`, one each and in order.
  Members(std::uint32_t number, std::vector<Span> initial, const std::vector<std::string>& names = {});

  // Gives the live slots in order.
  void forEach(const std::function<void(Slot)>& visit) const;
  std::vector<Span> inOrder() const;
  std::string nameOf(Slot slot) const;
  // The live slot of that name.
  std::optional<Slot> find(std::string_view name) const;
  // Whether a region has that name, or had it and might come back.
  bool knows(std::string_view name) const;

  // Adds a region under a free name.
  Slot add(std::string name, Span span);
  // Takes a live region out, with or without the hope of coming back.
  void takeOut(Slot slot, Life life);
  // Puts a region back. False if its name has been taken.
  bool putBack(Slot slot);

  // No two Members of a database have the same.
  const std::uint32_t numbering;
  // A hash of the spans that they started with. It is the same if `ranges` is saved again as it was.
  const std::uint64_t origin;
  Spans spans;
  // Whether they were saved as the set had them when it was read, and only the text has moved them since.
  bool restored = false;

 private:
  std::optional<Slot> numberedSlot(std::string_view name) const;

  // The slots below this are named by their places.
  std::size_t numbered_;
  Sequence named_;
  std::map<Slot, Sequence::Taken> taken_;
};

using MembersPtr = std::shared_ptr<Members>;

}  // namespace relicfs::xpat
