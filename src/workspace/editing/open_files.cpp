#include "open_files.h"

#include "../inodes/shown_tree.h"
#include "../saving/source_watcher.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/workspace/failure.h"

namespace relicfs {

Opening OpenFiles::open(Inode file, Access access, pid_t caller) {
  constexpr std::size_t largestGiven = 64 << 10;
  const bool writes = access != Access::read;
  const bool wasOpen = drafts_.isOpen(file);
  if (writes && file.isEntry() && !wasOpen) watcher_.look(tree_.documentOf(file), Look::fresh);
  if (file.isGone() && !wasOpen && (writes || drafts_.of(file) == nullptr)) throw Error(ESTALE, "it is gone");
  if (file.kind() != Kind::value) throw Error(EISDIR, "it is not a file");
  if (writes && !edits_.mayChange(file, caller)) throw Error(EACCES, "it is read-only");
  Draft* draft = drafts_.of(file);
  // A new writer starts afresh in a scratch file whose last write failed.
  if (writes && draft != nullptr && draft->phase() == Draft::Phase::broken && drafts_.writersOf(file) == 0)
    draft->restart();
  if (access == Access::overwrite) {
    resize(file, 0);
  } else if (draft == nullptr && tree_.nodeOf(file).node->asValue()->size() <= smallValue) {
    draft = &arrivals_.copyOut(file);
  }
  Opening opening{.keepPages = !inodes_.takeStaleness(file)};
  if (opening.keepPages && !writes && !wasOpen && !file.hasPages() && draft != nullptr &&
      draft->bytes().size() <= largestGiven) {
    opening.pages = draft->bytes();
    inodes_.notePages(file);
  }
  inodes_.noteCached(file);
  inodes_.hold(file);
  drafts_.noteOpen(file, writes);
  return opening;
}

Draft& OpenFiles::draftOf(Inode file) {
  Draft* draft = drafts_.of(file);
  return draft != nullptr ? *draft : arrivals_.copyOut(file);
}

void OpenFiles::screen(Inode file, std::string_view start) {
  if (file.isGone() || arrivals_.staysScratch(file)) return;
  const std::string name(file.name());
  if (!file.isScratch() || !edits_.isParked(file.parent(), name, start))
    edits_.screen(file.parent(), name, start);
}

void OpenFiles::write(Inode file, std::uint64_t offset, std::string_view bytes, Placing placing) {
  Draft& draft = draftOf(file);
  if (placing == Placing::atEnd && offset != draft.bytes().size()) {
    // The kernel went by a size that is out of date, and has cached these bytes in the wrong place.
    offset = draft.bytes().size();
    notices_.expire(file);
  }
  if (draft.phase() == Draft::Phase::broken) {
    draft.reject(offset, bytes, draft.refusal());
    throw Error(draft.refusal());
  }
  try {
    drafts_.requireRoom(file, offset + bytes.size());
    const bool screens = placing != Placing::fromMapping && draft.settlesWith(offset, bytes.size());
    if (draft.isRefused()) notices_.expire(file);
    if (offset == 0 && bytes.size() >= largeWrite && file.isEntry()) {
      // A long text is most often saved about as long as it was, and growing by steps would copy it twice.
      const std::uint64_t old = edits_.expectText(file);
      draft.expect(inMemory(std::min<std::uint64_t>(old + old / 16, limits::draftSize)));
    }
    draft.write(inMemory(offset), bytes, around_.clock.now());
    if (screens) screen(file, clip(draft.bytes(), 0, inMemory(offset + bytes.size())));
  } catch (...) {
    const Error error = currentError();
    draft.reject(offset, bytes, error);
    arrivals_.refuse(file, error);
    throw;
  }
}

void OpenFiles::resize(Inode file, std::uint64_t size) {
  const Time now = around_.clock.now();
  Draft& draft = size == 0 && drafts_.of(file) == nullptr ? drafts_.add(file, {}, 0644, now) : draftOf(file);
  if (draft.isRefused()) notices_.expire(file);
  draft.resize(inMemory(size), now);
}

void OpenFiles::truncate(Inode file, std::uint64_t size) {
  if (file.kind() != Kind::value) throw Error(EISDIR, "it is not a file");
  const bool isOpen = drafts_.writersOf(file) != 0;
  if (!isOpen && file.isGone()) throw Error(ESTALE, "it is gone");
  if (!isOpen && !tree_.isWritable(file)) throw Error(EACCES, "it is read-only");
  try {
    drafts_.requireRoom(file, size);
    resize(file, size);
  } catch (const Error& error) {
    around_.log.add(LogKind::outcome, "refused {}: {}", file.path(), error.what());
    throw;
  }
  if (isOpen) return;
  // truncate(2) opens nothing, so no close will follow.
  try {
    count(file, 0);
  } catch (...) {
    arrivals_.endDraft(file);
    throw;
  }
  arrivals_.endDraft(file);
}

void OpenFiles::allocate(Inode file, std::uint64_t size, bool keepSize) {
  drafts_.requireRoom(file, size);
  if (!keepSize && size > draftOf(file).bytes().size()) resize(file, size);
}

void OpenFiles::close(Inode file, pid_t caller) {
  Draft* draft = drafts_.of(file);
  if (draft == nullptr || !draft->isPending() || !draft->bytes().empty()) return count(file, caller);
  draft->closeEmpty();
  // `touch` should hear of a name that no text could have.
  if (file.isScratch()) screen(file, "");
}

void OpenFiles::count(Inode file, pid_t caller, bool isUnhurried) {
  const Draft* draft = drafts_.of(file);
  if (draft == nullptr || draft->isSettled()) return;
  if (draft->phase() == Draft::Phase::refused) throw Error(draft->refusal());
  try {
    // The writes after the one that failed have brought more to keep.
    if (draft->phase() == Draft::Phase::broken) throw Error(draft->refusal());
    arrivals_.offer(file, caller, isUnhurried);
  } catch (...) {
    if (drafts_.of(file) != nullptr) arrivals_.refuse(file, currentError());
    throw;
  }
}

void OpenFiles::release(Inode file, bool wasWriter) {
  if (const Draft* draft = drafts_.of(file);
      wasWriter && drafts_.writersOf(file) == 1 && draft != nullptr && draft->isPending()) {
    try {
      count(file, 0, true);
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): it has been logged, and nobody is left
                                       // to tell
    }
  }
  drafts_.noteRelease(file, wasWriter);
  arrivals_.endDraft(file);
  inodes_.forget(file.number(), 1);
}

void OpenFiles::setDate(Inode inode, Time date, pid_t caller) {
  if (inode.isEntry() && !edits_.mayChange(inode, caller)) throw Error(EACCES, "it is read-only");
  if (Draft* draft = drafts_.of(inode)) draft->setDate(date);
  if (!inode.isEntry()) return;
  const Found found = tree_.nodeOf(inode);
  found.document->noteDate(found.node->id(), date, true);
}

}  // namespace relicfs
