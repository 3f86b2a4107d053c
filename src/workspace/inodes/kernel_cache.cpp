#include "kernel_cache.h"

#include <algorithm>

#include "listings.h"
#include "shown_tree.h"

namespace relicfs {
namespace {

std::size_t depthOf(Inode inode) {
  std::size_t depth = 0;
  while ((inode = inode.parent())) ++depth;
  return depth;
}

}  // namespace

void KernelCache::report(OpenDocument& document, Changes changes, Cause cause) {
  if (changes.empty()) return;
  tree_.noteEdit();
  reports_.push_back({document.shared_from_this(), std::move(changes), cause});
}

KernelCache::Refresh::~Refresh() noexcept(false) {
  if (std::uncaught_exceptions() == exceptions_) cache_.refresh(written_);
}

void KernelCache::finishRequest() { refresh({}); }

void KernelCache::refresh(Inode written) {
  written_ = written;
  for (const Report& report : std::exchange(reports_, {})) act(report);
  written_ = Inode();
}

void KernelCache::act(const Report& report) {
  const Inode top = tree_.topOf(*report.document);
  if (!top) return;
  inodes_.watch(top);
  struct Reported {
    std::size_t depth;
    InodeNumber number;
    bool alone;
    auto operator<=>(const Reported&) const = default;
  };
  std::vector<Reported> reported;
  for (const auto* ids : {&report.changes.nodes, &report.changes.subtrees}) {
    for (const NodeId& id : *ids) {
      inodes_.withMark(ShownTree::markOf(*report.document, id), [&](Inode inode) {
        reported.push_back({depthOf(inode), inode.number(), ids == &report.changes.nodes});
      });
    }
  }
  // From the top down, so that nothing is looked for below a folder that is gone.
  std::ranges::sort(reported);
  reported.erase(std::unique(reported.begin(), reported.end()), reported.end());
  for (const auto& [depth, number, alone] : reported) {
    const Inode inode = inodes_.at(number);
    if (inode.isGone()) continue;
    if (!alone) {
      renew(inode, report.cause);
    } else if (inode.isHidden() && isUsersEdit(report.cause)) {
      names_.retire(inode, false);
    } else if (verify(inode, report.cause)) {
      renewItself(inode);
      if (inode.kind() == Kind::folder) renewNames(inode, report.cause);
    }
  }
}

bool KernelCache::verify(Inode inode, Cause cause) {
  if (!inode.isEntry() && !inode.isHidden()) return false;
  const Inode folder = inode.parent();
  if (!folder) return true;
  // A document's top is what it is for as long as its file is there.
  if (inode.isTop() && tree_.folderOf(folder)->find(baseName(tree_.documentOf(inode).path()))) return true;
  const Found found = inode.isTop() ? Found() : tree_.findIfAny(folder, inode.name());
  const bool exists = found.node && found.document == tree_.nodeOf(folder).document;
  const bool sameKind = exists && found.node->kind() == inode.kind();
  if (sameKind && inode.shows(ShownTree::markOf(*found.document, found.node->id()))) return true;
  if (exists && inode.isHidden() && !isUsersEdit(cause) && found.node->traits().permanent) {
    tree_.bind(inode, found, Standing::hidden);
  } else if (sameKind && inode.isEntry()) {
    tree_.bind(inode, found);
    renew(inode, cause);
  } else {
    names_.retire(inode, false);
  }
  return false;
}

void KernelCache::renew(Inode inode, Cause cause) {
  if (inode.isHidden() && cause == Cause::reload) return names_.retire(inode, false);
  // What the original shows never changes, but who may read it can.
  if (!inode.isFrozen() && !verify(inode, cause)) return;
  if (isUsersEdit(cause) && inode.kind() == Kind::value && !inode.isFrozen() &&
      !drafts_.isBeingWritten(inode))
    tree_.touch(inode);
  if (inode.isFrozen() && cause != Cause::reload) return;
  renewItself(inode);
  for (const Inode child : inode.children()) renew(child, cause);
}

void KernelCache::renewDocument(OpenDocument& document) {
  const Inode top = tree_.topOf(document);
  if (!top) return;
  // It may have gained or lost the view that stands for it.
  if (!document.isLoaded() || document.topNode()->kind() != top.kind()) return names_.retire(top, false);
  tree_.bind(top, {document.topNode(), &document}, top.standing());
  renew(top, Cause::reload);
}

void KernelCache::renewHistory(OpenDocument& document) {
  if (!document.hasShownHistory()) return;
  const Refresh refresh(*this);
  report(document, {.nodes = {historyId}}, Cause::upkeep);
}

void KernelCache::renewFolder(Inode folder) {
  renewItself(folder);
  renewNames(folder, Cause::upkeep);
}

void KernelCache::renewNames(Inode folder, Cause cause) {
  const bool costly =
      (cause == Cause::naming || cause == Cause::removal) &&
      (putOff_.contains(folder.number()) || folder.children(smallFolder + 1).size() > smallFolder);
  const Duration start = costly ? around_.clock.elapsed() : Duration();
  if (costly && start < busyUntil_) {
    putOff_.insert(folder.number());
    return;
  }
  putOff_.erase(folder.number());
  for (const Inode child : folder.children()) {
    // A version can be forgotten, although nothing in it changes.
    if (!folder.isFrozen()) verify(child, cause);
  }
  // Large folders get a tenth of the time, and up to a fifth of a second that was saved up.
  if (costly)
    busyUntil_ =
        std::max(busyUntil_, start - std::chrono::seconds(2)) + 10 * (around_.clock.elapsed() - start);
}

void KernelCache::catchUp() {
  for (const InodeNumber number : std::exchange(putOff_, {})) {
    if (const Inode folder = inodes_.find(number); folder && folder.isEntry())
      renewNames(folder, Cause::upkeep);
  }
}

void KernelCache::catchUp(Inode folder) {
  if (putOff_.contains(folder.number())) renewNames(folder, Cause::upkeep);
}

void KernelCache::catchUp(Inode folder, std::string_view name) {
  if (const Inode child = putOff_.contains(folder.number()) ? inodes_.child(folder, name) : Inode())
    verify(child, Cause::upkeep);
}

void KernelCache::renewItself(Inode inode) {
  if (inode == written_ && inode.kind() == Kind::value) return;
  if (inode.kind() == Kind::folder) listings_.outdate(inode);
  inode.isEntry() && inode.kind() == Kind::value&& drafts_.isOpen(inode) ? renewOpenValue(inode)
                                                                         : notices_.expire(inode);
  if (inode.isEntry() && inode.kind() == Kind::value) drafts_.dropIfIdle(inode);
}

void KernelCache::renewOpenValue(Inode file) {
  const Found found = tree_.nodeOf(file);
  const Value& value = *found.node->asValue();
  PresentText present(*found.document, value);
  if (const Draft* draft = drafts_.of(file); draft != nullptr && drafts_.writersOf(file) != 0) {
    if (!draft->base() || draft->base()->matches(present)) return notices_.expire(file);
    handles_.setAside(file);
  }
  const Time date = found.document->dateOf(*found.node, file.isFrozen());
  if (const SharedBytes old = handles_.noteChange(file, present)) {
    // The reader keeps this inode and its text, as if a new file had been renamed over it.
    drafts_.add(file, *old, 0644, date);
    return names_.retire(file, false);
  }
  value.size() <= smallValue ? void(drafts_.add(file, present.bytes(), 0644, date)) : drafts_.drop(file);
  notices_.expire(file);
}

}  // namespace relicfs
