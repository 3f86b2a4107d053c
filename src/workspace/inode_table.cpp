#include "relicfs/workspace/inode_table.h"

#include <algorithm>

#include "relicfs/workspace/control_folder.h"
#include "relicfs/workspace/session.h"

namespace relicfs {
namespace {

bool isNeeded(const Inode& inode) {
  if (inode.lookups != 0 || inode.opens != 0 || inode.number == rootNumber) return true;
  if (inode.standing == Standing::scratch || inode.standing == Standing::hidden) return true;
  return inode.directory && (!inode.directory->children.empty() || !inode.directory->remnants.empty());
}

}  // namespace

InodeTable::InodeTable(const Found& top, bool indexed) : indexed_(indexed) {
  bind(create(Kind::folder), top);
}

Inode* InodeTable::find(InodeNumber number) {
  const auto found = inodes_.find(number);
  return found == inodes_.end() ? nullptr : found->second.get();
}

Inode& InodeTable::at(InodeNumber number) {
  Inode* inode = find(number);
  if (inode == nullptr) throw Error(ESTALE, "it is gone");
  return *inode;
}

std::vector<InodeNumber> InodeTable::numbers() const {
  std::vector<InodeNumber> all;
  all.reserve(inodes_.size());
  for (const auto& entry : inodes_) all.push_back(entry.first);
  std::ranges::sort(all);
  return all;
}

std::size_t InodeTable::countScratch() const {
  return std::ranges::count_if(inodes_,
                               [](const auto& entry) { return entry.second->standing == Standing::scratch; });
}

Inode& InodeTable::create(Kind kind) {
  Inode& inode = *inodes_.emplace(++lastNumber_, std::make_unique<Inode>()).first->second;
  inode.number = lastNumber_;
  inode.kind = kind;
  if (kind == Kind::folder) inode.directory = std::make_unique<Directory>();
  suspect(inode);
  return inode;
}

Inode& InodeTable::add(Inode& folder, std::string_view name, Kind kind) {
  Inode& inode = create(kind);
  attach(inode, folder, name);
  unbind(inode, folder.session);
  inode.standing = Standing::scratch;
  return inode;
}

void InodeTable::attach(Inode& inode, Inode& folder, std::string_view name) {
  inode.parent = &folder;
  inode.name = name;
  inode.frozen = folder.frozen;
  folder.directory->children.emplace(inode.name, &inode);
}

void InodeTable::detach(Inode& inode) {
  if (inode.parent == nullptr) return;
  inode.parent->directory->children.erase(inode.name);
  suspect(*inode.parent);
  suspect(inode);
  inode.parent = nullptr;
}

void InodeTable::bind(Inode& inode, const Found& found) {
  unbind(inode, found.session);
  inode.standing = Standing::entry;
  inode.node = found.node;
  inode.id = found.node->id();
  inode.frozen = inode.frozen || inode.id == originalId;
  if (inode.number == rootNumber || inode.isPortal()) inode.session->top = &inode;
  if (!inode.frozen && indexed_) inode.session->byId[inode.id] = &inode;
  if (inode.id == statusId || inode.id == logId) controlFiles_.insert(inode.number);
}

void InodeTable::unbind(Inode& inode, std::shared_ptr<Session> session) {
  inode.node = nullptr;
  if (inode.id.role == controlRole) controlFiles_.erase(inode.number);
  if (Session* old = inode.session.get()) {
    if (old->top == &inode) old->top = nullptr;
    if (const auto indexed = old->byId.find(inode.id);
        indexed != old->byId.end() && indexed->second == &inode) {
      old->byId.erase(indexed);
    }
    if (old == session.get()) return;
    old->inodes[inode.slot] = old->inodes.back();
    old->inodes[inode.slot]->slot = inode.slot;
    old->inodes.pop_back();
  }
  inode.session = std::move(session);
  if (!inode.session) return;
  inode.slot = static_cast<std::uint32_t>(inode.session->inodes.size());
  inode.session->inodes.push_back(&inode);
}

void InodeTable::forget(InodeNumber number, std::uint64_t lookups) {
  Inode* inode = find(number);
  if (inode == nullptr) return;
  inode->lookups -= std::min(inode->lookups, lookups);
  if (inode->lookups != 0) return;
  inode->cached = inode->pagesGiven = inode->pagesStale = false;
  suspect(*inode);
}

void InodeTable::sweep() {
  while (!suspects_.empty()) {
    Inode* inode = find(suspects_.back());
    suspects_.pop_back();
    if (inode == nullptr || isNeeded(*inode)) continue;
    detach(*inode);
    unbind(*inode, nullptr);
    inodes_.erase(inode->number);
  }
}

}  // namespace relicfs
