// Holds the entries of a list or a bare array, in their order and under their names.
#pragma once

#include <unordered_map>

#include "bytes/source.h"
#include "relicfs/tree/model/sequence.h"
#include "table.h"

namespace relicfs::aqua {

// The entries of a list or a bare array. The source's cells cost four bytes each, and only what edits put
// among them is named and ordered, so the first edit of a long list is as quick as any other.
class Cells final : public Table {
 public:
  // The cells that the source has for `owner`, without the padding; none if `owner` is `none`.
  Cells(const Source& source, Ref owner);

  std::shared_ptr<Table> copy() const override;
  void forEach(const Visitor& visit) const override;
  std::size_t size() const override { return sites_.size() - goneCount_ + added_->entries.size(); }
  std::size_t folders() const override;
  std::optional<Entry> named(std::string_view name) const override;
  std::optional<Entry> at(Ref place) const override;
  std::vector<Item> items() const override;
  std::size_t memory() const override {
    return sizeof(Cells) + sites_.size() * sizeof(Ref) + added_->entries.size() * 3 * sizeof(Entry);
  }
  bool insert(const Entry& entry) override;
  void erase(const Entry& entry) override;

 private:
  // The cells that edits have put in.
  struct Added {
    // Its items are places.
    Sequence order;
    std::unordered_map<Ref, Entry> entries;
  };

  Added& editAdded();
  Entry original(std::size_t index) const;
  std::optional<std::size_t> indexAt(Ref place) const;
  // Goes through the cells in order, with the index of each of the source's and the Entry of each other one.
  void merge(const std::function<void(std::size_t)>& onOriginal, const Visitor& onAdded) const;

  const Source& source_;
  Ref owner_;
  std::vector<Ref> sites_;
  std::vector<bool> gone_;
  std::size_t goneCount_ = 0;
  // Counted when first asked for, and then kept up.
  mutable std::optional<std::size_t> folders_;
  // A copy shares them, so they are copied before the next change.
  std::shared_ptr<Added> added_ = std::make_shared<Added>();
  mutable bool isShared_ = false;
};

}  // namespace relicfs::aqua
