#include "open_files.h"

#include "../guesses.h"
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
  const Draft* draft = drafts_.of(file);
  if (file.isGone() && !wasOpen && (writes || draft == nullptr)) throw Error(ESTALE, "it is gone");
  // Its name may lead to a new inode, which the kernel has yet to hear of.
  if (file.standing() == Standing::lost && (draft == nullptr || !draft->home()))
    throw Error(ESTALE, "it is gone");
  if (file.kind() != Kind::value) throw Error(EISDIR, "it is not a file");
  if (writes && !edits_.mayChange(file, caller)) throw Error(EACCES, "it is read-only");
  if (writes) prepareWriting(file, access);
  ReadingPtr reading = writes ? nullptr : prepareReading(file, caller);
  // If this reader filled the cache, we would not learn when that writer reads the new bytes.
  Opening opening{.bypassesCache = !writes && handles_.hasWriterBehind(file),
                  .keepPages = !inodes_.takeStaleness(file)};
  draft = drafts_.of(file);
  // The kernel may not yet have noted the size that the last write has given it.
  if (!writes && draft != nullptr && draft->isPending() && file.isEntry()) opening.keepPages = false;
  if (opening.keepPages && !writes && !wasOpen && !file.hasPages() && draft != nullptr &&
      draft->bytes().size() <= largestGiven) {
    opening.pages = draft->bytes();
    inodes_.notePages(file);
  }
  inodes_.noteCached(file);
  inodes_.hold(file);
  opening.handle = handles_.open(file, access, std::move(reading)).handle;
  if (writes && file.isScratch() && !Guesses::isDisposable(file.name()))
    readings_.noteScratchWriter(opening.handle, caller);
  return opening;
}

void OpenFiles::prepareWriting(Inode file, Access access) {
  if (Draft* other = drafts_.writersOf(file) != 0 && file.isEntry() ? drafts_.of(file) : nullptr) {
    // A shell has emptied the file, and now a program opens it again, perhaps as /dev/stdout.
    const bool isJustEmptied = other->isPending() && other->bytes().empty();
    if (access == Access::append || (access == Access::write && isJustEmptied)) return;
    if (isJustEmptied) other->accept(std::nullopt);
    handles_.setAside(file);
    notices_.expire(file);
  }
  const bool isFirst = drafts_.writersOf(file) == 0;
  Draft* draft = drafts_.of(file);
  // A new writer starts afresh in a scratch file whose last write failed.
  if (isFirst && draft != nullptr && draft->phase() == Draft::Phase::broken) draft->restart();
  if (isFirst && file.isEntry()) {
    arrivals_.forgetCloses(file);
    const bool copies =
        access != Access::overwrite && tree_.nodeOf(file).node->asValue()->size() <= limits::draftSize;
    if (draft == nullptr && copies) draft = &arrivals_.copyOut(file);
  }
  BasePtr base;
  if (isFirst && !file.isGone()) {
    base = file.isEntry() && draft != nullptr ? shownBase(file)
                                              : arrivals_.baseAt(file.parent(), std::string(file.name()));
  }
  if (isFirst && file.isGone() && draft != nullptr && draft->former()) {
    draft->setHome(draft->former()->home);
    base = std::make_shared<Base>(draft->share());
  }
  if (access == Access::overwrite) resize(file, nullptr, 0);
  if (base && drafts_.of(file) != nullptr)
    drafts_.of(file)->setBase(base, !file.isScratch() && access != Access::overwrite);
}

ReadingPtr OpenFiles::prepareReading(Inode file, pid_t caller) {
  Draft* draft = drafts_.of(file);
  if (file.isGone() && draft != nullptr && draft->former()) {
    return std::make_shared<Reading>(Reading{.value = draft->former()->value,
                                             .process = caller,
                                             .base = std::make_shared<Base>(draft->share()),
                                             .wasOvertaken = true});
  }
  if (!file.isEntry()) return nullptr;
  const Found found = tree_.nodeOf(file);
  if (draft == nullptr && found.node->asValue()->size() <= smallValue) arrivals_.copyOut(file);
  if (draft != nullptr && draft->isPending()) draft->noteMoreThanAppending();
  BasePtr base = caller != 0 && tree_.isWritable(file) ? shownBase(file) : nullptr;
  if (!base) return nullptr;
  return std::make_shared<Reading>(
      Reading{{found.document->path(), found.node->id()}, caller, std::move(base)});
}

