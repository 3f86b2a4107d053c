#pragma once

#include <list>
#include <map>
#include <set>

#include "relicfs/formats/real_folder.h"
#include "relicfs/workspace/inode_table.h"
#include "relicfs/workspace/session.h"

namespace relicfs {

// The documents of a mount: the mounted one, and those of a mounted folder, within a bound on memory.
class Sessions {
 public:
  // Opens the mounted source. Throws if it cannot be shown.
  explicit Sessions(Surroundings& around);

  const std::shared_ptr<Session>& main() const { return main_; }
  // Whether nothing in the mount can be edited.
  bool readOnly() const { return readOnly_; }
  std::vector<std::shared_ptr<Session>> all() const;

  // The document that an entry of a mounted folder is. Null if it is none or is damaged, which is logged.
  std::shared_ptr<Session> enter(const RealEntry& entry);
  // Makes sure that its document is loaded, and counts as its latest use.
  void use(const std::shared_ptr<Session>& session);
  // Reads a source again, and lets go of every Node and Undo of the earlier reading. Throws as load() does.
  void reload(Session& session);
  // Forgets a folder's document that is gone or damaged.
  void abandon(const Session& session);
  // Those that use() had to read again because they had changed.
  std::vector<std::shared_ptr<Session>> takeReloaded() { return std::exchange(reloaded_, {}); }
  // Drops the documents that have gone unused longest, down to the bound.
  void trim();

 private:
  using Recent = std::list<std::pair<std::shared_ptr<Session>, std::size_t>>;

  void openMain();
  void noteUse(const std::shared_ptr<Session>& session);

  Surroundings& around_;
  std::shared_ptr<Session> main_;
  bool readOnly_ = false;
  std::map<std::string, std::shared_ptr<Session>> inFolder_;
  // The loaded ones that could be dropped, with their sizes, the latest last.
  Recent recent_;
  std::unordered_map<const Session*, Recent::iterator> places_;
  std::size_t memory_ = 0;
  std::set<std::string> complaints_;
  std::vector<std::shared_ptr<Session>> reloaded_;
};

}  // namespace relicfs
