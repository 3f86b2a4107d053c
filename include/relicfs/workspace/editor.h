#pragma once

#include "relicfs/workspace/saver.h"

namespace relicfs {

// The edits of documents that file operations come down to: saving under a name, and removing a name so that
// it can be taken again. Each tells the refresher and the saver what it did.
class Editor {
 public:
  Editor(Surroundings& around, InodeTable& inodes, ShownTree& view, Refresher& refresher, Saver& saver)
      : around_(around), inodes_(inodes), view_(view), refresher_(refresher), saver_(saver) {}

  // Runs one edit of a document.
  void edit(const std::shared_ptr<Session>& session, const Origin& origin,
            const std::function<void(Changes&)>& act);
  // Throws unless names can come and go in that folder.
  void requireOpenFolder(Inode& folder);

  // Whether a file or link of that name would be part of the document.
  bool belongs(Inode& folder, const std::string& name, Kind kind);
  // Throws Refused if no text that starts like this could be saved in that file.
  void screen(Inode& file, std::string_view start);
  // Saves text in a value, unless it is the text that it has.
  Undo write(const Found& value, std::string_view bytes, const Inode& writer);
  // Saves a file's bytes, or a link's target, under a name that belongs. `source` is the inode that is to
  // take the name. Throws Refused or NotYet.
  Undo store(Inode& folder, const std::string& name, const Inode& source, std::string_view bytes);
  // Makes an inode that has just been stored show the entry of its name. If that is a link to the value that
  // took its bytes, the link comes back.
  // If the edit has done away with the entry, `undo` is taken for when the name comes again.
  void adopt(Inode& inode, Undo* undo = nullptr);
  // Brings back the old value of a name whose new file was refused, if that file was to replace it.
  void reinstate(Inode& file);

  // Removes the entry that an inode shows, or hides it if it is permanent. The inode is left as scratch
  // without a name.
  void remove(Inode& entry);
  // Hides a permanent entry that has no inode.
  void hide(Inode& folder, const std::string& name);
  // Takes back the removal of a name. False if there is nothing to take back, or it cannot be done.
  bool restore(Inode& folder, const std::string& name, bool soonRemoved = false);
  // Whether removals in that folder run up to now with no pause of a second.
  bool inRun(const Inode& folder) const;
  // Whether those removals themselves have brought up that name.
  bool cameUpInRun(const Inode& folder, std::string_view name) const;
  // Takes them back.
  void undoRun(Inode& folder);

  // `rm -r` never tries rmdir on a folder in which it has met a refusal. So a run that has tried everything
  // in a folder, and was refused some of it, counts as a refused removal of that folder and is taken back.
  void noteRefusedRemoval(Inode& folder, const std::string& name);
  void undoIfThwarted(Inode& folder);

  // Shows again the documents that were removed as if to be written, and were not.
  void revealDocuments();

 private:
  Undo storeValue(Inode& folder, const std::string& name, const Inode& source, std::string_view bytes);
  void storeLink(Inode& folder, const std::string& name, std::string_view target);
  // The value that saving under a link's name means.
  std::optional<Located> valueBehind(Inode& folder, Link& link);
  void removeName(Inode& folder, const std::string& name, Node& node, Inode* inode = nullptr);
  void joinRun(Inode& folder);
  void undoRemoval(Inode& folder, const std::string& name);
  void settle(const std::shared_ptr<Session>& session, const Changes& changes, const Origin& origin);

  Surroundings& around_;
  InodeTable& inodes_;
  ShownTree& view_;
  Refresher& refresher_;
  Saver& saver_;
  std::uint64_t run_ = 0;
  // How many edits other than removals there have been.
  std::uint64_t edits_ = 0;
  std::optional<Duration> lastRemoval_;
  std::vector<std::pair<InodeNumber, Duration>> hiddenDocuments_;
};

}  // namespace relicfs