BasePtr OpenFiles::shownBase(Inode entry) {
  const Draft* draft = drafts_.shownFor(entry);
  if (draft == nullptr) return arrivals_.baseAt(entry.parent(), std::string(entry.name()));
  if (draft->phase() == Draft::Phase::clean) return std::make_shared<Base>(draft->share());
  return std::make_shared<Base>(draft->share(), fingerprintOf(tree_.nodeOf(entry).node->asValue()->read()));
}

void OpenFiles::noteRead(OpenFile& opened, std::uint64_t offset) {
  const Inode file = opened.file;
  if (opened.reading && opened.reading->wasOvertaken && file.isEntry()) opened.reading->isTorn = true;
  if (!opened.isBehind || opened.access == Access::append || !file.isEntry()) return;
  const std::string& own = opened.aside->bytes();
  if (tree_.attributes(file).size == own.size() && tree_.read(file, 0, own.size()) == own) {
    opened.isBehind = false;
  } else if (offset == 0 && opened.aside->isSettled()) {
    catchUp(opened);
  } else {
    opened.hasReadOther = true;
  }
}

void OpenFiles::catchUp(OpenFile& writer) {
  const Inode file = writer.file;
  if (drafts_.writersOf(file) == 0) {
    prepareWriting(file, Access::write);
    drafts_.noteWriter(file);
    writer.aside = nullptr;
  } else {
    const BasePtr base = shownBase(file);
    const auto size = inMemory(tree_.attributes(file).size);
    writer.aside = drafts_.makeAside(tree_.read(file, 0, size), around_.clock.now());
    writer.aside->setBase(base, false);
    writer.aside->notePath(file.path());
  }
  writer.isBehind = writer.hasReadOther = false;
}

void OpenFiles::requireKnownText(const OpenFile& writer) {
  if (writer.hasReadOther)
    throw Refused(
        "another edit changed it between two reads of this writer, so it is not known which text is meant");
}

Draft* OpenFiles::findDraft(Inode file, const OpenFile* opened) {
  return opened != nullptr && opened->aside ? opened->aside.get() : drafts_.of(file);
}

Draft& OpenFiles::draftOf(Inode file, const OpenFile* writer) {
  Draft* draft = findDraft(file, writer);
  return draft != nullptr ? *draft : arrivals_.copyOut(file);
}

void OpenFiles::noteWritten(Inode file, const OpenFile* writer) {
  handles_.noteWritten(file);
  // The kernel has put into its copy what only a draft that is aside holds.
  if (writer != nullptr && writer->aside) notices_.expire(file);
}

void OpenFiles::refuse(Inode file, const OpenFile* writer, const Error& error) {
  if (writer != nullptr && writer->aside) return arrivals_.refuseAside(file, *writer->aside, error);
  if (drafts_.of(file) != nullptr) arrivals_.refuse(file, error);
}

void OpenFiles::screen(Inode file, std::string_view start) {
  if (file.isGone() || arrivals_.staysScratch(file)) return;
  const std::string name(file.name());
  if (!file.isScratch() || !edits_.isParked(file.parent(), name, start))
    edits_.screen(file.parent(), name, start);
}

void OpenFiles::write(OpenFile& writer, std::uint64_t offset, std::string_view bytes, Placing placing,
                      pid_t caller) {
  const Inode file = writer.file;
  // It has gone to the end of the file as that is now.
  if (writer.isBehind && placing == Placing::atOffset && file.isEntry() && writer.aside->isSettled() &&
      offset != 0 && offset != writer.aside->bytes().size() && offset == tree_.attributes(file).size)
    catchUp(writer);
  Draft& draft = draftOf(file, &writer);
  if (placing == Placing::atEnd && offset != draft.bytes().size()) {
    // The kernel went by a size that is out of date, and has cached these bytes in the wrong place.
    offset = draft.bytes().size();
    notices_.expire(file);
  }
  if (draft.phase() == Draft::Phase::broken) {
    draft.reject(offset, bytes, draft.refusal());
    throw Error(draft.refusal());
  }
  if (file.isScratch() && !Guesses::isDisposable(file.name())) {
    readings_.noteScratchWriter(writer.handle, caller);
    readings_.addSources(caller, writer.handle, draft.sources());
  }
  try {
    if (placing != Placing::atEnd) requireKnownText(writer);
    drafts_.requireRoom(&draft, offset + bytes.size());
    const bool screens = placing != Placing::fromMapping && draft.settlesWith(offset, bytes.size());
    if (draft.isRefused()) notices_.expire(file);
    if (offset == 0 && bytes.size() >= largeWrite && file.isEntry()) {
      // A long text is most often saved about as long as it was, and growing by steps would copy it twice.
      const std::uint64_t old = edits_.expectText(file);
      draft.expect(inMemory(std::min<std::uint64_t>(old + old / 16, limits::draftSize)));
    }
    if (placing != Placing::atEnd) draft.noteMoreThanAppending();
    draft.write(inMemory(offset), bytes, around_.clock.now());
    noteWritten(file, &writer);
    if (screens) screen(file, clip(draft.bytes(), 0, inMemory(offset + bytes.size())));
  } catch (...) {
    const Error error = currentError();
    draft.reject(offset, bytes, error);
    refuse(file, &writer, error);
    throw;
  }
}

