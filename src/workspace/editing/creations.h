// Makes files, links and folders. A file starts as scratch, and joins the document when its draft counts.
#pragma once

#include "removals.h"

namespace relicfs {

class Creations : private Naming {
 public:
  Creations(const Naming& naming, Removals& removals) : Naming(naming), removals_(removals) {}

  Inode makeFile(Inode folder, const std::string& name, mode_t mode, bool exclusive, pid_t caller);
  // The link counts as looked up, since the kernel may have to be told at once that it is gone.
  Inode makeLink(Inode folder, const std::string& name, std::string_view target, pid_t caller);
  Inode makeFolder(Inode folder, const std::string& name, pid_t caller);

 private:
  void requireNewName(Inode folder, const std::string& name, pid_t caller);
  void requireRoomForScratch(Inode folder, const std::string& name);
  // Stores a link if it `belongs` to the document, and makes its inode.
  Inode addLink(Inode folder, const std::string& name, std::string_view target, bool belongs, pid_t caller);
  void storeLink(Inode folder, const std::string& name, std::string_view target, pid_t caller);

  Removals& removals_;
};

}  // namespace relicfs
