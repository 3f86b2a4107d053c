#include "source_watcher.h"

#include <thread>

#include "../inodes/kernel_cache.h"
#include "../inodes/shown_tree.h"
#include "relicfs/workspace/failure.h"
#include "save_schedule.h"

namespace relicfs {

void SourceWatcher::look(OpenDocument& document, Look how, bool isOurs) {
  if (document.isFolderOfFiles() || !document.isIdle()) return;
  const DocumentPtr held = document.shared_from_this();
  document.relaxLock();
  try {
    if (document.cameBack()) return schedule_.noteEdit(document, {});
    // A mount with an output never goes back to the source.
    if (around_.settings.output.empty() && document.changedOutside(how)) {
      documents_.reload(document);
      complaint_.clear();
      if (!isOurs)
        around_.log.add(LogKind::remark, "another program has changed {}; the mount now shows its version",
                        document.path());
    } else if (!document.audienceChanged()) {
      return;
    }
    cache_.renewDocument(document);
  } catch (...) {
    const std::string cause = currentError().what();
    if (document.path() != around_.settings.source) {
      if (const Inode top = tree_.topOf(document)) names_.retire(top, false);
      documents_.abandon(document);
    } else if (std::exchange(complaint_, cause) != cause) {
      around_.log.add(LogKind::failure, "cannot read {} again: {}; the mount shows it as it was",
                      document.path(), cause);
    }
  }
}

void SourceWatcher::lookAround(WorkspaceLock& lock, Look how) {
  // A folder may have thousands of files, and requests must not wait for them all.
  std::size_t looks = 0;
  const auto giveWay = [&] {
    if (++looks % 32 != 0) return;
    lock.unlock();
    std::this_thread::yield();
    lock.lock();
  };
  // One that is dropped for good meanwhile must not be kept alive by this list.
  std::vector<std::weak_ptr<OpenDocument>> all;
  for (const DocumentPtr& document : documents_.all()) all.push_back(document);
  for (const std::weak_ptr<OpenDocument>& each : all) {
    if (const DocumentPtr document = each.lock())
      look(*document, document->path() == around_.settings.source ? Look::fresh : how);
    giveWay();
  }
  for (const InodeNumber number : tree_.realEntries()) {
    lookAtRealEntry(number);
    giveWay();
  }
}

void SourceWatcher::lookAtRealEntry(InodeNumber number) {
  const auto [inode, real] = tree_.realEntry(number);
  try {
    if (real == nullptr || !real->refresh()) return;
    if (inode.kind() != Kind::folder) return names_.retire(inode, false);
    cache_.renewFolder(inode);
  } catch (const std::runtime_error&) {
    // Its next lookup will meet the same failure, and has somebody to tell.
    if (inode.parent()) names_.retire(inode, false);
  }
}

}  // namespace relicfs
