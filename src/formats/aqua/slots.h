// Holds the entries of a dictionary, by key and in the order of its slots.
#pragma once

#include <map>
#include <ranges>
#include <unordered_map>

#include "bytes/source.h"
#include "table.h"

namespace relicfs::aqua {

constexpr bool isSetter(std::uint8_t action) { return action == 1 || action == 3; }

// The entries of a dictionary.
class Slots final : public Table {
 public:
  Slots() = default;
  Slots(const Source& source, Ref dictionary);

  std::shared_ptr<Table> copy() const override;
  void forEach(const Visitor& visit) const override;
  std::size_t size() const override { return slots_.size(); }
  std::size_t folders() const override { return folders_; }
  std::optional<Entry> named(std::string_view name) const override;
  std::optional<Entry> at(Ref place) const override;
  std::vector<Item> items() const override;
  std::size_t memory() const override { return sizeof(Slots) + slots_.size() * 2 * sizeof(Entry); }
  bool insert(const Entry& entry) override;
  void erase(const Entry& entry) override;

  // Every Entry, in order.
  auto entries() const { return std::views::values(slots_); }
  // The slot, hidden or not, whose stem means the same; or null.
  const Entry* withStem(std::string_view stem) const;
  // The slots, hidden or not, that have this data item.
  std::vector<Entry> sharing(Ref item) const;
  // Whether some slot is not a plain getter.
  bool hasActions() const { return actions_ != 0; }
  // Whether it has, or had, a link or a setter. If not, no two slots share an item.
  bool mayShareItems() const { return mayShareItems_; }
  // The data items that no slot of the source names. They are kept.
  std::size_t spareItems() const { return spare_.size(); }

 private:
  void add(Entry entry, std::string stem);

  std::map<std::int64_t, Entry> slots_;
  std::unordered_map<std::string, const Entry*> byStem_;
  std::unordered_map<Ref, const Entry*> byPlace_;
  std::vector<Ref> spare_;
  std::size_t actions_ = 0;
  std::size_t folders_ = 0;
  bool mayShareItems_ = false;
};

// The index in `items` of a slot's data item.
std::size_t indexOfItem(const std::vector<Item>& items, Ref item);

}  // namespace relicfs::aqua
