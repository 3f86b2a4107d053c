// Removes names. An entry that must exist is only hidden, and the removals that run up to an rmdir are taken
// back, so that the format sees one removal of the whole folder.
#pragma once

#include "naming.h"

namespace relicfs {

class Removals : private Naming {
 public:
  explicit Removals(const Naming& naming) : Naming(naming) {}

  void remove(Inode folder, const std::string& name, pid_t caller);
  void removeFolder(Inode folder, const std::string& name, pid_t caller);
  // `rm -r` stops if a name that it has listed is gone. So for one that the caller's own removals took along,
  // this gives once an inode that is good for nothing but being removed. Otherwise none.
  Inode ghostOf(Inode folder, const std::string& name, pid_t caller);

  // Removes or hides the entry under an inode's name, and leaves the inode as scratch without a name.
  void takeOut(Inode inode, pid_t caller);
  // Takes back the removal or the hiding of a name that nothing has taken since.
  void putBack(Inode folder, const std::string& name);
  // Throws ENOTEMPTY.
  void requireEmpty(Inode folder);

  // Turns the removals of links that a restorer made before it showed itself into ones that wait.
  void postponeEarlyLinks(pid_t caller);
  // Carries out or drops the removals that have waited long enough, or all that may be hurried.
  void finishPostponed(bool hurry);
  // Carries out those in a link's own folder and in that of its target. False if there are none.
  bool clearWayFor(Inode folder, const std::string& name, std::string_view target);

 private:
  RemovalRun& joinRun(Inode folder);
  // Whether a name is gone only because the current run has removed another.
  bool wentWithAnother(Inode folder, const std::string& name);
  // Runs `act`, which takes the name of `inode` away, and sees to what follows either way.
  void removing(Inode inode, const std::function<void()>& act);
  // Takes back what the current run has removed from a folder.
  void undoRun(Inode folder);
  void noteRefusal(Inode folder, const std::string& name);
  void undoIfThwarted(Inode folder);
  // Ends a postponed removal: the entry goes if the removal `holds`, and otherwise shows again.
  void carryOut(Inode hidden, bool holds);
};

}  // namespace relicfs
