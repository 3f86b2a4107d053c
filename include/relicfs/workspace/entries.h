#pragma once

#include "relicfs/workspace/files.h"

namespace relicfs {

// The operations that make, remove and rename entries. A refusal is logged and thrown.
class Entries {
 public:
  Entries(Surroundings& around, InodeTable& inodes, ShownTree& view, Refresher& refresher, Editor& editor,
          Files& files, Keeper& keeper)
      : around_(around),
        inodes_(inodes),
        view_(view),
        refresher_(refresher),
        editor_(editor),
        files_(files),
        keeper_(keeper) {}

  // A new, empty scratch file. `exclusiveBy` is the process that asks, if it insists that the name is free.
  Inode& makeFile(Inode& folder, const std::string& name, mode_t mode, pid_t exclusiveBy = 0);
  Inode& makeLink(Inode& folder, const std::string& name, std::string_view target);
  Inode& makeFolder(Inode& folder, const std::string& name, pid_t caller = 0);
  void remove(Inode& folder, const std::string& name, pid_t caller = 0);
  // `rm -r` stops if a name that it has listed is gone. So for a link that the caller's own removals took
  // along, this gives once an inode that is good for nothing but being removed. Otherwise null.
  Inode* standIn(Inode& folder, const std::string& name, pid_t caller);
  void removeFolder(Inode& folder, const std::string& name);
  void rename(Inode& folder, const std::string& name, Inode& to, const std::string& newName, bool replace);

 private:
  Inode& existing(Inode& folder, const std::string& name);
  Inode& makeScratch(Inode& folder, const std::string& name, Kind kind, std::string bytes);
  void requireNewName(Inode& folder, const std::string& name);
  void requireEmpty(Inode& folder);
  void requireDepth(const Inode& folder, std::size_t height);
  // Runs `act`, and logs it if it is refused.
  void logging(const char* action, const std::string& path, const std::function<void()>& act);

  // Runs `act`, which removes `inode` from `folder`, and sees to what follows either way.
  void removing(Inode& folder, Inode& inode, const std::function<void()>& act);

  // Removes an entry whose inode may have been given content for afterwards.
  void removeEntry(Inode& entry);

  void renameScratch(Inode& file, Inode& to, const std::string& newName);
  // Stores a file under a name that `old`, if any, is about to lose.
  Undo storeOver(Inode* old, Inode& to, const std::string& newName, Inode& file);
  [[noreturn]] void refuseRename(const Inode& file, const std::string& path, const Error& error);
  void renameEntry(Inode& entry, Inode& to, const std::string& newName);
  void renameFolder(Inode& entry, Inode& to, const std::string& newName);
  bool tryMove(Inode& entry, Inode& to, const std::string& newName);
  void moveAway(Inode& entry);
  // Gives an inode its new name, in place of any that has it.
  void place(Inode& inode, Inode& to, const std::string& newName);

  Surroundings& around_;
  InodeTable& inodes_;
  ShownTree& view_;
  Refresher& refresher_;
  Editor& editor_;
  Files& files_;
  Keeper& keeper_;
  // How many scratch files there were at the last count, plus those made since.
  std::size_t scratchBound_ = 0;
};

}  // namespace relicfs
