// Renames entries, which is also how most editors save. A scratch file that gets a name of the document is
// saved under it, an entry that gets a scratch name is removed, and the rest are moves.
#pragma once

#include "removals.h"

namespace relicfs {

class Renames : private Naming {
 public:
  Renames(const Naming& naming, Removals& removals) : Naming(naming), removals_(removals) {}

  void rename(Inode folder, const std::string& name, Inode to, const std::string& newName, bool replace,
              pid_t caller);

 private:
  void renameScratch(Inode file, Inode to, const std::string& newName, pid_t caller);
  // Saves a file under a name that it then takes. Changes nothing if it throws.
  void storeAs(Inode file, Inode to, const std::string& newName, pid_t caller);
  void renameEntry(Inode entry, Inode to, const std::string& newName, pid_t caller);
  void renameFolder(Inode entry, Inode to, const std::string& newName);
  bool tryMove(Inode entry, Inode to, const std::string& newName);

  Removals& removals_;
};

}  // namespace relicfs
