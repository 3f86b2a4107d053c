#include "removals.h"

#include <algorithm>

namespace relicfs {

RemovalRun& Removals::joinRun(Inode folder) {
  return guesses.joinRun(folder.number(), [&] {
    RemovalRun::Start start;
    if (!folder.wasListed()) return start;
    start.listed = std::ranges::count_if(folder.children(),
                                         [](Inode child) { return child.isEntry() && child.offset() != 0; });
    if (start.listed > smallFolder) return start;
    start.names.emplace();
    tree.listEntries(folder, [&](std::string_view name) { start.names->emplace(name); });
    return start;
  });
}

void Removals::takeOut(Inode inode, pid_t caller) {
  const Inode folder = inode.parent();
  const std::string name(inode.name());
  const Found entry = tree.findEntry(folder, name);
  // A scratch file may stand in the place of an entry, and its name is to be free afterwards.
  if (inode.isScratch() && (!entry.node || entry.node->kind() == Kind::folder))
    return inodeNames.unname(inode);
  if (!entry.node) throw Error(ENOENT, "there is no such entry");
  const bool isDocument = entry.document != &tree.documentOf(folder);
  if (inode.kind() == Kind::folder && (isDocument || name == controlFolderName))
    throw Error(EPERM, "a document and its {} cannot be removed or renamed", controlFolderName);
  RemovalRun& run = joinRun(folder);
  const bool isPermanent = inode.kind() != Kind::folder && entry.node->traits().permanent;
  const bool waits =
      guesses.isRestoring(caller) && !entry.document->isFolderOfFiles() && inode.kind() != Kind::folder &&
      (entry.node->kind() == Kind::link || !tree.isWritable(folder) || entry.node->traits().readOnly);
  const bool hides = isDocument || isPermanent || waits;
  if (!hides && !tree.isWritable(folder)) throw Error(EACCES, "the folder is read-only");
  if (!hides) edits.remove(folder, name);
  if (!hides && entry.node->kind() == Kind::link) guesses.noteRemovedLink(caller, folder.number(), name);
  inodeNames.unname(inode);
  const Inode hidden = hides ? inodeNames.hide(folder, name, entry) : Inode();
  if (isDocument || waits) guesses.postpone(hidden.number(), isDocument ? 0 : caller);
  guesses.noteFree(caller, folder.number(), name, true);
  run.noteRemoved(name, caller);
}

void Removals::putBack(Inode folder, const std::string& name) {
  const Inode child = inodes.child(folder, name);
  if (!child) edits.restore(folder, name);
  if (child && child.isHidden()) inodeNames.retire(child, false);
}

// One removal can take a second name with it. In ZigZag, a cell that is its own neighbour has both `d.1+`
// and `d.1-`, and removing either removes the other.
bool Removals::wentWithAnother(Inode folder, const std::string& name) {
  const RemovalRun* run = guesses.runIn(folder.number());
  return run != nullptr && run->hasYetToRemove(name) && !inodes.child(folder, name);
}

Inode Removals::ghostOf(Inode folder, const std::string& name, pid_t caller) {
  if (!wentWithAnother(folder, name) || !guesses.runIn(folder.number())->excuse(name, caller)) return {};
  const Inode ghost = inodeNames.addScratch(folder, name, Kind::link);
  inodeNames.retire(ghost, true);
  return ghost;
}

void Removals::removing(Inode inode, const std::function<void()>& act) {
  const Inode folder = inode.parent();
  const std::string name(inode.name());
  try {
    const KernelCache::Refresh refresh(cache);
    logging("remove", inode.path(), act);
    inodeNames.retire(inode, true);
  } catch (const Error& error) {
    drafts.dropIfIdle(inode);
    if (error.code() != ENOTEMPTY && folder.isEntry()) noteRefusal(folder, name);
    throw;
  }
  undoIfThwarted(folder);
}

void Removals::remove(Inode folder, const std::string& name, pid_t caller) {
  if (!tree.lookup(folder, name) && wentWithAnother(folder, name))
    return joinRun(folder).noteRemoved(name, caller);
  const Inode inode = existing(folder, name);
  if (inode.kind() == Kind::folder) throw Error(EISDIR, "it is a folder");
  const std::string path = inode.path();
  removing(inode, [&] {
    if (!inode.isScratch()) edits.requireOpenFolder(folder, caller);
    arrivals.prepareToLose(inode);
    takeOut(inode, caller);
  });
  kept.accepted(path, {});
}

// A name that the removals of an `rm -r` have themselves brought up does not count.
void Removals::requireEmpty(Inode folder) {
  bool empty = std::ranges::none_of(folder.children(), &Inode::isScratch);
  const RemovalRun* run = guesses.runIn(folder.number());
  tree.listEntries(folder, [&](std::string_view name) {
    if (!empty) return;
    const Inode known = inodes.child(folder, name);
    empty = (known && known.isHidden()) || (run != nullptr && run->broughtUp(name));
  });
  if (!empty) throw Error(ENOTEMPTY, "it is not empty");
}

void Removals::removeFolder(Inode folder, const std::string& name, pid_t caller) {
  const Inode inode = existing(folder, name);
  if (inode.kind() != Kind::folder) throw Error(ENOTDIR, "it is not a folder");
  removing(inode, [&] {
    requireEmpty(inode);
    undoRun(inode);
    if (!inode.isTopInFolder()) edits.requireOpenFolder(folder, 0);
    if (inode.isEntry()) takeOut(inode, caller);
  });
}

void Removals::undoRun(Inode folder) {
  RemovalRun* run = guesses.runIn(folder.number());
  if (run == nullptr) return;
  const KernelCache::Refresh refresh(cache);
  const std::vector<std::string> names = run->takeRemoved();
  for (auto name = names.rbegin(); name != names.rend() && folder.isEntry(); ++name) {
    putBack(folder, *name);
    guesses.prolongRun();
  }
}

void Removals::noteRefusal(Inode folder, const std::string& name) {
  joinRun(folder).noteRefused(name);
  undoIfThwarted(folder);
}

void Removals::undoIfThwarted(Inode folder) {
  const RemovalRun* run = guesses.runIn(folder.number());
  if (run == nullptr || !run->isThwarted() || !folder.isEntry()) return;
  if (run->hasRemoved()) {
    log.add(LogKind::remark, "put back what was removed from {}/, since {} cannot be",
            folder.parent() ? folder.path() : ".", run->firstRefused());
  }
  undoRun(folder);
  if (folder.parent() && !folder.isTop()) noteRefusal(folder.parent(), std::string(folder.name()));
}

void Removals::carryOut(Inode hidden, bool holds) {
  const Inode folder = hidden.parent();
  const std::string name(hidden.name());
  if (hidden.isTop())
    log.add(LogKind::remark, "{} is back: a document cannot be removed or renamed through the mount",
            hidden.path());
  const KernelCache::Refresh refresh(cache);
  try {
    const NodePtr node = tree.nodeOf(hidden).node;
    if (holds && tree.isWritable(folder) && node->traits().permanent) return;
    if (holds && tree.isWritable(folder)) edits.remove(folder, name);
  } catch (const std::runtime_error& error) {
    log.add(LogKind::remark, "{} is back: {}", hidden.path(), error.what());
  }
  inodeNames.retire(hidden, false);
}

void Removals::postponeEarlyLinks(pid_t caller) {
  Guesses::Names links = guesses.takeEarlyLinks(caller);
  std::ranges::reverse(links);
  for (const auto& [number, name] : links) {
    const KernelCache::Refresh refresh(cache);
    const Inode folder = inodes.find(number);
    if (!folder || !folder.isEntry() || inodes.child(folder, name) || !edits.restore(folder, name)) continue;
    if (const Found entry = tree.findIfAny(folder, name); entry.node)
      guesses.postpone(inodeNames.hide(folder, name, entry).number(), caller);
  }
}

void Removals::finishPostponed(bool hurry) {
  for (const auto& [number, holds] : guesses.takePostponed(hurry)) {
    if (const Inode hidden = inodes.find(number); hidden && hidden.isHidden()) carryOut(hidden, holds);
  }
}

bool Removals::clearWayFor(Inode folder, const std::string& name, std::string_view target) {
  Inode other = folder;
  followPath(target, [&](const std::string& step) -> std::optional<std::string> {
    other = step == ".." ? other.parent() : inodes.child(other, step);
    return other ? std::optional<std::string>("") : std::nullopt;
  });
  std::vector<Inode> candidates = other ? other.children(smallFolder) : std::vector<Inode>();
  candidates.push_back(inodes.child(folder, name));
  bool cleared = false;
  for (const Inode link : candidates) {
    if (!link || !link.isHidden() || link.kind() != Kind::link) continue;
    carryOut(link, true);
    cleared = cleared || link.isGone();
  }
  return cleared && folder.isEntry();
}

}  // namespace relicfs
