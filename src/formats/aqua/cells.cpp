#include "cells.h"

#include <algorithm>
#include <utility>

#include "bytes/shape.h"

namespace relicfs::aqua {

Cells::Cells(const Source& source, Ref owner) : source_(source), owner_(owner) {
  if (owner == none) return;
  const Shape shape = shapeOf(source, owner);
  sites_ = source.cellsOf(shape.type == Type::list ? shape.block : owner);
  if (shape.type == Type::list) sites_.resize(counterAt(source, shape.size));
  gone_.resize(sites_.size());
}

std::shared_ptr<Table> Cells::copy() const {
  isShared_ = true;
  return std::make_shared<Cells>(*this);
}

Cells::Added& Cells::editAdded() {
  if (std::exchange(isShared_, false)) added_ = std::make_shared<Added>(*added_);
  return *added_;
}

Entry Cells::original(std::size_t index) const {
  const Ref site = sites_[index];
  Entry cell{.place = site,
             .owner = owner_,
             .thing = source_.thingAt(site),
             .item = site,
             .name = positionOf(index, sites_.size())};
  cell.isLink = cell.thing != site;
  cell.name += cell.isLink ? linkSuffix : suffixOf(contentOf(source_, site).type);
  return cell;
}

std::optional<std::size_t> Cells::indexAt(Ref place) const {
  const auto index = static_cast<std::size_t>(std::ranges::lower_bound(sites_, place) - sites_.begin());
  return index < sites_.size() && sites_[index] == place && !gone_[index] ? std::optional(index)
                                                                          : std::nullopt;
}

void Cells::merge(const std::function<void(std::size_t)>& onOriginal, const Visitor& onAdded) const {
  added_->order.interleave(
      sites_.size(),
      [&](std::size_t index) {
        if (!gone_[index]) onOriginal(index);
      },
      [&](Ref place) { onAdded(added_->entries.at(place)); });
}

void Cells::forEach(const Visitor& visit) const {
  merge([&](std::size_t index) { visit(original(index)); }, visit);
}

std::size_t Cells::folders() const {
  if (folders_) return *folders_;
  std::size_t count = 0;
  merge(
      [&](std::size_t index) {
        const Ref site = sites_[index];
        count += source_.bytes[site] != 'r' && isFolder(contentOf(source_, site).type) ? 1 : 0;
      },
      [&](const Entry& cell) { count += cell.isListedAsFolder() ? 1 : 0; });
  folders_ = count;
  return count;
}

std::vector<Item> Cells::items() const {
  std::vector<Item> items;
  items.reserve(size());
  merge([&](std::size_t index) { items.push_back({sites_[index]}); },
        [&](const Entry& cell) { items.push_back({cell.item, cell.thing, cell.isHome()}); });
  return items;
}

std::optional<Entry> Cells::named(std::string_view name) const {
  if (const auto index = indexOf(name, sites_.size()); index && !gone_[*index]) {
    if (Entry cell = original(*index); cell.name == name) return cell;
  }
  const auto place = added_->order.find(name);
  return place ? std::optional(added_->entries.at(*place)) : std::nullopt;
}

std::optional<Entry> Cells::at(Ref place) const {
  if (const auto index = indexAt(place)) return original(*index);
  const auto found = added_->entries.find(place);
  return found == added_->entries.end() ? std::nullopt : std::optional(found->second);
}

bool Cells::insert(const Entry& entry) {
  if (entry.key || named(entry.name)) return false;
  const Sequence::SortKey place{splitPosition(entry.name).value().position, entry.rank};
  if (!editAdded().order.restore({place, {entry.name, entry.place}})) return false;
  added_->entries.emplace(entry.place, entry);
  if (folders_ && entry.isListedAsFolder()) ++*folders_;
  return true;
}

void Cells::erase(const Entry& entry) {
  if (folders_ && entry.isListedAsFolder()) --*folders_;
  if (const auto index = indexAt(entry.place)) {
    gone_[*index] = true;
    ++goneCount_;
  } else {
    editAdded().order.take(entry.place);
    added_->entries.erase(entry.place);
  }
}

}  // namespace relicfs::aqua
