// Numbers and names the dimensions of a space, and the slots in which a cell keeps its neighbours.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "relicfs/store/blob.h"
#include "relicfs/tree/names/names.h"

namespace relicfs::zigzag {

// A dimension's number in its space.
using Dim = std::uint32_t;
// A place in a space's list of saves.
using Version = std::uint32_t;

// The dimensions with a meaning of their own have these numbers in every space, used or not.
constexpr Dim cloneDim = 0;
constexpr Dim cursorDim = 1;
constexpr Dim cursorListDim = 2;
constexpr Dim cursorCargoDim = 3;
constexpr Dim masterDim = 4;

// The dimensions that lead through time. They are computed, and each skips along the one before.
enum class Step : std::uint8_t { version, cell, content };
constexpr std::array<std::string_view, 3> stepNames{"d.version", "d.cell-version", "d.content-version"};
std::optional<Step> stepNamed(std::string_view name);

// One thing that a cell holds: its content, or its neighbour on one side of one dimension.
using Slot = std::uint32_t;

constexpr Slot contentSlot = 0;
constexpr Slot positive(Dim dim) { return 2 * dim + 2; }
constexpr Slot negative(Dim dim) { return 2 * dim + 3; }
constexpr Slot facing(Slot side) { return side ^ 1; }
constexpr bool isPositive(Slot side) { return side % 2 == 0; }
constexpr Dim dimOf(Slot side) { return side / 2 - 1; }

constexpr std::string_view contentFileName = "CONTENT";

// Why no file of that name is a dimension to the original; empty if it can be one.
std::string_view whyNoDimension(std::string_view fileName);

// The file that a new dimension of that name would get. Throws Refused if none can be called so.
std::string fileOfNewDimension(std::string_view name);

struct Dimension {
  std::string fileName;
  // Its name in the tree.
  std::string name;
  // Its stream as it was opened, or null.
  BlobPtr source;
  bool hasFile = false;
  // The first save with a record in its file.
  std::optional<Version> firstUse;
  bool isListed = false;
};

// The dimensions of a space. None is ever taken away.
class Dimensions {
 public:
  static constexpr std::size_t most = 10'000;

  Dimensions();

  Dim count() const { return static_cast<Dim>(all_.size()); }
  Dimension& operator[](Dim dim) { return all_[dim]; }
  const Dimension& operator[](Dim dim) const { return all_[dim]; }
  // Each one's number, in the order of their names.
  const std::map<std::string, Dim, std::less<>>& byName() const { return byName_; }
  std::optional<Dim> find(std::string_view name) const;
  std::optional<Dim> findFile(std::string_view fileName) const;

  // The dimension of a file, added unlisted if it is new. Throws Refused past the limit.
  Dim ofFile(const std::string& fileName);
  // The dimension that a user means by a name, added likewise. Throws Refused if none can be called so.
  Dim ofName(std::string_view name);

  // The name of the link on that side, such as `d.1+`.
  std::string sideName(Slot side) const;
  std::optional<Slot> findSide(std::string_view name) const;

 private:
  std::vector<Dimension> all_;
  std::map<std::string, Dim, std::less<>> byName_;
  std::map<std::string, Dim, std::less<>> byFile_;
  KeyNamer namer_;
};

// A link's name split into a dimension's name and a side.
struct SidedName {
  std::string_view dimension;
  bool isPositive;

  Slot sideOf(Dim dim) const { return isPositive ? positive(dim) : negative(dim); }
};

// None unless the name ends in + or -.
std::optional<SidedName> splitSide(std::string_view name);

}  // namespace relicfs::zigzag
