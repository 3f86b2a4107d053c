#pragma once

#include <functional>

#include "relicfs/tree/paths.h"
#include "relicfs/workspace/sessions.h"

namespace relicfs {

struct Attributes {
  InodeNumber number = 0;
  Kind kind = Kind::value;
  mode_t permissions = 0;
  std::uint64_t size = 0;
  std::uint64_t links = 1;
  Time modified;
};

// A file's bytes, to be put into the kernel's cache before they are asked for.
struct Pages {
  InodeNumber number;
  std::string bytes;
};

// The tree as it is read: the documents' nodes, less what is hidden, plus scratch files and drafts.
class ShownTree {
 public:
  ShownTree(Surroundings& around, Sessions& sessions, InodeTable& inodes)
      : around_(around), sessions_(sessions), inodes_(inodes) {}

  // The visible child of that name, or null. `caller` is the process that asks, if that is known.
  Inode* lookup(Inode& folder, std::string_view name, pid_t caller = 0);
  // Throws ESTALE for a file that is gone and not open, which makes the kernel look its name up again.
  Attributes attributes(Inode& inode);
  // Gives each entry after `offset`, with its own offset, until `visit` returns false.
  void list(Inode& folder, std::uint64_t offset, const std::function<bool(Inode&, std::uint64_t)>& visit);
  std::string read(Inode& file, std::uint64_t offset, std::size_t length);
  std::string readLink(Inode& link);
  // Who may read it besides the mount's owner, in a mount that lets others in.
  Audience audienceOf(Inode& inode);
  bool isWritable(Inode& inode);
  // The bytes of up to `count` small files that the kernel knows and has not read, listed after `offset`,
  // which it moves on. Only for a mount where nothing is written.
  std::vector<Pages> readAhead(Inode& folder, std::uint64_t& offset, std::size_t count);

  // Call it when a folder has been listed to its end. If that looks like part of a walk through large
  // folders, it makes the next one's inodes, while the caller is still busy with this one's.
  void anticipate(Inode& listed);
  // The same when the files of a mounted folder's subfolder have been read: it opens the next one's
  // documents.
  void anticipateSearch(Inode& read);
  // Lets go of those inodes.
  void dropAnticipated();

  // What the documents have under a name, hidden or not.
  Found findEntry(Inode& folder, std::string_view name);
  // Throws ESTALE if it shows none.
  Node& nodeOf(Inode& inode);
  Folder& folderOf(Inode& folder);
  // Where a link's target leads from that folder, within its document.
  std::optional<Located> follow(Inode& folder, std::string_view target);
  // Whether only a user can make an entry of that name, such as the `.gitignore` that searches look for in
  // every folder.
  static bool isForScratchOnly(const Inode& folder, std::string_view name);
  // Whether a file's bytes are its content's rather than its node's.
  static bool showsContent(const Inode& file);

 private:
  void renewListing(Inode& folder);
  void prepareNext(Inode& done, std::size_t most);
  Time dateOf(Inode& inode);

  Surroundings& around_;
  Sessions& sessions_;
  InodeTable& inodes_;
  // The parent of the last folder that a walk or a search was done with.
  InodeNumber walkedIn_ = 0;
  std::vector<InodeNumber> anticipated_;
};

}  // namespace relicfs
