// The tree as it is read: the documents' nodes, less what is hidden, plus scratch files and drafts. It finds
// an inode's node by its name in its folder, and remembers the latest few until the next edit.
#pragma once

#include <map>
#include <set>
#include <unordered_map>

#include "../documents/documents.h"
#include "inode_table.h"

namespace relicfs {

class Drafts;

// A node and its document. The document lasts through the request, and the node until the next edit.
struct Found {
  NodePtr node;
  OpenDocument* document = nullptr;
};

class ShownTree {
 public:
  ShownTree(Surroundings& around, Documents& documents, InodeTable& inodes, const Drafts& drafts);

  // The visible child of that name, or none.
  Inode lookup(Inode folder, std::string_view name);
  // Throws ESTALE for a file that is gone and not open.
  Attributes attributes(Inode inode);
  std::string read(Inode file, std::uint64_t offset, std::size_t length);
  std::string readLink(Inode link);
  Audience audienceOf(Inode inode);
  bool isWritable(Inode inode);
  // Whether only a user can make an entry of that name, such as the `.gitignore` that searches look for in
  // every folder.
  bool isForScratchOnly(Inode folder, std::string_view name);

  // These throw ESTALE if it shows no node.
  Found nodeOf(Inode inode);
  FolderPtr folderOf(Inode folder);
  // What the documents have under a name, hidden or not.
  Found findEntry(Inode folder, std::string_view name);
  // The same, but a folder that is itself gone has nothing.
  Found findIfAny(Inode folder, std::string_view name);
  // Gives each name that the documents have in a folder.
  void listEntries(Inode folder, const Folder::Visitor& visit);

  // Of an inode that has a name. Neither loads the document.
  Inode topOf(Inode inode) const;
  OpenDocument& documentOf(Inode inode) const { return *tops_.at(topOf(inode).number()); }
  // None if the kernel does not hold it.
  Inode topOf(const OpenDocument& document) const;
  // Where a link's target leads from that folder, as a path from its document's top. None if it leads
  // outside.
  std::optional<std::string> pathFrom(Inode folder, std::string_view target) const;
  static std::uint32_t markOf(const OpenDocument& document, NodeId id);

  // Makes an inode that has a name stand for a node.
  void bind(Inode inode, const Found& found, Standing standing = Standing::entry);
  void unbind(Inode inode, Standing standing);
  // Drops all that is kept about an inode beside its record.
  void release(Inode inode);
  // Gives an entry the present date.
  void touch(Inode entry);
  // A name may lead to another node now.
  void noteEdit() { ++edits_; }
  // Drops every node of a document.
  void letGo(const OpenDocument& document);

  // The inodes of every status and log.
  const std::set<InodeNumber>& controlFiles() const { return controlFiles_; }
  // Those of a mounted folder that are no documents, and one of them with its file. That is null if it is
  // gone.
  std::vector<InodeNumber> realEntries() const;
  std::pair<Inode, RealEntry*> realEntry(InodeNumber number) const;

 private:
  struct Remembered {
    InodeNumber number = 0;
    std::uint64_t edits = 0;
    Found found;
  };

  Remembered& rememberedOf(Inode inode) {
    return remembered_[static_cast<std::uint32_t>(inode.number()) % remembered_.size()];
  }
  Found findAnew(Inode inode);
  Found findInRealFolder(const Found& folder, std::string_view name);
  OpenDocument* documentIn(const NodePtr& entry);
  bool isWritable(Inode inode, const Found& found) const;

  Surroundings& around_;
  Documents& documents_;
  InodeTable& inodes_;
  const Drafts& drafts_;
  std::unordered_map<InodeNumber, DocumentPtr> tops_;
  std::unordered_map<const OpenDocument*, InodeNumber> topNumbers_;
  // These keep their nodes, which know how the file last looked.
  std::map<InodeNumber, NodePtr> realEntries_;
  std::set<InodeNumber> controlFiles_;
  std::vector<Remembered> remembered_ = std::vector<Remembered>(4096);
  std::uint64_t edits_ = 0;
  // From then on, any scratch file may be about to take a link's place.
  bool hasShownLink_ = false;
};

}  // namespace relicfs
