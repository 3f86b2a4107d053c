// Opening, writing and letting go.
#include "relicfs/workspace/files.h"

#include "relicfs/tree/limits.h"
#include "relicfs/workspace/failure.h"

namespace relicfs {

Files::Opened Files::open(Inode& file, Access access) {
  constexpr std::size_t largestGiven = 64 << 10;
  const bool writes = access != Access::read;
  if (writes && file.standing == Standing::entry && file.opens == 0) watcher_.look(file.session, Look::fresh);
  if (file.isStale() || (writes && file.standing == Standing::gone && file.opens == 0))
    throw Error(ESTALE, "it is gone");
  if (file.kind != Kind::value) throw Error(EISDIR, "it is not a file");
  if (writes && !view_.isWritable(file)) throw Error(EACCES, "it is read-only");
  // A new writer starts afresh in a scratch file whose last write failed.
  if (writes && file.writers == 0 && file.draft() != nullptr && file.draft()->rejected)
    file.content->draft.emplace();
  if (access == Access::overwrite) {
    if (!file.content) file.content = inodes_.makeContent({}, around_.clock.now());
    resize(file, 0);
  } else if (!file.content && view_.nodeOf(file).asValue()->size() <= smallValue) {
    takeContent(file);
  }
  Opened opened{.keepPages = !std::exchange(file.pagesStale, false)};
  opened.givePages = opened.keepPages && !writes && file.opens == 0 && !file.pagesGiven && file.content &&
                     !file.content->bytes().empty() && file.content->bytes().size() <= largestGiven;
  file.pagesGiven = file.pagesGiven || opened.givePages;
  file.cached = true;
  ++file.opens;
  file.writers += writes ? 1 : 0;
  return opened;
}

void Files::prepareToLose(Inode& entry) {
  const Value* value = view_.nodeOf(entry).asValue();
  if (value == nullptr || value->size() <= (entry.opens != 0 ? limits::draftSize : smallValue))
    takeContent(entry);
}

void Files::dropIdleContent(Inode& entry) {
  if (entry.opens == 0) entry.content = nullptr;
}

void Files::takeContent(Inode& file) {
  if (file.content && ShownTree::showsContent(file)) return;
  if (file.kind == Kind::link) {
    file.content = inodes_.makeContent(view_.readLink(file), around_.clock.now());
    file.content->mode = ACCESSPERMS;
    return;
  }
  const Value& value = *view_.nodeOf(file).asValue();
  if (value.size() > limits::draftSize) {
    throw Error(EFBIG, "it is larger than the limit of {} MiB for a file that is written",
                limits::draftSize / limits::mebibyte);
  }
  const Time date = view_.attributes(file).modified;
  file.content = inodes_.makeContent(value.read(), around_.clock.now());
  file.content->modified = date;
}

Draft& Files::beginDraft(Inode& file) {
  if (!file.content) takeContent(file);
  Draft& draft = file.content->draft ? *file.content->draft : file.content->draft.emplace();
  draft.unapplied = true;
  draft.closed = false;
  file.content->modified = around_.clock.now();
  return draft;
}

void Files::requireRoom(const Inode& file, std::uint64_t size) const {
  const std::size_t old = file.content ? file.content->bytes().size() : 0;
  if (size <= old) return;
  if (size > limits::draftSize) {
    throw Error(EFBIG, "a file that is being written has a limit of {} MiB",
                limits::draftSize / limits::mebibyte);
  }
  if (inodes_.contentBytes() + size - old > limits::scratchSize) {
    throw Error(ENOSPC, "scratch files and drafts have a limit of {} MiB in all",
                limits::scratchSize / limits::mebibyte);
  }
}

void Files::write(Inode& file, std::uint64_t offset, std::string_view bytes, Placing placing) {
  Draft& draft = beginDraft(file);
  if (placing == Placing::atEnd && offset != file.content->bytes().size()) {
    // The kernel went by a size that is out of date, and has cached these bytes in the wrong place.
    offset = file.content->bytes().size();
    refresher_.notice(file);
  }
  if (draft.rejected) {
    if (draft.rejected->size() < limits::mebibyte) *draft.rejected += bytes;
    throw Error(draft.refusal.value());
  }
  try {
    requireRoom(file, offset + bytes.size());
    if (placing != Placing::fromMapping) screen(file, draft, offset, bytes);
    file.content->write(offset, bytes);
  } catch (...) {
    // What stood behind this write was the old text, and is no part of what the user meant.
    file.content->resize(std::min<std::uint64_t>(offset, file.content->bytes().size()));
    draft.rejected = bytes;
    refuse(file, currentError());
  }
  if (std::exchange(draft.refusal, std::nullopt)) refresher_.notice(file);
}

// Only text that was written in order from the start, or added at the end, is known to stay as it is.
void Files::screen(Inode& file, Draft& draft, std::uint64_t offset, std::string_view bytes) {
  constexpr std::size_t freeScreening = 8 * limits::mebibyte;
  const std::string& held = file.content->bytes();
  if (offset != draft.settled && offset != held.size()) return;
  draft.settled = offset + bytes.size();
  // Screening starts over each time, so a long text is screened ever less often.
  if (draft.screened > freeScreening + 3 * draft.settled) return;
  draft.screened += draft.settled;
  try {
    editor_.screen(file, offset == 0 ? bytes : std::string_view(held.substr(0, offset) += bytes));
  } catch (const NotYet&) {
    return;
  }
}

void Files::resize(Inode& file, std::uint64_t size) {
  Draft& draft = beginDraft(file);
  file.content->resize(size);
  draft.settled = std::min(draft.settled, size);
  if (size != 0 && draft.rejected) return;
  if (size == 0) draft.screened = 0;
  if (draft.rejected) draft.keptAt.clear();
  draft.rejected.reset();
  if (std::exchange(draft.refusal, std::nullopt)) refresher_.notice(file);
}

void Files::truncate(Inode& file, std::uint64_t size) {
  if (file.kind != Kind::value) throw Error(EISDIR, "it is not a file");
  if (!view_.isWritable(file)) throw Error(EACCES, "it is read-only");
  try {
    requireRoom(file, size);
    if (!file.content && size == 0) file.content = inodes_.makeContent({}, around_.clock.now());
    resize(file, size);
  } catch (const Error& error) {
    around_.log.add("refused {}: {}", file.path(), error.what());
    throw;
  }
  if (file.writers != 0) return;
  // truncate(2) opens nothing, so no close will follow.
  try {
    apply(file, true);
  } catch (...) {
    endDraft(file);
    throw;
  }
  endDraft(file);
}

void Files::release(Inode& file, bool wasWriter) {
  if (wasWriter && file.writers == 1) {
    try {
      apply(file, true);
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): it has been logged, and nobody is left to tell
    }
  }
  file.opens -= std::min(file.opens, 1U);
  file.writers -= wasWriter ? std::min(file.writers, 1U) : 0;
  inodes_.suspect(file);
  endDraft(file);
}

void Files::endDraft(Inode& file) {
  if (file.writers != 0 || !file.content) return;
  const Draft* draft = file.draft();
  if (file.standing == Standing::scratch) {
    // What a failed write has cut short must not be renamed over a value.
    if (draft != nullptr && !draft->rejected) file.content->draft.reset();
    return;
  }
  const bool differs = draft != nullptr && file.standing == Standing::entry &&
                       (draft->refusal || draft->shown != std::hash<std::string>()(file.content->bytes()));
  file.content->draft.reset();
  if (differs) refresher_.notice(file);
  if (differs || file.isDoneWithContent()) file.content = nullptr;
  if (file.standing == Standing::gone && file.opens == 0) file.node = nullptr;
}

void Files::setDate(Inode& inode, Time date) {
  if (inode.content) inode.content->modified = date;
  if (inode.standing != Standing::entry) return;
  if (!view_.isWritable(inode)) throw Error(EACCES, "it is read-only");
  inode.session->dates[inode.id] = {date, true};
}

}  // namespace relicfs
