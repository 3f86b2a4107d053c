#include "vocabulary.h"

#include <fmt/core.h>

#include "../views/views.h"
#include "relicfs/tree/names/position.h"
#include "relicfs/tree/text/date.h"

namespace relicfs::zigzag {
namespace {

// A cell has the same label in every version, so that a path leads to it in each.
class CellVocabulary final : public Vocabulary {
 public:
  explicit CellVocabulary(Model& model)
      : model_(model),
        stampWidth_(positionWidth(space_.saves.empty() ? 0 : std::max(0, space_.saves.back().stamp))) {}

  bool hasLabels(NodeId folder) const override {
    const Role role = roleOf(folder);
    return role == Role::cells || role == Role::dimension || role == Role::rank ||
           role == Role::outlineRanks || role == Role::versions || holdsTables(folder);
  }

  std::optional<NodeId> subjectOf(NodeId /*folder*/, std::string_view name,
                                  const Node& entry) const override {
    const NodeId id = entry.id();
    const Role role = roleOf(id);
    if (role == Role::version) return id;
    Cell cell = noCell;
    if (role == Role::cell || role == Role::table || role == Role::parameterList)
      cell = static_cast<Cell>(id.index);
    if (role == Role::rank || role == Role::outlineRank) cell = space_.names.byIdName(name);
    if (role == Role::entry) {
      const ViewPtr view = id.owner == 0 ? model_.present : model_.past(id.owner - 1);
      cell = view->ranks.cellOf(partOf(id), static_cast<Cell>(id.index));
    }
    return cell == noCell ? std::nullopt : std::optional(nodeId(Role::cell, cell));
  }

  std::string labelOf(NodeId subject) const override {
    if (roleOf(subject) == Role::cell) return labelFrom(lastTextOf(static_cast<Cell>(subject.index)));
    const std::optional<Time> time = space_.saves[subject.index].time;
    if (!time) return {};
    const Date date = dateOf(*time);
    return fmt::format("-{:04}-{:02}-{:02}T{:02}-{:02}-{:02}Z", date.year, date.month, date.day, date.hour,
                       date.minute, date.second);
  }

  std::string withLabel(NodeId folder, std::string_view name, std::string_view label) const override {
    if (holdsTables(folder)) return Vocabulary::withLabel(folder, name, label);
    const std::size_t width = roleOf(folder) == Role::versions ? stampWidth_ : 0;
    return (std::string(width - std::min(width, name.size()), '0') += name) += label;
  }

  std::string withoutLabel(NodeId folder, std::string_view name) const override {
    const auto [stem, suffix] = splitSuffix(name, holdsTables(folder) ? suffixes() : Suffixes());
    std::string_view key = stem.substr(0, stem.find('-'));
    if (roleOf(folder) == Role::versions) {
      while (key.size() > 1 && key.starts_with('0')) key.remove_prefix(1);
      return std::string(key);
    }
    const bool isKey =
        roleOf(folder) == Role::rank ? isPositionStem(key) : space_.names.byIdName(key) != noCell;
    return isKey ? std::string(key) += suffix : std::string(name);
  }

  Suffixes suffixes() const override { return {&tableSuffix, 1}; }

  bool lists(NodeId folder, std::string_view name) const override {
    const auto side = roleOf(folder) == Role::cell ? splitSide(name) : std::nullopt;
    const auto step = side ? stepNamed(side->dimension) : std::nullopt;
    return !side || !step || (*step == Step::content && !side->isPositive);
  }

  // Each id below the greatest is a cell, and a copy's links may reach it before its folder does.
  bool isVacant(NodeId entry) const override {
    const auto cell = static_cast<Cell>(entry.index);
    return entry == nodeId(Role::cell, cell) && !space_.hasText(space_.get(contentSlot, cell)) &&
           !space_.names.given().contains(cell);
  }

 private:
  static bool holdsTables(NodeId folder) {
    return roleOf(folder) == Role::tablesDown || roleOf(folder) == Role::parameters;
  }

  // A cell that was deleted is known in the past by what it last said.
  std::string lastTextOf(Cell cell) const {
    const State& present = model_.present->state;
    std::string text = present.textOf(cell);
    if (!text.empty() || space_.lastSaves.get(cell) == 0 || !present.isBlank(cell)) return text;
    Content last = 0;
    for (const History::Change& change : model_.history.changesOf(cell)) {
      if (change.slot == contentSlot && space_.hasText(change.value)) last = change.value;
    }
    return space_.textOf(last);
  }

  Model& model_;
  const Space& space_ = model_.space;
  std::size_t stampWidth_;
};

}  // namespace

VocabularyPtr makeVocabulary(Model& model) { return std::make_shared<CellVocabulary>(model); }

}  // namespace relicfs::zigzag
