#include "relicfs/workspace/workspace.h"

#include "documents/control_folder.h"
#include "editing/creations.h"
#include "editing/open_files.h"
#include "editing/remembered_names.h"
#include "editing/renames.h"
#include "inodes/listings.h"
#include "inodes/read_ahead.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/names/names.h"
#include "saving/save_schedule.h"
#include "saving/source_watcher.h"

namespace relicfs {

// Each part is built on those above it. Whatever holds a Node or an Undo comes after `documents`, and so goes
// before it.
struct Workspace::Parts {
  Parts(Disk& disk, const Clock& clock, const Settings& settings, Echo echo)
      : around{disk, clock, settings, Log(clock, std::move(echo)),
               StateFolder(disk, clock, settings.stateRoot, baseName(settings.source))} {}

  Surroundings around;
  Guesses guesses{around.clock};
  KeptTexts kept{around};
  Documents documents{around, [this](const OpenDocument& document) {
                        tree.letGo(document);
                        names.letGo(document);
                      }};
  InodeTable inodes;
  Bases bases;
  Readings readings;
  Drafts drafts;
  Handles handles{drafts, readings};
  RememberedNames names{around.clock};
  ShownTree tree{around, documents, inodes, drafts};
  Listings listings{inodes, tree};
  ReadAhead ahead{inodes, tree, listings};
  PendingNotices notices{inodes, drafts};
  InodeNames inodeNames{inodes, tree, listings, drafts, notices, kept};
  KernelCache cache{around, inodes, tree, listings, drafts, handles, inodeNames, notices};
  SaveSchedule schedule{around, cache, kept};
  SourceWatcher watcher{around, documents, tree, inodeNames, cache, schedule};
  Edits edits{around, documents, tree, cache, names, bases, readings, schedule, guesses, kept};
  Arrivals arrivals{around, inodes, tree,    inodeNames, notices, cache,
                    drafts, bases,  handles, names,      edits,   kept};
  OpenFiles files{around, inodes, tree, notices, drafts, handles, readings, edits, arrivals, watcher};
  Naming naming{around.log, around.clock, inodes, tree,     inodeNames, notices,
                cache,      drafts,       edits,  arrivals, guesses,    kept};
  Removals removals{naming};
  Creations creations{naming, removals};
  Renames renames{naming, removals};
  std::uint64_t shownLines = 0;
  std::uint64_t shownVersion = 0;

  Inode at(InodeNumber number) const { return inodes.at(number); }

  InodeNumber giveOut(Inode inode) {
    inodes.hold(inode);
    return inode.number();
  }

  // Runs an operation that changes something, and notes if its caller is refused.
  template <typename Act>
  auto change(pid_t caller, const Act& act) {
    try {
      removals.postponeEarlyLinks(caller);
      return act();
    } catch (const Error& error) {
      if (error.code() != EEXIST && error.code() != ENOENT && error.code() != ENOTEMPTY)
        guesses.noteRefusal(caller);
      throw;
    }
  }

