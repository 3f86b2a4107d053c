// Owns what the kernel holds: which number each entry has, where it stands in the tree, and what the kernel
// has cached of it. An entry is a record of 36 bytes and its name. It holds no node, so it cannot outlive
// one: ShownTree finds the node again by the name. A record that nobody needs is freed by the next sweep and
// not before, so handles last through a request.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "name_pool.h"
#include "relicfs/workspace/terms.h"
#include "slot_index.h"

namespace relicfs {

class InodeTable;

enum class Standing : std::uint8_t {
  entry,     // it shows a node
  scratch,   // it lives in memory only
  hidden,    // it stands for a node whose name was removed but which is still there; the kernel never sees it
  unlinked,  // it has lost its name by an operation on that name, but may still be open
  lost,      // it has lost its name by some other edit, so whoever is writing it does not know
};

// A handle on one record, or on none. Only the table changes a record.
class Inode {
 public:
  Inode() = default;

  explicit operator bool() const { return slot_ != 0; }
  bool operator==(const Inode& other) const { return slot_ == other.slot_; }

  InodeNumber number() const;
  Kind kind() const;
  Standing standing() const;
  bool isEntry() const { return standing() == Standing::entry; }
  bool isScratch() const { return standing() == Standing::scratch; }
  bool isHidden() const { return standing() == Standing::hidden; }
  bool isGone() const { return standing() >= Standing::unlinked; }
  // None for the root, and once it has lost its name.
  Inode parent() const;
  // Valid until it is renamed.
  std::string_view name() const;
  // From the top of the mount, or from the folder `top`.
  std::string path(Inode top) const;
  std::string path() const { return path(Inode()); }
  // Whether it is the top of a document, and whether that stands in a mounted folder.
  bool isTop() const;
  bool isTopInFolder() const { return isTop() && parent(); }
  // Whether it is in `.relicfs/original` or in a past version, where nothing changes.
  bool isFrozen() const;
  // Whether it was last known to show the node of that mark.
  bool shows(std::uint32_t mark) const;

  // Up to `most` of the children that have records, the youngest first.
  std::vector<Inode> children(std::size_t most = SIZE_MAX) const;
  // The sibling that got its record next, which after a listing is the next one listed.
  Inode younger() const;
  // Its offset in its folder's listing, or 0, and whether it has itself been listed.
  std::uint32_t offset() const;
  bool wasListed() const;

  // Whether the kernel holds it, has been told of it since it last had to forget, and has its bytes.
  bool isKnown() const;
  bool isCached() const;
  bool hasPages() const;

 private:
  friend class InodeTable;

  Inode(const InodeTable* table, std::uint32_t slot) : table_(table), slot_(slot) {}

  const InodeTable* table_ = nullptr;
  std::uint32_t slot_ = 0;
};

class InodeTable {
 public:
  // How an inode is tied to a node.
  struct Binding {
    Kind kind;
    // A hash of the node's id and of its document.
    std::uint32_t mark;
    bool isTop;
    bool freezes;
  };

  InodeTable() { create(Kind::folder); }

  Inode root() const { return {this, rootNumber}; }
  Inode find(InodeNumber number) const;
  // Throws ESTALE.
  Inode at(InodeNumber number) const;
  Inode child(Inode folder, std::string_view name);
  std::size_t size() const { return size_; }
  std::size_t scratchCount() const { return scratchCount_; }

  // A new child under a name that no other has. It is scratch until it is bound.
  Inode add(Inode folder, std::string_view name, Kind kind);
  void attach(Inode inode, Inode folder, std::string_view name);
  void detach(Inode inode);
  // Makes it an entry or hidden, for that node.
  void bind(Inode inode, const Binding& binding, Standing standing);
  // Makes it scratch or gone.
  void unbind(Inode inode, Standing standing);

  // From now on, the entries of the document with that top can be found by their marks. Only a document that
  // is edited pays for that.
  void watch(Inode top);
  void withMark(std::uint32_t mark, const std::function<void(Inode)>& visit) const;

  void setOffset(Inode inode, std::uint32_t offset) { record(inode).offset = offset; }
  void noteListed(Inode folder) { record(folder).listed = record(folder).cached = true; }
  void noteCached(Inode inode) { record(inode).cached = true; }
  void notePages(Inode file) { record(file).cached = record(file).pagesGiven = true; }
  // The kernel is about to be told to forget it.
  void expire(Inode inode);
  // Whether it has been told so since the last call, and may not have done it yet.
  bool takeStaleness(Inode file);

  void hold(Inode inode) { ++record(inode).lookups; }
  void forget(InodeNumber number, std::uint64_t lookups);
  // Frees the records that nobody needs. `release` gets each just before.
  void sweep(const std::function<void(Inode)>& release);

 private:
  friend class Inode;
  using Slot = std::uint32_t;

  struct Record {
    Slot parent;
    Slot youngestChild;
    Slot older;
    Slot younger;
    NamePool::Handle name;
    std::uint32_t mark;
    std::uint32_t offset;
    std::uint32_t lookups;
    // How often its slot has been used before; part of its number.
    std::uint16_t generation;
    Kind kind : 2;
    Standing standing : 3;
    bool inUse : 1;
    bool top : 1;
    bool frozen : 1;
    // It is in `byMark_` while it is bound, and so are its children.
    bool watched : 1;
    // Its children are in `byName_`.
    bool indexed : 1;
    bool listed : 1;
    bool cached : 1;
    bool pagesGiven : 1;
    bool pagesStale : 1;

    bool isBound() const { return standing == Standing::entry || standing == Standing::hidden; }
  };
  static_assert(sizeof(Record) == 36);
  static constexpr std::size_t chunkSize = 1 << 11;

  Record& record(Slot slot) const { return chunks_[slot / chunkSize][slot % chunkSize]; }
  Record& record(Inode inode) const { return record(inode.slot_); }
  Inode create(Kind kind);
  std::uint32_t nameHash(Slot folder, std::string_view name) const;

  std::vector<std::unique_ptr<Record[]>> chunks_;
  Slot lastSlot_ = 0;
  // The free slots are chained through `older`.
  Slot freeSlot_ = 0;
  std::size_t size_ = 0;
  std::size_t scratchCount_ = 0;
  NamePool names_;
  SlotIndex byName_;
  SlotIndex byMark_;
  std::vector<Slot> suspects_;
};

inline InodeNumber Inode::number() const {
  return InodeNumber{table_->record(slot_).generation} << 32 | slot_;
}
inline Kind Inode::kind() const { return table_->record(slot_).kind; }
inline Standing Inode::standing() const { return table_->record(slot_).standing; }
inline Inode Inode::parent() const { return {table_, table_->record(slot_).parent}; }
inline Inode Inode::younger() const { return {table_, table_->record(slot_).younger}; }
inline bool Inode::isTop() const { return table_->record(slot_).top; }
inline bool Inode::isFrozen() const { return table_->record(slot_).frozen; }
inline bool Inode::shows(std::uint32_t mark) const { return table_->record(slot_).mark == mark; }
inline std::uint32_t Inode::offset() const { return table_->record(slot_).offset; }
inline bool Inode::wasListed() const { return table_->record(slot_).listed; }
inline bool Inode::isKnown() const { return table_->record(slot_).lookups != 0; }
inline bool Inode::isCached() const { return table_->record(slot_).cached; }
inline bool Inode::hasPages() const { return table_->record(slot_).pagesGiven; }

inline std::string_view Inode::name() const {
  return parent() ? table_->names_.get(table_->record(slot_).name) : std::string_view();
}

}  // namespace relicfs
