#include "arrivals.h"

#include "../documents/kept_texts.h"
#include "../inodes/shown_tree.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/workspace/failure.h"
#include "remembered_names.h"

namespace relicfs {

void Arrivals::offer(Inode file, pid_t caller, bool isUnhurried) {
  if (file.isScratch()) return offerScratch(file, caller, isUnhurried);
  if (file.isEntry()) {
    store(file, file.parent(), std::string(file.name()), caller, isUnhurried);
    return join(file);
  }
  const KernelCache::Refresh refresh(cache_);
  Draft& draft = *drafts_.of(file);
  if (const Inode folder = draft.home() ? inodes_.find(draft.home()->folder) : Inode();
      folder && folder.isEntry()) {
    store(file, folder, draft.home()->name, caller, isUnhurried);
    kept_.accepted(draft.lastPath(), draft.keptAt());
  } else if (file.standing() == Standing::lost) {
    throw Error(ESTALE, "it was removed by another edit while it was being written");
  }
  draft.accept(std::nullopt);
}

void Arrivals::offerScratch(Inode file, pid_t caller, bool isUnhurried) {
  const Inode folder = file.parent();
  const std::string name(file.name());
  Draft& draft = *drafts_.of(file);
  draft.accept(std::nullopt);
  if (!edits_.belongs(folder, name, file.kind())) return;
  if (file.kind() == Kind::value && edits_.isParked(folder, name, draft.bytes())) return;
  try {
    store(file, folder, name, caller, isUnhurried);
  } catch (const NotYet& cause) {
    return wait(file, cause);
  } catch (const Refused&) {
    // `touch` makes a file that has yet to get its value.
    if (!draft.bytes().empty()) throw;
    return edits_.screen(folder, name, "");
  }
  waiting_.erase({folder.number(), file.number()});
  join(file);
}

void Arrivals::store(Inode file, Inode folder, const std::string& name, pid_t caller, bool isUnhurried) {
  const Draft& draft = *drafts_.of(file);
  if (file.kind() == Kind::link) return edits_.storeLink(folder, name, draft.bytes(), caller);
  edits_.storeFile(
      folder, name,
      {draft.share(), draft.origin(), drafts_.writersOf(file) != 0 ? file.number() : 0, caller, isUnhurried});
}

bool Arrivals::adopt(Inode inode) {
  const Found entry = tree_.findIfAny(inode.parent(), inode.name());
  if (entry.node && entry.node->kind() == inode.kind()) {
    tree_.bind(inode, entry);
    return true;
  }
  // Its text is in the document, so it must not be kept as a leftover scratch file.
  drafts_.of(inode)->setHome({inode.parent().number(), std::string(inode.name())});
  tree_.unbind(inode, Standing::lost);
  inodeNames_.retire(inode, false);
  return false;
}

void Arrivals::join(Inode stored) {
  const Inode folder = stored.parent();
  showStored(stored);
  retryWaiting(folder);
}

void Arrivals::showStored(Inode stored) {
  const KernelCache::Refresh refresh(cache_, stored);
  Draft& draft = *drafts_.of(stored);
  kept_.accepted(stored.path(), draft.keptAt());
  draft.setKeptAt({});
  draft.accept(std::nullopt);
  if (adopt(stored)) {
    const Found found = tree_.nodeOf(stored);
    const Value* value = found.node->asValue();
    // A large text is not worked out again until somebody asks for it.
    std::optional<std::string> shown;
    if (draft.bytes().size() <= smallValue)
      shown = value != nullptr ? value->read() : found.node->asLink()->target();
    // The kernel must ask again, by which time the draft may have ended.
    if (shown != draft.bytes() || (value != nullptr && draft.mode() != 0644)) notices_.expire(stored);
    draft.accept(shown);
    draft.setMode(0644);
    value != nullptr ? found.document->noteDate(found.node->id(), draft.modified(), true)
                     : drafts_.drop(stored);
  }
}

void Arrivals::leaveDocument(Inode file) { names_.endDraft(file.number()); }

void Arrivals::rejoin(Inode file) {
  const KernelCache::Refresh refresh(cache_);
  adopt(file);
  drafts_.dropIfIdle(file);
}

void Arrivals::refuse(Inode file, const Error& error) {
  Draft& draft = *drafts_.of(file);
  draft.refuse(error);
  const std::string path = file.isGone() ? draft.lastPath() : file.path();
  if (staysScratch(file)) return around_.log.add(LogKind::outcome, "refused {}: {}", path, error.what());
  draft.setKeptAt(kept_.refused(path, error.what(), draft.attemptedText(), draft.keptAt()));
  {
    const KernelCache::Refresh refresh(cache_);
    edits_.takeBackDraft(file.number());
  }
  const KernelCache::Refresh refresh(cache_);
  if (file.isScratch()) {
    edits_.reinstate(file.parent(), std::string(file.name()), draft.origin().created);
    if (tree_.findIfAny(file.parent(), file.name()).node) adopt(file);
  }
  notices_.expire(file);
}

void Arrivals::endDraft(Inode file) {
  if (drafts_.writersOf(file) != 0) return;
  names_.endDraft(file.number());
  if (Draft* draft = drafts_.of(file); draft != nullptr && !draft->end() && file.isEntry()) {
    notices_.expire(file);
    drafts_.drop(file);
  }
  drafts_.dropIfIdle(file);
}

bool Arrivals::staysScratch(Inode file) noexcept {
  try {
    return file.isScratch() && !edits_.belongs(file.parent(), std::string(file.name()), file.kind());
  } catch (const std::exception&) {
    return false;
  }
}

Draft& Arrivals::copyOut(Inode entry) {
  if (drafts_.shownFor(entry) != nullptr) return *drafts_.of(entry);
  const Found found = tree_.nodeOf(entry);
  const Time date = found.document->dateOf(*found.node, entry.isFrozen());
  if (const Link* link = found.node->asLink()) return drafts_.add(entry, link->target(), ACCESSPERMS, date);
  const Value& value = *found.node->asValue();
  if (value.size() > limits::draftSize) {
    throw Error(EFBIG, "it is larger than the limit of {} MiB for a file that is written",
                limits::draftSize / limits::mebibyte);
  }
  return drafts_.add(entry, value.read(), 0644, date);
}

void Arrivals::prepareToLose(Inode entry) {
  if (!entry.isEntry() || entry.kind() == Kind::folder) return;
  const NodePtr node = tree_.nodeOf(entry).node;
  const Value* value = node->asValue();
  if (value == nullptr || value->size() <= (drafts_.isOpen(entry) ? limits::draftSize : smallValue))
    copyOut(entry);
}

void Arrivals::wait(Inode file, const NotYet& cause) {
  const InodeNumber folder = file.parent().number();
  const auto other = waiting_.lower_bound({folder, 0});
  if (other == waiting_.end() || other->first != folder)
    around_.log.add(LogKind::remark, "{} waits: {}", file.path(), cause.what());
  waiting_.emplace(folder, file.number());
}

void Arrivals::retryWaiting(Inode folder) {
  constexpr std::size_t fewEnough = 64;
  if (waiting_.empty() || std::exchange(retrying_, true)) return;
  for (std::size_t before = SIZE_MAX; waiting_.size() < before;) {
    before = waiting_.size();
    const bool all = !folder || before <= fewEnough;
    const std::vector candidates(all ? waiting_.begin() : waiting_.lower_bound({folder.number(), 0}),
                                 all ? waiting_.end() : waiting_.lower_bound({folder.number() + 1, 0}));
    for (const Waiting& key : candidates) retry(key);
  }
  retrying_ = false;
}

void Arrivals::retry(const Waiting& key) {
  const Inode file = inodes_.find(key.second);
  if (!file || !file.isScratch() || !file.parent() || file.parent().number() != key.first ||
      !drafts_.of(file)->isSettled()) {
    waiting_.erase(key);
    return;
  }
  try {
    const KernelCache::Refresh refresh(cache_);
    offerScratch(file, 0, false);
  } catch (...) {
    waiting_.erase(key);
    if (const Draft* draft = drafts_.of(file))
      kept_.refused(file.path(), currentError().what(), draft->bytes(), {});
  }
  endDraft(file);
}

}  // namespace relicfs
