// Making and removing entries.
#include "relicfs/workspace/entries.h"

#include <algorithm>

#include "relicfs/tree/limits.h"
#include "relicfs/tree/names.h"
#include "relicfs/workspace/failure.h"

namespace relicfs {

using namespace std::chrono_literals;

void Entries::logging(const char* action, const std::string& path, const std::function<void()>& act) {
  try {
    act();
  } catch (...) {
    const Error error = currentError();
    if (error.code() != ENOTEMPTY && error.code() != EXDEV)
      around_.log.add("refused to {} {}: {}", action, path, error.what());
    throw;
  }
}

Inode& Entries::existing(Inode& folder, const std::string& name) {
  Inode* inode = view_.lookup(folder, name);
  if (inode == nullptr) throw Error(ENOENT, "there is no such entry");
  return *inode;
}

void Entries::requireNewName(Inode& folder, const std::string& name) {
  editor_.requireOpenFolder(folder);
  requireShortEnough(name);
  const auto taken = folder.directory->children.find(name);
  if (taken == folder.directory->children.end()) return;
  if (taken->second->standing != Standing::hidden) throw Error(EEXIST, "the name is taken");
  refresher_.retire(*taken->second, true);
}

Inode& Entries::makeScratch(Inode& folder, const std::string& name, Kind kind, std::string bytes) {
  if (++scratchBound_ > limits::scratchCount) {
    scratchBound_ = inodes_.countScratch() + 1;
    if (scratchBound_ > limits::scratchCount) {
      around_.log.add("refused to make {}: the limit is {} scratch files", joinPath(folder.path(), name),
                      limits::scratchCount);
      throw Error(ENOSPC, "there are too many scratch files");
    }
  }
  requireNewName(folder, name);
  Inode& inode = inodes_.add(folder, name, kind);
  inode.content = inodes_.makeContent(std::move(bytes), around_.clock.now());
  folder.directory->listingCurrent = false;
  return inode;
}

Inode& Entries::makeFile(Inode& folder, const std::string& name, mode_t mode, pid_t exclusiveBy) {
  Inode& file = makeScratch(folder, name, Kind::value, {});
  file.content->mode = mode & ALLPERMS;
  file.content->draft.emplace();
  if (exclusiveBy != 0 && exclusiveBy == folder.directory->maker &&
      editor_.belongs(folder, name, Kind::value)) {
    folder.directory->copyingUntil = around_.clock.elapsed() + 1s;
    const NodePtr there = view_.findEntry(folder, name).node;
    file.content->meantAsNew = there && !there->traits().permanent;
  }
  return file;
}

Inode& Entries::makeLink(Inode& folder, const std::string& name, std::string_view target) {
  Inode& link = makeScratch(folder, name, Kind::link, std::string(target));
  link.content->mode = ACCESSPERMS;
  try {
    logging("link", link.path(), [&] { files_.offer(link); });
  } catch (...) {
    refresher_.retire(link, true);
    throw;
  }
  return link;
}

void Entries::requireDepth(const Inode& folder, std::size_t height) {
  for (const Inode* above = &folder; above != folder.session->top; above = above->parent) ++height;
  if (height > limits::depth) throw Refused("the limit is {} levels of folders", limits::depth);
}

Inode& Entries::makeFolder(Inode& folder, const std::string& name, pid_t caller) {
  requireNewName(folder, name);
  // A copy may bring a folder that its earlier files have brought into being.
  const bool isNew = !view_.findEntry(folder, name).node;
  logging("make", joinPath(folder.path(), name), [&] {
    Folder& node = view_.folderOf(folder);
    if (!isNew) return;
    if (!node.fits(name, Kind::folder)) throw Refused("this folder takes {}", node.pattern());
    requireDepth(folder, 1);
    editor_.edit(folder.session, {.to = &folder}, [&](Changes& changes) { node.addFolder(name, changes); });
  });
  folder.directory->remnants.erase(name);
  folder.directory->listingCurrent = false;
  Inode& made = existing(folder, name);
  if (made.kind != Kind::folder) throw Error(EEXIST, "the name is taken");
  made.directory->maker = caller;
  const Folder& node = view_.folderOf(made);
  for (const std::string& child : isNew ? namesIn(node) : std::vector<std::string>()) {
    if (const NodePtr entry = node.find(child); entry->kind() != Kind::folder && entry->traits().permanent) {
      editor_.hide(made, child);
    }
  }
  files_.retryWaiting(&folder);
  return made;
}

Inode* Entries::standIn(Inode& folder, const std::string& name, pid_t caller) {
  RemovalRun& run = folder.directory->run;
  if (caller != run.remover || !editor_.inRun(folder) || run.takenAlong.erase(name) == 0) return nullptr;
  run.promised = name;
  Inode& ghost = inodes_.add(folder, name, Kind::link);
  refresher_.retire(ghost, true);
  return &ghost;
}

void Entries::remove(Inode& folder, const std::string& name, pid_t caller) {
  if (RemovalRun& run = folder.directory->run;
      editor_.inRun(folder) && view_.lookup(folder, name) == nullptr) {
    if (run.takenAlong.erase(name) != 0 || std::exchange(run.promised, {}) == name) return;
  }
  Inode& inode = existing(folder, name);
  if (inode.kind == Kind::folder) throw Error(EISDIR, "it is a folder");
  const std::string path = inode.path();
  removing(folder, inode, [&] {
    editor_.requireOpenFolder(folder);
    if (inode.standing != Standing::entry) return;
    files_.prepareToLose(inode);
    removeEntry(inode);
  });
  folder.directory->run.remover = caller;
  keeper_.accepted(path);
}

void Entries::removeEntry(Inode& entry) {
  try {
    editor_.remove(entry);
  } catch (...) {
    Files::dropIdleContent(entry);
    throw;
  }
}

void Entries::removing(Inode& folder, Inode& inode, const std::function<void()>& act) {
  try {
    logging("remove", inode.path(), act);
  } catch (const Error& error) {
    if (error.code() != ENOTEMPTY) editor_.noteRefusedRemoval(folder, std::string(inode.name));
    throw;
  }
  refresher_.retire(inode, true);
  editor_.undoIfThwarted(folder);
}

// What comes up by itself in the middle of `rm -r` does not stand in its way.
void Entries::requireEmpty(Inode& folder) {
  const auto& children = folder.directory->children;
  bool empty = std::ranges::none_of(
      children, [](const auto& child) { return child.second->standing == Standing::scratch; });
  const Folder& node = view_.folderOf(folder);
  node.list([&](std::string_view name) {
    const auto known = children.find(name);
    if (!empty || (known != children.end() && known->second->standing == Standing::hidden)) return;
    empty = editor_.cameUpInRun(folder, name);
  });
  if (!empty) throw Error(ENOTEMPTY, "it is not empty");
}

void Entries::removeFolder(Inode& folder, const std::string& name) {
  Inode& inode = existing(folder, name);
  removing(folder, inode, [&] {
    requireEmpty(inode);
    editor_.undoRun(inode);
    if (!inode.isPortal()) editor_.requireOpenFolder(folder);
    if (inode.standing == Standing::entry) editor_.remove(inode);
  });
}

}  // namespace relicfs
