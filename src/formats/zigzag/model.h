// Joins a space, its history and its ranks into the one object that all nodes work on.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

#include "ranks.h"
#include "relicfs/store/inputs.h"

namespace relicfs::zigzag {

struct Model;

// One state of a space as a tree shows it. The nodes of a past state share it, and it ends with them.
struct View {
  View(Model& ofModel, std::optional<Version> version);

  // The path of its top folder, from the document's.
  std::string top() const;
  std::string pathOf(Cell cell) const;

  Model& model;
  State state;
  Ranks ranks{state};
  // Each scroll's `spans`, if they have been read and are still right.
  std::optional<std::vector<std::string>> spanTables;
};

using ViewPtr = std::shared_ptr<View>;

// The folder of the annex that holds the past states, and the link there to the one before the last.
constexpr std::string_view pastsName = "versions";
constexpr std::string_view previousName = "previous";
// The folder of the annex, and of each past state, that holds the outlines.
constexpr std::string_view outlinesName = "outlines";
// Those that hold the tables and the parameter lists.
constexpr std::string_view tablesName = "tables";
constexpr std::string_view parametersName = "parameters";

// An open space: all that its nodes work on.
struct Model {
  // `files` is null for a space that is being made.
  Model(Space opened, Inputs* files);
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;

  ViewPtr past(Version version);
  // The path of a cell in a past state, whose folder is called `folder`.
  std::string pastPathOf(std::string_view folder, Cell cell) const;
  // Adds the cells on the same ranks as `cells`, on any of `dims`, and from there on: all whose heads may
  // depend on them. The result is sorted.
  void addRankMates(std::vector<Cell>& cells, std::initializer_list<Dim> dims);
  // Reports that the views of the present may have changed, at a cost that does not grow with the space.
  void reportViews(Changes& changes);

  Space space;
  // The number of saves that it came with.
  const std::size_t openedSaves = space.saves.size();
  Inputs* inputs;
  History history{space};
  ViewPtr present = std::make_shared<View>(*this, std::nullopt);
  // A space that came with that ring can be edited and restored as it is.
  const bool cameWithMasterRing = present->state.hasMasterRing();
  std::vector<std::string> remarks;
  // The cells of the latest save that have been shown without a `d.version-`, which the next save gives them.
  std::unordered_set<Cell> seenWithoutPast;

  // The sizes of the `changes` files that have been made, and the last one's text.
  std::map<Version, std::uint64_t> changeSizes;
  std::optional<std::pair<Version, std::string>> lastChanges;
  // The last `text` that was read, since one that shows a long span is read in many parts.
  std::pair<Content, std::string> lastText;
  // Goes up with each report of the views.
  std::uint64_t edition = 0;
  // A number for each path below `tables/` that has been looked up. Its dimensions need not exist yet.
  std::map<std::string, std::uint32_t> tableFolders;

 private:
  std::map<Version, std::weak_ptr<View>> pasts_;
};

}  // namespace relicfs::zigzag
