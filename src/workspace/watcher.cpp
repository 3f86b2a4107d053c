#include "relicfs/workspace/watcher.h"

#include <thread>

#include "relicfs/workspace/failure.h"

namespace relicfs {

void Watcher::look(const std::shared_ptr<Session>& session, Look how) {
  if (session->isFolderOfFiles() || session->isSaving() || session->needsSave()) return;
  session->relaxLock();
  try {
    if (session->cameBack()) return saver_.noteEdit(session, false);
    if (session->canReload() && session->changedOutside(how)) return reload(session);
    if (session->audienceChanged()) refresher_.renewDocument(*session);
  } catch (...) {
    const std::string cause = currentError().what();
    const bool inFolder = session->path() != around_.settings.source;
    if (inFolder) {
      if (session->top != nullptr) refresher_.retire(*session->top, false);
      sessions_.abandon(*session);
    } else if (std::exchange(complaint_, cause) != cause) {
      around_.log.add("cannot read {} again: {}; the mount shows it as it was", session->path(), cause);
    }
  }
}

void Watcher::reload(const std::shared_ptr<Session>& session) {
  sessions_.reload(*session);
  complaint_.clear();
  around_.log.add("another program has changed {}; the mount now shows its version", session->path());
  refresher_.renewDocument(*session);
}

void Watcher::lookAround(WorkspaceLock& lock, Look how) {
  // A folder may have thousands of files, and requests must not wait for them all.
  std::size_t looks = 0;
  const auto giveWay = [&] {
    if (++looks % 32 != 0) return;
    lock.unlock();
    std::this_thread::yield();
    lock.lock();
  };
  for (const auto& session : sessions_.all()) {
    look(session, session->path() == around_.settings.source ? Look::fresh : how);
    giveWay();
  }
  if (!sessions_.main()->isFolderOfFiles()) return;
  std::vector<InodeNumber> known;
  for (const Inode* inode : sessions_.main()->inodes) known.push_back(inode->number);
  for (const InodeNumber number : known) {
    if (Inode* inode = inodes_.find(number)) lookAtRealEntry(*inode);
    giveWay();
  }
}

void Watcher::lookAtRealEntry(Inode& inode) {
  auto* real = dynamic_cast<RealEntry*>(inode.node.get());
  try {
    if (real == nullptr || !real->refresh()) return;
    if (!inode.directory) return refresher_.retire(inode, false);
    refresher_.notice(inode);
    refresher_.renewNames(inode, {.reveals = false});
  } catch (const std::runtime_error&) {
    // Its next lookup will meet the same failure, and has somebody to tell.
    if (inode.parent != nullptr) refresher_.retire(inode, false);
  }
}

}  // namespace relicfs
