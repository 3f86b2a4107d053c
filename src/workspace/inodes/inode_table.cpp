#include "inode_table.h"

#include "relicfs/store/path.h"
#include "relicfs/tree/model/error.h"

namespace relicfs {

std::string Inode::path(Inode top) const {
  return *this == top || !parent() ? std::string() : joinPath(parent().path(top), name());
}

std::vector<Inode> Inode::children(std::size_t most) const {
  std::vector<Inode> all;
  for (auto slot = table_->record(slot_).youngestChild; slot != 0 && all.size() < most;
       slot = table_->record(slot).older)
    all.push_back({table_, slot});
  return all;
}

Inode InodeTable::find(InodeNumber number) const {
  const auto slot = static_cast<Slot>(number);
  const bool exists =
      slot != 0 && slot <= lastSlot_ && record(slot).inUse && record(slot).generation == number >> 32;
  return {this, exists ? slot : 0};
}

Inode InodeTable::at(InodeNumber number) const {
  const Inode inode = find(number);
  if (!inode) throw Error(ESTALE, "it is gone");
  return inode;
}

std::uint32_t InodeTable::nameHash(Slot folder, std::string_view name) const {
  return static_cast<std::uint32_t>(std::hash<std::string_view>()(name)) + folder * 0x9E3779B9U;
}

Inode InodeTable::child(Inode folder, std::string_view name) {
  constexpr std::size_t mostToScan = 24;
  Record& parent = record(folder);
  if (!parent.indexed) {
    Slot slot = parent.youngestChild;
    for (std::size_t count = 0; count < mostToScan; ++count, slot = record(slot).older) {
      if (slot == 0 || names_.get(record(slot).name) == name) return {this, slot};
    }
    for (const Inode each : folder.children()) byName_.add(nameHash(folder.slot_, each.name()), each.slot_);
    parent.indexed = true;
  }
  return {this, byName_.find(nameHash(folder.slot_, name), [&](Slot slot) {
            return record(slot).parent == folder.slot_ && names_.get(record(slot).name) == name;
          })};
}

Inode InodeTable::create(Kind kind) {
  Slot slot = freeSlot_;
  if (slot != 0) {
    freeSlot_ = record(slot).older;
  } else {
    if (lastSlot_ == UINT32_MAX) throw std::bad_alloc();
    if ((lastSlot_ + 1) / chunkSize == chunks_.size())
      chunks_.push_back(std::make_unique<Record[]>(chunkSize));
    slot = ++lastSlot_;
  }
  record(slot) = Record{
      .generation = record(slot).generation, .kind = kind, .standing = Standing::scratch, .inUse = true};
  ++size_;
  ++scratchCount_;
  suspects_.push_back(slot);
  return {this, slot};
}

Inode InodeTable::add(Inode folder, std::string_view name, Kind kind) {
  const Inode inode = create(kind);
  try {
    attach(inode, folder, name);
  } catch (...) {
    unbind(inode, Standing::lost);
    throw;
  }
  return inode;
}

void InodeTable::attach(Inode inode, Inode folder, std::string_view name) {
  Record& child = record(inode);
  Record& parent = record(folder);
  child.name = names_.add(name);
  child.parent = folder.slot_;
  child.older = std::exchange(parent.youngestChild, inode.slot_);
  if (child.older != 0) record(child.older).younger = inode.slot_;
  if (parent.indexed) byName_.add(nameHash(folder.slot_, name), inode.slot_);
}

void InodeTable::detach(Inode inode) {
  Record& child = record(inode);
  if (child.parent == 0) return;
  Record& parent = record(child.parent);
  if (parent.indexed) byName_.remove(nameHash(child.parent, inode.name()), inode.slot_);
  (child.younger != 0 ? record(child.younger).older : parent.youngestChild) = child.older;
  if (child.older != 0) record(child.older).younger = child.younger;
  names_.remove(child.name);
  suspects_.push_back(child.parent);
  child.parent = child.older = child.younger = child.name = child.offset = 0;
}

void InodeTable::bind(Inode inode, const Binding& binding, Standing standing) {
  const bool wasWatched = record(inode).watched;
  unbind(inode, standing);
  Record& bound = record(inode);
  bound.kind = binding.kind;
  bound.mark = binding.mark;
  bound.top = binding.isTop;
  bound.frozen = binding.freezes || (bound.parent != 0 && record(bound.parent).frozen);
  bound.watched = binding.isTop ? wasWatched : !bound.frozen && record(bound.parent).watched;
  if (bound.watched) byMark_.add(bound.mark, inode.slot_);
}

void InodeTable::unbind(Inode inode, Standing standing) {
  Record& bound = record(inode);
  if (bound.watched) byMark_.remove(bound.mark, inode.slot_);
  scratchCount_ -= bound.standing == Standing::scratch ? 1 : 0;
  scratchCount_ += standing == Standing::scratch ? 1 : 0;
  bound.standing = standing;
  bound.watched = bound.top = false;
  if (inode.isGone()) suspects_.push_back(inode.slot_);
}

void InodeTable::watch(Inode top) {
  if (record(top).watched) return;
  for (std::vector<Slot> todo{top.slot_}; !todo.empty();) {
    const Slot slot = todo.back();
    todo.pop_back();
    record(slot).watched = true;
    byMark_.add(record(slot).mark, slot);
    for (Slot child = record(slot).youngestChild; child != 0; child = record(child).older) {
      if (record(child).isBound() && !record(child).frozen && !record(child).top) todo.push_back(child);
    }
  }
}

void InodeTable::withMark(std::uint32_t mark, const std::function<void(Inode)>& visit) const {
  byMark_.find(mark, [&](Slot slot) {
    visit({this, slot});
    return false;
  });
}

void InodeTable::expire(Inode inode) {
  Record& expired = record(inode);
  expired.cached = expired.pagesGiven = false;
  expired.pagesStale = true;
}

bool InodeTable::takeStaleness(Inode file) {
  const bool wasStale = record(file).pagesStale;
  record(file).pagesStale = false;
  return wasStale;
}

void InodeTable::forget(InodeNumber number, std::uint64_t lookups) {
  const Inode inode = find(number);
  if (!inode) return;
  Record& forgotten = record(inode);
  forgotten.lookups -= static_cast<std::uint32_t>(std::min<std::uint64_t>(forgotten.lookups, lookups));
  if (forgotten.lookups != 0 || inode == root()) return;
  forgotten.cached = forgotten.pagesGiven = forgotten.pagesStale = false;
  suspects_.push_back(inode.slot_);
}

void InodeTable::sweep(const std::function<void(Inode)>& release) {
  while (!suspects_.empty()) {
    const Inode inode(this, suspects_.back());
    suspects_.pop_back();
    Record& swept = record(inode);
    const bool isNeeded = swept.lookups != 0 || swept.youngestChild != 0 || inode == root() ||
                          inode.isScratch() || inode.isHidden();
    if (!swept.inUse || isNeeded) continue;
    release(inode);
    detach(inode);
    unbind(inode, Standing::lost);
    swept.inUse = false;
    --size_;
    // A slot that has had all its numbers is not used again.
    if (++swept.generation != 0) swept.older = std::exchange(freeSlot_, inode.slot_);
  }
}

}  // namespace relicfs
