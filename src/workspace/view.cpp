// Finding nodes, and what stat and read say of them.
#include "relicfs/workspace/view.h"

#include "relicfs/store/bytes.h"
#include "relicfs/tree/names.h"
#include "relicfs/workspace/control_folder.h"

namespace relicfs {

Found ShownTree::findEntry(Inode& folder, std::string_view name) {
  Folder& node = folderOf(folder);
  Session& session = *folder.session;
  if (name == controlFolderName && session.top == &folder) {
    return {makeControlFolder(session, around_.log), folder.session};
  }
  NodePtr entry = node.find(name);
  if (const auto* real = session.isFolderOfFiles() ? dynamic_cast<const RealEntry*>(entry.get()) : nullptr) {
    if (std::shared_ptr<Session> inner = sessions_.enter(*real)) return {inner->topNode(), inner};
  }
  return {std::move(entry), folder.session};
}

Node& ShownTree::nodeOf(Inode& inode) {
  if (inode.node) return *inode.node;
  if (inode.standing == Standing::gone || inode.standing == Standing::scratch)
    throw Error(ESTALE, "it is gone");
  sessions_.use(inode.session);
  NodePtr node =
      inode.session->top == &inode ? inode.session->topNode() : findEntry(*inode.parent, inode.name).node;
  if (!node || node->kind() != inode.kind) throw Error(ESTALE, "it is gone");
  inode.node = std::move(node);
  return *inode.node;
}

Folder& ShownTree::folderOf(Inode& folder) {
  if (folder.kind != Kind::folder) throw Error(ENOTDIR, "it is not a folder");
  Folder& node = *nodeOf(folder).asFolder();
  sessions_.use(folder.session);
  return node;
}

Inode* ShownTree::lookup(Inode& folder, std::string_view name, pid_t caller) {
  requireShortEnough(name);
  if (folder.kind != Kind::folder) throw Error(ENOTDIR, "it is not a folder");
  const Directory& directory = *folder.directory;
  if (const auto known = directory.children.find(name); known != directory.children.end()) {
    return known->second->standing == Standing::hidden ? nullptr : known->second;
  }
  // cp insists that each name in a folder that it made is free, but one file can bring others into being.
  if (caller != 0 && caller == directory.maker && around_.clock.elapsed() < directory.copyingUntil)
    return nullptr;
  const Found found = findEntry(folder, name);
  if (!found.node) return nullptr;
  Inode& inode = inodes_.add(folder, name, found.node->kind());
  inodes_.bind(inode, found);
  return &inode;
}

std::optional<Located> ShownTree::follow(Inode& folder, std::string_view target) {
  folderOf(folder);
  Session& session = *folder.session;
  std::string path = joinPath(folder.path(session.top), target);
  if (target.starts_with('/')) {
    const std::string top = joinPath(joinPath(around_.settings.mountPoint, session.top->path()), "");
    if (!isWithin(target, top)) return std::nullopt;
    path = target.substr(std::min(top.size(), target.size()));
  }
  const FolderPtr root = session.document().root();
  auto located = resolve(withControlFolder(root, makeControlFolder(session, around_.log)), path);
  if (located && !located->folder) located->node = root;
  return located;
}

bool ShownTree::isForScratchOnly(const Inode& folder, std::string_view name) {
  return name.starts_with('.') && name != controlFolderName && !folder.session->isFolderOfFiles();
}

bool ShownTree::showsContent(const Inode& file) {
  const Draft* draft = file.draft();
  return file.content && (file.standing != Standing::entry || draft == nullptr || !draft->refusal);
}

bool ShownTree::isWritable(Inode& inode) {
  if (sessions_.readOnly() || inode.frozen) return false;
  if (inode.standing != Standing::entry) return true;
  return !nodeOf(inode).traits().readOnly && inode.session->readOnlyReason().empty();
}

Audience ShownTree::audienceOf(Inode& inode) {
  // Scratch may be a copy of anything, and a folder's log speaks of all its documents.
  if (inode.standing != Standing::entry || (inode.id == logId && sessions_.main()->isFolderOfFiles()))
    return {};
  if (!inode.session->isFolderOfFiles()) return inode.session->audience();
  const auto* real = dynamic_cast<const RealEntry*>(&nodeOf(inode));
  return real != nullptr ? relicfs::audienceOf(around_.disk, real->path(), real->info())
                         : audienceOf(*inode.parent);
}

Time ShownTree::dateOf(Inode& inode) {
  const Session& session = *inode.session;
  const auto noted = inode.frozen ? session.dates.end() : session.dates.find(inode.id);
  if (noted != session.dates.end() && noted->second.overrides) return noted->second.time;
  return nodeOf(inode).modified().value_or(noted != session.dates.end() ? noted->second.time
                                                                        : session.sourceDate());
}

Attributes ShownTree::attributes(Inode& inode) {
  if (inode.isStale()) throw Error(ESTALE, "it is gone");
  Attributes result{inode.number, inode.kind};
  if (inode.standing != Standing::entry && inode.content) {
    result.permissions = inode.content->mode;
    result.size = inode.content->bytes().size();
    result.links = inode.standing == Standing::gone ? 0 : 1;
    result.modified = inode.content->modified;
  } else if (Folder* folder = nodeOf(inode).asFolder()) {
    result.permissions = isWritable(inode) ? 0755 : 0555;
    // One link is how a folder says that it does not count its subfolders.
    const auto folders = folder->folderCount();
    result.links = folders ? *folders + 2 : 1;
    result.modified = dateOf(inode);
  } else if (const Link* link = inode.node->asLink()) {
    result.permissions = 0777;
    result.size = link->target().size();
    result.modified = dateOf(inode);
  } else {
    result.permissions = isWritable(inode) ? 0644 : 0444;
    result.size = showsContent(inode) ? inode.content->bytes().size() : inode.node->asValue()->size();
    result.modified =
        inode.draft() != nullptr && showsContent(inode) ? inode.content->modified : dateOf(inode);
  }
  inode.cached = true;
  return result;
}

std::string ShownTree::read(Inode& file, std::uint64_t offset, std::size_t length) {
  if (file.kind != Kind::value) throw Error(EISDIR, "it is not a file");
  file.cached = file.pagesGiven = true;
  if (!showsContent(file)) return nodeOf(file).asValue()->readPart(offset, length);
  return std::string(clip(file.content->bytes(), offset, length));
}

std::string ShownTree::readLink(Inode& link) {
  if (link.kind != Kind::link) throw Error(EINVAL, "it is not a link");
  link.cached = true;
  return link.standing != Standing::entry && link.content ? link.content->bytes()
                                                          : nodeOf(link).asLink()->target();
}

}  // namespace relicfs
