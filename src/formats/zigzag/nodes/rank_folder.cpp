// Shows one rank as a folder, with its entries and its `ring`.
#include "../edits/rank_edits.h"
#include "rank_node.h"
#include "relicfs/tree/names/paths.h"
#include "relicfs/tree/text/outline.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

constexpr std::string_view ringName = "ring";

void requireBlank(std::string_view text) {
  if (!trim(text).empty()) throw Refused("this file must be empty; that it exists makes the rank a ring");
}

Cell cellOfEntry(const Rank& rank, std::string_view name) {
  if (rank.order) return rank.order->find(name).value_or(noCell);
  const auto index = indexOf(name, rank.cells.size());
  return index && positionOf(*index, rank.cells.size()) == name ? rank.cells[*index] : noCell;
}

class EntryLink final : public InView<Link> {
 public:
  EntryLink(ViewPtr view, Dim dim, Cell cell)
      : InView(std::move(view)), dim_(dim), token_(ranks().tokenOf(dim, cell)) {}

  NodeId id() const override { return state().id(Role::entry, token_, dim_); }
  std::string target() const override { return "../../../cells/" + state().nameOf(cell()); }

  void retarget(Node& target, Changes& changes) override {
    const RankPtr rank = ranks().through(dim_, cell());
    if (!rank) throw Error(ENOENT, "the rank is gone");
    replaceEntry(model(), rank, cell(), targetCell(target), changes);
  }

 private:
  Cell cell() const { return ranks().cellOf(dim_, token_); }

  Dim dim_;
  Cell token_;
};

class RingValue final : public OfRank<Value> {
 public:
  using OfRank::OfRank;

  NodeId id() const override { return idAs(Role::ring); }
  std::string read() const override { return {}; }

  Undo write(std::string_view bytes, Changes& /*changes*/) override {
    requireBlank(parseText(bytes));
    return {};
  }
};

class OutlineLink final : public OfRank<Link> {
 public:
  OutlineLink(const ViewPtr& view, const Rank& rank)
      : OfRank(view, rank), place_(joinPath(space().dimensions[rank.dim].name, rank.name)) {}

  NodeId id() const override { return idAs(Role::outlineLink); }
  Traits traits() const override { return {.readOnly = state().isPast(), .permanent = true}; }

  std::string target() const override {
    const std::string outlines = joinPath(state().isPast() ? "" : controlFolderName, outlinesName);
    return fmt::format("../../../{}/{}/{}", outlines, place_, outlineName);
  }

  // `cp -r` of a rank brings along the link to its outline, which the copy has no use for.
  void retarget(Node& target, Changes& changes) override {
    if (roleOf(target.id()) != Role::outline) Link::retarget(target, changes);
  }

 private:
  std::string place_;
};

class RankFolder final : public OfRank<Folder> {
 public:
  using OfRank::OfRank;

  NodeId id() const override { return idAs(Role::rank); }
  std::optional<std::size_t> folderCount() const override { return 0; }

  void list(const Visitor& visit) const override {
    const RankPtr shown = rankIfAny();
    if (!shown) return;
    // First, so that `cp -r` brings it before an entry makes the copy's own appear.
    visit(outlineName);
    if (shown->order) {
      for (const Sequence::Entry& entry : shown->order->entries()) visit(entry.name);
    }
    for (std::size_t i = 0; i < shown->cells.size(); ++i) visit(positionOf(i, shown->cells.size()));
    if (shown->isRing) visit(ringName);
  }

  NodePtr find(std::string_view name) const override {
    const RankPtr shown = rankIfAny();
    if (!shown) return nullptr;
    if (const Cell cell = cellOfEntry(*shown, name))
      return std::make_shared<EntryLink>(view(), shown->dim, cell);
    if (name == outlineName) return std::make_shared<OutlineLink>(view(), *shown);
    return name == ringName && shown->isRing ? std::make_shared<RingValue>(view(), *shown) : nullptr;
  }

  bool isOrdered(std::string_view name) const override { return splitPosition(name).has_value(); }

  bool fits(std::string_view name, Kind kind) const override {
    return kind == Kind::link ? isOrdered(name) : kind == Kind::value && name == ringName;
  }

  std::string pattern() const override {
    return "links to cells, called by positions such as 002 or 2.5, and ring";
  }

  void screen(std::string_view name, std::string_view start) const override {
    if (name == ringName) {
      requireBlank(parseValueStart(start));
      requireRingAllowed(model(), *rank());
    }
    if (name == outlineName) screenOutline(*view(), *rank(), start);
  }

  void addValue(std::string_view /*name*/, std::string_view bytes, Changes& changes) override {
    requireBlank(parseText(bytes));
    try {
      setRing(model(), rank(), true, changes);
    } catch (const Refused& refusal) {
      // Refused says that other bytes might do, so an empty file would wait for them without a word.
      throw Error(EPERM, "{}", refusal.what());
    }
  }

  void addLink(std::string_view name, Node& target, Changes& changes) override {
    insertEntry(model(), rank(), name, targetCell(target), nullptr, changes);
  }

  Undo remove(std::string_view name, Changes& changes) override {
    if (name == ringName) return setRing(model(), rank(), false, changes);
    return removeEntry(model(), rank(), cellOfEntry(*rank(), name), changes);
  }

  bool move(std::string_view name, Folder& to, std::string_view newName, Changes& changes) override {
    const auto* other = dynamic_cast<RankFolder*>(&to);
    const Cell cell = cellOfEntry(*rank(), name);
    if (other == nullptr || cell == noCell || other->rank()->dim != rank()->dim) return false;
    insertEntry(model(), other->rank(), newName, cell, rank(), changes);
    return true;
  }
};

}  // namespace

FolderPtr makeRankFolder(ViewPtr view, const Rank& rank) {
  return std::make_shared<RankFolder>(std::move(view), rank);
}

}  // namespace relicfs::zigzag