void OpenFiles::resize(Inode file, OpenFile* writer, std::uint64_t size) {
  const Time now = around_.clock.now();
  Draft& draft = size == 0 && findDraft(file, writer) == nullptr ? drafts_.add(file, {}, 0644, now)
                                                                 : draftOf(file, writer);
  if (draft.isRefused()) notices_.expire(file);
  draft.resize(inMemory(size), now);
  noteWritten(file, writer);
}

void OpenFiles::truncate(Inode file, OpenFile* writer, std::uint64_t size) {
  if (file.kind() != Kind::value) throw Error(EISDIR, "it is not a file");
  const bool isOpen = writer != nullptr || drafts_.writersOf(file) != 0;
  if (!isOpen && file.isGone()) throw Error(ESTALE, "it is gone");
  if (!isOpen && !tree_.isWritable(file)) throw Error(EACCES, "it is read-only");
  try {
    if (writer != nullptr) requireKnownText(*writer);
    drafts_.requireRoom(findDraft(file, writer), size);
    if (!isOpen) arrivals_.forgetCloses(file);
    resize(file, writer, size);
  } catch (const Error& error) {
    around_.log.add(LogKind::outcome, "refused {}: {}", file.path(), error.what());
    throw;
  }
  if (isOpen) return;
  // No close will follow.
  try {
    count(file, nullptr, 0);
  } catch (...) {
    arrivals_.endDraft(file);
    throw;
  }
  arrivals_.endDraft(file);
}

void OpenFiles::allocate(OpenFile& writer, std::uint64_t size, bool keepSize) {
  const Inode file = writer.file;
  drafts_.requireRoom(findDraft(file, &writer), size);
  if (!keepSize && size > draftOf(file, &writer).bytes().size()) resize(file, &writer, size);
}

void OpenFiles::close(const OpenFile& opened, pid_t caller) {
  if (!opened.writes()) return;
  Draft* draft = findDraft(opened.file, &opened);
  if (draft == nullptr || !draft->isPending() || !draft->bytes().empty())
    return count(opened.file, &opened, caller);
  draft->closeEmpty();
  // `touch` should hear of a name that no text could have.
  if (opened.file.isScratch()) screen(opened.file, "");
}

void OpenFiles::count(Inode file, const OpenFile* opened, pid_t caller, bool isUnhurried) {
  Draft* draft = findDraft(file, opened);
  if (draft == nullptr || draft->isSettled()) return;
  if (draft->phase() == Draft::Phase::refused) throw Error(draft->refusal());
  try {
    // The writes after the one that failed have brought more to keep.
    if (draft->phase() == Draft::Phase::broken) throw Error(draft->refusal());
    opened != nullptr && opened->aside ? arrivals_.offerAside(file, *draft, caller, isUnhurried)
                                       : arrivals_.offer(file, caller, isUnhurried);
  } catch (...) {
    refuse(file, opened, currentError());
    throw;
  }
}

void OpenFiles::release(const OpenFile& opened) {
  const Inode file = opened.file;
  const Draft* draft = opened.writes() ? findDraft(file, &opened) : nullptr;
  const bool isLastWriter = opened.aside ? opened.aside.use_count() == 1 : drafts_.writersOf(file) == 1;
  if (draft != nullptr && draft->isPending() && isLastWriter) {
    try {
      count(file, &opened, 0, true);
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): it has been logged, and nobody is left
                                       // to tell
    }
  }
  handles_.close(opened);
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