  void refreshControlFiles();
  void keepLeftovers();
  Account withFolders(Account account) const;
};

void Workspace::Parts::refreshControlFiles() {
  const bool logGrew = std::exchange(shownLines, around.log.count()) != around.log.count();
  const bool statusChanged = std::exchange(shownVersion, schedule.version()) != schedule.version();
  if (!logGrew && !statusChanged) return;
  for (const InodeNumber number : std::vector(tree.controlFiles().begin(), tree.controlFiles().end())) {
    const Inode file = at(number);
    if ((logGrew || file.name() == statusName) && (file.isCached() || drafts.isOpen(file)))
      cache.renew(file, Cause::writing);
  }
}

void Workspace::Parts::keepLeftovers() {
  for (const InodeNumber number : drafts.numbers()) {
    const Inode file = at(number);
    const Draft& draft = *drafts.of(file);
    // What a refused write brought has been kept already.
    if (!file.isScratch() || !draft.keptAt().empty()) continue;
    const std::string name(file.name());
    if (file.kind() == Kind::value && edits.isParked(file.parent(), name, draft.bytes())) continue;
    const std::string_view backedUp = Guesses::backedUpName(name);
    const Inode again = backedUp.empty() ? Inode() : tree.lookup(file.parent(), backedUp);
    if (!again || !again.isEntry()) kept.keepScratch(file.path(), draft.bytes());
  }
}

Account Workspace::Parts::withFolders(Account account) const {
  account.keptFolder = around.state.keptFolder();
  account.originalsFolder = around.state.originalsFolder();
  return account;
}

Workspace::Workspace(Disk& disk, const Clock& clock, const Settings& settings, Echo echo)
    : parts_(std::make_unique<Parts>(disk, clock, settings, std::move(echo))) {}

Workspace::~Workspace() = default;

const Settings& Workspace::settings() const { return parts_->around.settings; }
const Clock& Workspace::clock() const { return parts_->around.clock; }
bool Workspace::isReadOnly() const { return parts_->documents.areReadOnly(); }
void Workspace::log(LogKind kind, const std::string& line) { parts_->around.log.add(kind, "{}", line); }

Workspace::Lookup Workspace::lookup(InodeNumber number, std::string_view name, pid_t caller) {
  Parts& my = *parts_;
  requireShortEnough(name);
  if (my.guesses.mayBeDue(caller)) my.removals.finishPostponed(false);
  const Inode folder = my.at(number);
  my.cache.catchUp(folder, name);
  const bool seemsFree = !my.inodes.child(folder, name) && (my.guesses.isCopyingInto(caller, number) ||
                                                            my.guesses.wasFree(caller, number, name));
  if (const Inode inode = seemsFree ? Inode() : my.tree.lookup(folder, name))
    return {my.giveOut(inode), true};
  if (const Inode ghost = my.removals.ghostOf(folder, std::string(name), caller))
    return {my.giveOut(ghost), false};
  my.guesses.noteFree(caller, number, name, true);
  // That a name is free is cached only if no format could bring it, so a new name needs no notice.
  return {0, my.tree.isForScratchOnly(folder, name)};
}

void Workspace::forget(InodeNumber number, std::uint64_t lookups) { parts_->inodes.forget(number, lookups); }
Attributes Workspace::attributes(InodeNumber number) { return parts_->tree.attributes(parts_->at(number)); }
Audience Workspace::audienceOf(InodeNumber number) { return parts_->tree.audienceOf(parts_->at(number)); }
std::string Workspace::pathOf(InodeNumber number) { return parts_->at(number).path(); }

InodeNumber Workspace::parentOf(InodeNumber number) {
  const Inode parent = parts_->at(number).parent();
  return parent ? parent.number() : number;
}

std::string_view Workspace::formatOf(InodeNumber number) {
  const Format* format = parts_->tree.documentOf(parts_->at(number)).format();
  return format != nullptr ? format->name : "";
}

std::size_t Workspace::list(InodeNumber number, std::uint64_t offset, pid_t caller, const Visitor& visit) {
  Parts& my = *parts_;
  if (!isReadOnly()) my.guesses.noteListing(caller, number);
  if (my.guesses.mayBeDue(0)) my.removals.finishPostponed(false);
  const Inode folder = my.at(number);
  my.cache.catchUp(folder);
  return my.listings.list(folder, offset, [&](Inode child, std::uint64_t next) {
    const bool taken = visit(child.name(), my.tree.attributes(child), next);
    if (taken) my.inodes.hold(child);
    return taken;
  });
}

std::string Workspace::read(InodeNumber file, std::uint64_t offset, std::size_t length, Handle handle) {
  if (OpenFile* opened = parts_->handles.find(handle)) parts_->files.noteRead(*opened, offset);
  return parts_->tree.read(parts_->at(file), offset, length);
}

std::string Workspace::readLink(InodeNumber link) { return parts_->tree.readLink(parts_->at(link)); }

// Whatever fails ahead of time will fail again when it is asked for, and then there is somebody to tell.
void Workspace::prepareWalk(InodeNumber listed) noexcept {
  try {
    parts_->ahead.afterListing(parts_->at(listed));
  } catch (const std::exception&) {
    parts_->ahead.drop();
  }
}

std::vector<Pages> Workspace::readAhead(InodeNumber& last) noexcept {
  try {
    Inode file = parts_->at(std::exchange(last, 0));
    std::vector<Pages> pages = parts_->ahead.pagesAfter(file);
    last = file ? file.number() : 0;
    return pages;
  } catch (const std::exception&) {
    return {};
  }
}

Opening Workspace::open(InodeNumber file, Access access, pid_t caller) {
  return parts_->files.open(parts_->at(file), access, caller);
}

void Workspace::lock(InodeNumber file) { parts_->tree.nodeOf(parts_->at(file)).document->beginEditing(); }

bool Workspace::hasChangedOutside(InodeNumber file) {
  return parts_->tree.documentOf(parts_->at(file)).changedOutside(Look::fresh);
}

void Workspace::write(Handle handle, std::uint64_t offset, std::string_view bytes, Placing placing,
                      pid_t caller) {
  parts_->files.write(parts_->handles.at(handle), offset, bytes, placing, caller);
}

void Workspace::truncate(InodeNumber file, Handle handle, std::uint64_t size) {
  parts_->files.truncate(parts_->at(file), parts_->handles.find(handle), size);
}

void Workspace::allocate(Handle handle, std::uint64_t size, bool keepSize) {
  parts_->files.allocate(parts_->handles.at(handle), size, keepSize);
}

void Workspace::close(Handle handle, pid_t caller) {
  const Guesses::Work work(parts_->guesses);
  parts_->change(caller, [&] { parts_->files.close(parts_->handles.at(handle), caller); });
}

bool Workspace::sync(InodeNumber file, Handle handle, pid_t caller) {
  Parts& my = *parts_;
  const Guesses::Work work(my.guesses);
  const OpenFile* opened = my.handles.find(handle);
  const bool isScratch = (opened == nullptr || !opened->aside) && my.arrivals.staysScratch(my.at(file));
  my.change(caller, [&] { my.files.count(my.at(file), opened, caller); });
  return !isScratch;
}

void Workspace::release(Handle handle) { parts_->files.release(parts_->handles.at(handle)); }

// Modes are accepted and not kept, since programs fail if they are refused.
void Workspace::setMode(InodeNumber number, mode_t mode) {
  const Inode inode = parts_->at(number);
  if (inode.isScratch()) parts_->drafts.of(inode)->setMode(mode & ALLPERMS);
}

void Workspace::setDate(InodeNumber number, Time date, pid_t caller) {
  parts_->files.setDate(parts_->at(number), date, caller);
}

InodeNumber Workspace::makeFile(InodeNumber folder, const std::string& name, mode_t mode, bool exclusive,
                                pid_t caller) {
  Parts& my = *parts_;
  return my.change(caller, [&] {
    return my.giveOut(my.creations.makeFile(my.at(folder), name, mode, exclusive, caller));
  });
}

InodeNumber Workspace::makeLink(InodeNumber folder, const std::string& name, std::string_view target,
                                pid_t caller) {
  Parts& my = *parts_;
  return my.change(caller,
                   [&] { return my.creations.makeLink(my.at(folder), name, target, caller).number(); });
}

InodeNumber Workspace::makeFolder(InodeNumber folder, const std::string& name, pid_t caller) {
  Parts& my = *parts_;
  return my.change(caller, [&] { return my.giveOut(my.creations.makeFolder(my.at(folder), name, caller)); });
}

void Workspace::remove(InodeNumber folder, const std::string& name, pid_t caller) {
  parts_->change(caller, [&] { parts_->removals.remove(parts_->at(folder), name, caller); });
}

void Workspace::removeFolder(InodeNumber folder, const std::string& name, pid_t caller) {
  parts_->change(caller, [&] { parts_->removals.removeFolder(parts_->at(folder), name, caller); });
}

void Workspace::rename(InodeNumber folder, const std::string& name, InodeNumber to,
                       const std::string& newName, bool replace, pid_t caller) {
  Parts& my = *parts_;
  my.change(caller, [&] { my.renames.rename(my.at(folder), name, my.at(to), newName, replace, caller); });
}

Workspace::Effects Workspace::endRequest() {
  Parts& my = *parts_;
  const bool rescheduled = my.shownVersion != my.schedule.version();
  try {
    my.cache.finishRequest();
    for (const DocumentPtr& document : my.documents.takeReloaded()) my.cache.renewDocument(*document);
    my.refreshControlFiles();
  } catch (...) {
    my.around.log.add(LogKind::failure, "cannot bring the mount up to date: {}", currentError().what());
  }
  my.inodeNames.sweep();
  my.documents.trim([&my](const OpenDocument& document) {
    const Inode top = my.tree.topOf(document);
    return top && my.drafts.writersOf(top) != 0;
  });
  return {my.notices.take(), my.schedule.takeUrgency(), rescheduled};
}

std::optional<Duration> Workspace::nextSave() const { return parts_->schedule.nextDue(); }

void Workspace::saveDue(WorkspaceLock& lock) {
  const Guesses::Work work(parts_->guesses);
  parts_->schedule.save(lock, false);
}

int Workspace::saveAll(WorkspaceLock& lock) {
  Parts& my = *parts_;
  const Guesses::Work work(my.guesses);
  my.removals.finishPostponed(true);
  my.arrivals.retryWaiting();
  my.cache.catchUp();
  my.schedule.save(lock, true);
  return my.schedule.failureCode();
}

Account Workspace::syncAll(WorkspaceLock& lock, bool forGuest) {
  const bool isFailing = saveAll(lock) != 0;
  parts_->watcher.lookAround(lock, Look::fresh);
  for (const DocumentPtr& document : parts_->documents.all()) parts_->cache.renewHistory(*document);
  Account account;
  if (!forGuest) account = parts_->withFolders({parts_->schedule.takeProblems()});
  if (forGuest && isFailing) account.lines = {"a save is failing"};
  account.troubled = !account.lines.empty();
  return account;
}

void Workspace::tick() {
  Parts& my = *parts_;
  my.removals.finishPostponed(false);
  my.arrivals.retryWaiting();
  my.cache.catchUp();
  my.ahead.drop();
  my.guesses.prune();
  my.readings.prune();
}

void Workspace::watchSources(WorkspaceLock& lock) { parts_->watcher.lookAround(lock, Look::quick); }

std::string Workspace::sourceAt(std::string_view path) {
  Parts& my = *parts_;
  const OpenDocument& main = my.documents.main();
  if (!main.isFolderOfFiles() || main.path() != settings().source) return settings().source;
  std::string real = main.path();
  for (Inode at = my.inodes.root(); !path.empty();) {
    const std::string_view name = takeUntil(path, '/');
    if (at == my.inodes.root() && name == controlFolderName) break;
    real = joinPath(real, name);
    at = at && at.kind() == Kind::folder ? my.tree.lookup(at, name) : Inode();
    if (at && at.isTop()) return my.tree.documentOf(at).path();
  }
  return real;
}

bool Workspace::isWriterOf(const std::string& source) {
  const OpenDocument* document = parts_->documents.find(source);
  return document != nullptr && document->isLocked();
}

std::optional<std::vector<std::string>> Workspace::restore(WorkspaceLock& lock, const std::string& source,
                                                           std::int64_t number,
                                                           const std::string& stateRoot) {
  Parts& my = *parts_;
  saveAll(lock);
  History history(my.around.disk, stateRoot);
  if (!isWriterOf(source)) {
    WriteLock own(my.around.disk);
    return Versions(my.around.disk, history, source, {}).restore(number, own, clock());
  }
  OpenDocument& document = *my.documents.find(source);
  auto notes = document.restore(history, number);
  if (notes) my.around.log.add(LogKind::remark, "restored {} to version {}", source, number);
  my.watcher.look(document, Look::fresh, true);
  return notes;
}

void Workspace::announceEnd() {
  for (const DocumentPtr& document : parts_->documents.all()) document->announceEnd();
}

Account Workspace::prepareEnd(WorkspaceLock& lock) {
  Parts& my = *parts_;
  saveAll(lock);
  for (const DocumentPtr& document : my.schedule.failing()) my.kept.rescue(*document);
  my.keepLeftovers();
  Account account = my.withFolders(my.kept.account());
  for (const DocumentPtr& document : my.documents.all()) {
    const std::vector<std::string> advice = document->partingAdvice();
    account.lines.insert(account.lines.begin(), advice.begin(), advice.end());
  }
  return account;
}

Account Workspace::end(WorkspaceLock& lock, bool unmounted) {
  Parts& my = *parts_;
  for (const Handle handle : my.handles.all()) {
    const OpenFile& opened = my.handles.at(handle);
    const Inode file = opened.file;
    const Draft* draft = opened.writes() ? my.files.findDraft(file, &opened) : nullptr;
    if (draft == nullptr || !draft->isPending()) continue;
    if (unmounted && draft->phase() == Draft::Phase::closedEmpty) {
      my.files.release(opened);
      my.cache.finishRequest();
    } else if ((file.isEntry() || draft->home()) && !draft->bytes().empty()) {
      my.kept.keepScratch(file.isEntry() ? file.path() : draft->lastPath(), draft->bytes());
    }
  }
  return prepareEnd(lock);
}

Workspace::Census Workspace::census(std::uint64_t blockSize) {
  Parts& my = *parts_;
  Census census{my.inodes.size()};
  for (const DocumentPtr& document : my.documents.all()) {
    census.loadedDocuments += document->isLoaded() ? 1 : 0;
    census.usedBlocks += (document->sourceSize() + blockSize - 1) / blockSize;
  }
  const std::string& saved = settings().output.empty() ? settings().source : settings().output;
  if (!isReadOnly()) census.freeBlocks = my.around.disk.freeSpace(parentPath(saved)) / blockSize;
  return census;
}

}  // namespace relicfs
