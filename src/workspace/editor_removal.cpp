// Removing names, and taking that back.
#include "relicfs/workspace/editor.h"

namespace relicfs {

using namespace std::chrono_literals;

void Editor::remove(Inode& entry) {
  Inode& folder = *entry.parent;
  const std::string name = entry.name;
  view_.nodeOf(entry);
  const NodePtr node = entry.node;
  const bool permanent = entry.kind != Kind::folder && node->traits().permanent;
  if (entry.kind == Kind::folder && (entry.isPortal() || name == controlFolderName)) {
    throw Error(EPERM, "a document and its {} cannot be removed or renamed", controlFolderName);
  }
  joinRun(folder);
  // The kernel takes the name away itself, so the refresher must pass over it.
  const Standing standing = std::exchange(entry.standing, Standing::scratch);
  try {
    if (!permanent) removeName(folder, name, *node, &entry);
  } catch (...) {
    entry.standing = standing;
    throw;
  }
  inodes_.detach(entry);
  inodes_.unbind(entry, folder.session);
  if (permanent) hide(folder, name);

  folder.directory->run.removed.push_back(name);
  folder.directory->listingCurrent = false;
}

void Editor::joinRun(Inode& folder) {
  const Duration now = around_.clock.elapsed();
  if (!lastRemoval_ || now - *lastRemoval_ >= 1s) ++run_;
  lastRemoval_ = now;
  Directory& directory = *folder.directory;
  if (directory.run.number == run_ && directory.run.editsBefore == edits_) return;
  if (directory.run.number != run_) directory.run = {.number = run_};
  directory.run.editsBefore = edits_;
  directory.run.listedBefore.reset();
  if (!directory.listingCurrent || directory.listing.size() > smallFolder) return;
  directory.run.listedBefore.emplace();
  for (const Listed& listed : directory.listing) directory.run.listedBefore->insert(listed.name);
}

bool Editor::cameUpInRun(const Inode& folder, std::string_view name) const {
  const RemovalRun& run = folder.directory->run;
  return inRun(folder) && run.editsBefore == edits_ && run.listedBefore &&
         !run.listedBefore->contains(std::string(name));
}

void Editor::removeName(Inode& folder, const std::string& name, Node& node, Inode* inode) {
  Link* link = node.asLink();
  Remnant remnant{.kind = node.kind(),
                  .takesFile = node.kind() == Kind::value || (link != nullptr && valueBehind(folder, *link)),
                  .removed = around_.clock.now(),
                  .saves = folder.session->saves()};
  edit(folder.session, {.reveals = false, .writer = inode, .from = &folder}, [&](Changes& changes) {
    remnant.undo = view_.folderOf(folder).remove(name, changes);
    remnant.counted = !changes.empty();
    // What is below it must go before the refresher could look there.
    if (inode != nullptr && inode->directory) refresher_.orphanChildren(*inode);
  });
  if (folder.standing == Standing::entry) folder.directory->remnants[name] = std::move(remnant);
}

void Editor::hide(Inode& folder, const std::string& name) {
  const Found found = view_.findEntry(folder, name);
  Inode& hidden = inodes_.add(folder, name, found.node->kind());
  inodes_.bind(hidden, found);
  hidden.standing = Standing::hidden;
  if (hidden.isPortal()) hiddenDocuments_.emplace_back(hidden.number, around_.clock.elapsed() + 1s);
}

bool Editor::restore(Inode& folder, const std::string& name, bool soonRemoved) {
  auto taken = folder.directory->remnants.extract(name);
  if (taken.empty() || !taken.mapped().undo) return false;
  const Remnant& remnant = taken.mapped();
  const std::shared_ptr<Session> session = folder.session;
  session->beginEditing();
  Changes changes;
  if (!remnant.undo(changes)) return false;
  if (remnant.counted && remnant.saves == session->saves()) {
    saver_.cancelRemoval(*session);
  } else if (!changes.empty()) {
    saver_.noteEdit(session, soonRemoved);
  }
  settle(session, changes, {.reveals = false, .to = &folder});
  return true;
}

bool Editor::inRun(const Inode& folder) const {
  return lastRemoval_ && around_.clock.elapsed() - *lastRemoval_ < 1s && folder.directory->run.number == run_;
}

void Editor::undoRun(Inode& folder) {
  if (!inRun(folder)) return;
  const std::vector<std::string> names = std::exchange(folder.directory->run.removed, {});
  for (auto name = names.rbegin(); name != names.rend() && folder.standing == Standing::entry; ++name) {
    undoRemoval(folder, *name);
  }
}

void Editor::undoRemoval(Inode& folder, const std::string& name) {
  const auto child = folder.directory->children.find(name);
  if (child == folder.directory->children.end()) {
    restore(folder, name, true);
  } else if (child->second->standing == Standing::hidden) {
    refresher_.reveal(*child->second);
  }
  // Taking back a long run is no pause in it.
  lastRemoval_ = around_.clock.elapsed();
  folder.directory->listingCurrent = false;
  refresher_.notice(folder);
}

void Editor::noteRefusedRemoval(Inode& folder, const std::string& name) {
  joinRun(folder);
  folder.directory->run.refused.insert(name);
  undoIfThwarted(folder);
}

void Editor::undoIfThwarted(Inode& folder) {
  const Directory& directory = *folder.directory;
  const RemovalRun& run = directory.run;
  const bool triedAll =
      !directory.listing.empty() && run.removed.size() + run.refused.size() >= directory.listing.size();
  if (run.refused.empty() || !triedAll || !inRun(folder)) return;
  if (!run.removed.empty()) {
    around_.log.add("put back what was removed from {}/, since {} cannot be",
                    folder.path().empty() ? "." : folder.path(), *run.refused.begin());
  }
  undoRun(folder);
  if (folder.parent != nullptr && !folder.isPortal()) noteRefusedRemoval(*folder.parent, folder.name);
}

void Editor::revealDocuments() {
  std::erase_if(hiddenDocuments_, [this](const auto& entry) {
    if (around_.clock.elapsed() < entry.second) return false;
    Inode* inode = inodes_.find(entry.first);
    if (inode == nullptr || inode->standing != Standing::hidden) return true;
    around_.log.add("{} is back: a document cannot be removed or renamed through the mount", inode->path());
    refresher_.reveal(*inode);
    return true;
  });
}

}  // namespace relicfs
