#include "shown_tree.h"

#include "../documents/control_folder.h"
#include "drafts.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/model/limits.h"

namespace relicfs {

ShownTree::ShownTree(Surroundings& around, Documents& documents, InodeTable& inodes, const Drafts& drafts)
    : around_(around), documents_(documents), inodes_(inodes), drafts_(drafts) {
  bind(inodes_.root(), {documents_.main().topNode(), &documents_.main()});
}

std::uint32_t ShownTree::markOf(const OpenDocument& document, NodeId id) {
  constexpr std::uint64_t odd = 0xD6E8FEB86659FD93U;
  std::uint64_t mixed = reinterpret_cast<std::uintptr_t>(&document);
  for (const std::uint64_t part : {std::uint64_t{id.role} << 32 | id.owner, id.index, std::uint64_t{0}}) {
    mixed = (mixed ^ part) * odd;
    mixed ^= mixed >> 32;
  }
  return static_cast<std::uint32_t>(mixed);
}

void ShownTree::bind(Inode inode, const Found& found, Standing standing) {
  const NodeId id = found.node->id();
  const Inode folder = inode.parent();
  const bool isTop =
      !folder || (documents_.main().isFolderOfFiles() && found.document != nodeOf(folder).document);
  if (!inode.isScratch()) release(inode);
  inodes_.bind(
      inode,
      {found.node->kind(), markOf(*found.document, id), isTop, id == originalId || isInPastVersion(id)},
      standing);
  if (isTop) {
    tops_[inode.number()] = found.document->shared_from_this();
    topNumbers_[found.document] = inode.number();
  }
  if (found.document->isFolderOfFiles() && dynamic_cast<RealEntry*>(found.node.get()) != nullptr)
    realEntries_[inode.number()] = found.node;
  if (found.node->kind() == Kind::link && !found.document->isFolderOfFiles()) hasShownLink_ = true;
  if (id == statusId || id == logId) controlFiles_.insert(inode.number());
  rememberedOf(inode) = {inode.number(), edits_, found};
}

void ShownTree::unbind(Inode inode, Standing standing) {
  release(inode);
  inodes_.unbind(inode, standing);
}

void ShownTree::release(Inode inode) {
  const InodeNumber number = inode.number();
  if (rememberedOf(inode).number == number) rememberedOf(inode) = {};
  realEntries_.erase(number);
  controlFiles_.erase(number);
  if (!inode.isTop()) return;
  const auto top = tops_.find(number);
  if (topOf(*top->second) == inode) topNumbers_.erase(top->second.get());
  tops_.erase(top);
}

void ShownTree::touch(Inode entry) {
  const Found found = nodeOf(entry);
  found.document->noteDate(found.node->id(), around_.clock.now(), false);
}

void ShownTree::letGo(const OpenDocument& document) {
  // One that shows as one file has no other inode, and a search lets go of thousands.
  if (document.view() != nullptr) {
    if (const Inode top = topOf(document)) rememberedOf(top) = {};
    return;
  }
  for (Remembered& each : remembered_) {
    if (each.found.document == &document) each = {};
  }
}

Inode ShownTree::topOf(Inode inode) const {
  while (inode && !inode.isTop()) inode = inode.parent();
  if (!inode) throw Error(ESTALE, "it is gone");
  return inode;
}

Inode ShownTree::topOf(const OpenDocument& document) const {
  const auto found = topNumbers_.find(&document);
  return found == topNumbers_.end() ? Inode() : inodes_.find(found->second);
}

Found ShownTree::nodeOf(Inode inode) {
  if (const Remembered& known = rememberedOf(inode);
      known.number == inode.number() && known.edits == edits_) {
    documents_.use(*known.found.document);
    return known.found;
  }
  Found found = findAnew(inode);
  if (!found.node || found.node->kind() != inode.kind()) throw Error(ESTALE, "it is gone");
  rememberedOf(inode) = {inode.number(), edits_, found};
  return found;
}

Found ShownTree::findAnew(Inode inode) {
  if (!inode.isEntry() && !inode.isHidden()) return {};
  if (const auto real = realEntries_.find(inode.number()); real != realEntries_.end())
    return {real->second, &documents_.main()};
  if (!inode.isTop()) return findEntry(inode.parent(), inode.name());
  OpenDocument& document = *tops_.at(inode.number());
  documents_.use(document);
  return {document.topNode(), &document};
}

FolderPtr ShownTree::folderOf(Inode folder) {
  if (folder.kind() != Kind::folder) throw Error(ENOTDIR, "it is not a folder");
  return std::static_pointer_cast<Folder>(nodeOf(folder).node);
}

Found ShownTree::findEntry(Inode folder, std::string_view name) {
  if (folder.kind() != Kind::folder) throw Error(ENOTDIR, "it is not a folder");
  const Found holder = nodeOf(folder);
  if (name == controlFolderName && folder.isTop()) return {holder.document->controlFolder(), holder.document};
  if (holder.document->isFolderOfFiles()) return findInRealFolder(holder, name);
  return {holder.node->asFolder()->find(name), holder.document};
}

Found ShownTree::findIfAny(Inode folder, std::string_view name) {
  try {
    return findEntry(folder, name);
  } catch (const Error& error) {
    if (error.code() != ESTALE) throw;
    return {};
  }
}

OpenDocument* ShownTree::documentIn(const NodePtr& entry) {
  const auto* real = dynamic_cast<const RealEntry*>(entry.get());
  return real != nullptr ? documents_.enter(*real) : nullptr;
}

// A document whose view has a suffix is found under its name with that suffix, as often as it takes to get
// past other files' names.
Found ShownTree::findInRealFolder(const Found& folder, std::string_view name) {
  const Folder& files = *folder.node->asFolder();
  const std::string_view suffix = around_.settings.view != nullptr ? around_.settings.view->suffix : "";
  if (NodePtr entry = files.find(name)) {
    OpenDocument* document = documentIn(entry);
    if (document == nullptr) return {std::move(entry), folder.document};
    if (suffix.empty() || document->view() == nullptr) return {document->topNode(), document};
  }
  while (!suffix.empty() && name.size() > suffix.size() && name.ends_with(suffix)) {
    name.remove_suffix(suffix.size());
    const NodePtr entry = files.find(name);
    if (!entry) break;
    if (OpenDocument* document = documentIn(entry); document != nullptr && document->view() != nullptr)
      return {document->topNode(), document};
  }
  return {nullptr, folder.document};
}

void ShownTree::listEntries(Inode folder, const Folder::Visitor& visit) {
  const FolderPtr node = folderOf(folder);
  const View* view = around_.settings.view;
  if (!nodeOf(folder).document->isFolderOfFiles()) return node->list(visit);
  const std::vector<std::string> names = namesIn(*node);
  const auto isViewed = [&](const std::string& name) {
    const OpenDocument* document = documentIn(node->find(name));
    return document != nullptr && document->view() != nullptr;
  };
  for (std::string name : names) {
    if (view != nullptr && !view->suffix.empty() && isViewed(name)) {
      name += view->suffix;
      while (std::ranges::binary_search(names, name) && !isViewed(name)) name += view->suffix;
    }
    // A share or an NTFS disk may have longer names than a mount can.
    if (name.size() <= limits::nameLength) visit(name);
  }
}

Inode ShownTree::lookup(Inode folder, std::string_view name) {
  if (const Inode known = inodes_.child(folder, name)) return known.isHidden() ? Inode() : known;
  const Found found = findEntry(folder, name);
  if (!found.node) return {};
  const Inode inode = inodes_.add(folder, name, found.node->kind());
  bind(inode, found);
  return inode;
}

std::optional<std::string> ShownTree::pathFrom(Inode folder, std::string_view target) const {
  const Inode top = topOf(folder);
  if (!target.starts_with('/')) return joinPath(folder.path(top), target);
  const std::string start = joinPath(joinPath(around_.settings.mountPoint, top.path()), "");
  if (!isWithin(target, start)) return std::nullopt;
  return std::string(target.substr(std::min(start.size(), target.size())));
}

bool ShownTree::isForScratchOnly(Inode folder, std::string_view name) {
  return name.starts_with('.') && name != controlFolderName && !documentOf(folder).isFolderOfFiles();
}

bool ShownTree::isWritable(Inode inode) {
  return inode.isEntry() ? isWritable(inode, nodeOf(inode)) : !documents_.areReadOnly();
}

bool ShownTree::isWritable(Inode inode, const Found& found) const {
  return !documents_.areReadOnly() && !inode.isFrozen() && !found.node->traits().readOnly &&
         found.document->readOnlyReason().empty();
}

Attributes ShownTree::attributes(Inode inode) {
  Attributes result{inode.number(), inode.kind()};
  const Draft* draft = drafts_.shownFor(inode);
  if (!inode.isEntry() && draft != nullptr) {
    result.permissions = draft->mode();
    result.size = draft->bytes().size();
    result.links = inode.isGone() ? 0 : 1;
    result.modified = draft->modified();
    result.nameLasts = !inode.isScratch() || !hasShownLink_;
    inodes_.noteCached(inode);
    return result;
  }
  const Found found = nodeOf(inode);
  const bool isBeingWritten = draft != nullptr && draft->phase() != Draft::Phase::clean;
  result.modified =
      isBeingWritten ? draft->modified() : found.document->dateOf(*found.node, inode.isFrozen());
  if (const Folder* folder = found.node->asFolder()) {
    result.permissions = isWritable(inode, found) ? 0755 : 0555;
    // One link is how a folder says that it does not count its subfolders.
    const auto folders = folder->folderCount();
    result.links = folders ? *folders + 2 : 1;
  } else if (const Link* link = found.node->asLink()) {
    result.permissions = 0777;
    result.size = link->target().size();
  } else {
    result.permissions = isWritable(inode, found) ? 0644 : 0444;
    result.size = draft != nullptr ? draft->bytes().size() : found.node->asValue()->size();
  }
  inodes_.noteCached(inode);
  return result;
}

Audience ShownTree::audienceOf(Inode inode) {
  // Scratch may be a copy of anything, and a folder's log speaks of all its documents.
  if (!inode.isEntry()) return {};
  const Found found = nodeOf(inode);
  if (found.node->id() == historyId || isInPastVersion(found.node->id())) return {};
  if (found.node->id() == logId && documents_.main().isFolderOfFiles()) return {};
  if (!found.document->isFolderOfFiles()) return found.document->audience();
  const auto* real = dynamic_cast<const RealEntry*>(found.node.get());
  return real != nullptr ? relicfs::audienceOf(around_.disk, real->path(), real->info())
                         : audienceOf(inode.parent());
}

std::string ShownTree::read(Inode file, std::uint64_t offset, std::size_t length) {
  if (file.kind() != Kind::value) throw Error(EISDIR, "it is not a file");
  inodes_.notePages(file);
  if (const Draft* draft = drafts_.shownFor(file)) return std::string(clip(draft->bytes(), offset, length));
  const Found found = nodeOf(file);
  std::string bytes = found.node->asValue()->readPart(offset, length);
  // The kernel now has all of a document that shows as one file.
  if (file.isTop() && offset == 0 && bytes.size() < length) documents_.noteSpent(*found.document);
  return bytes;
}

std::string ShownTree::readLink(Inode link) {
  if (link.kind() != Kind::link) throw Error(EINVAL, "it is not a link");
  inodes_.noteCached(link);
  const Draft* draft = link.isEntry() ? nullptr : drafts_.shownFor(link);
  return draft != nullptr ? draft->bytes() : nodeOf(link).node->asLink()->target();
}

std::vector<InodeNumber> ShownTree::realEntries() const {
  std::vector<InodeNumber> numbers;
  numbers.reserve(realEntries_.size());
  for (const auto& entry : realEntries_) numbers.push_back(entry.first);
  return numbers;
}

std::pair<Inode, RealEntry*> ShownTree::realEntry(InodeNumber number) const {
  const auto found = realEntries_.find(number);
  if (found == realEntries_.end()) return {Inode(), nullptr};
  return {inodes_.find(number), dynamic_cast<RealEntry*>(found->second.get())};
}

}  // namespace relicfs
