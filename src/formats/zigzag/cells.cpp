#include "cells.h"

#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

Cell cellNamed(const std::unordered_map<std::string, Cell>& cells, std::string_view name) {
  const auto found = cells.find(std::string(name));
  return found == cells.end() ? noCell : found->second;
}

}  // namespace

Cell plainCellOfAnyLength(std::string_view id) {
  const Cell cell = parseDigits<Cell>(id).value_or(noCell);
  return !id.starts_with('0') && cell <= greatestId ? cell : noCell;
}

Cell numberIn(std::string_view id, Cell most) {
  const auto number = parseDigits<Cell>(id);
  if (!number || *number > most) {
    throw Damaged("{} is past the limit of {} on cell ids", excerpt(id), greatestId);
  }
  return *number;
}

Cell CellNames::foreignCell(std::string_view id) {
  constexpr std::size_t mostForeign = 1'000'000;
  if (const Cell known = cellNamed(foreignById_, id)) return known;
  if (foreign_.size() == mostForeign) {
    throw Damaged("the limit on ids that are not plain numbers is {}", mostForeign);
  }
  const Cell cell = firstForeign + static_cast<Cell>(foreign_.size());
  foreign_.push_back({std::string(id), namer_.stem(id)});
  foreignById_.emplace(id, cell);
  foreignByName_.emplace(foreign_.back().name, cell);
  return cell;
}

std::string CellNames::id(Cell cell) const {
  return cell < firstForeign ? std::to_string(cell) : foreign_[cell - firstForeign].id;
}

std::string CellNames::idName(Cell cell) const {
  return cell < firstForeign ? std::to_string(cell) : foreign_[cell - firstForeign].name;
}

Cell CellNames::byIdName(std::string_view name) const {
  const Cell plain = plainCell(name);
  return plain != noCell ? plain : cellNamed(foreignByName_, name);
}

std::string CellNames::name(Cell cell) const {
  const auto found = given_.find(cell);
  return found == given_.end() ? idName(cell) : found->second;
}

Cell CellNames::byGivenName(std::string_view name) const { return cellNamed(byGivenName_, name); }

void CellNames::give(Cell cell, const std::string& name) {
  if (const auto old = given_.extract(cell)) byGivenName_.erase(old.mapped());
  if (name.empty()) return;
  given_.emplace(cell, name);
  byGivenName_.emplace(name, cell);
}

}  // namespace relicfs::zigzag
