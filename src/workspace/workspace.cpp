#include "relicfs/workspace/workspace.h"

#include "relicfs/workspace/control_folder.h"

namespace relicfs {
namespace {

Log makeLog(const Clock& clock, std::function<void(const std::string&)> echo) {
  Log log(clock);
  log.echo = std::move(echo);
  return log;
}

}  // namespace

Workspace::Workspace(Disk& disk, const Clock& clock, const Settings& settings,
                     std::function<void(const std::string&)> echo)
    : around{disk, clock, settings, makeLog(clock, std::move(echo)),
             StateFolder(disk, clock, settings.stateRoot, baseName(settings.source))},
      sessions(around),
      inodes({sessions.main()->topNode(), sessions.main()}, !sessions.readOnly()),
      view(around, sessions, inodes),
      keeper(around),
      refresher(around, inodes, view, keeper),
      saver(around, refresher, keeper),
      watcher(around, sessions, inodes, refresher, saver),
      editor(around, inodes, view, refresher, saver),
      files(around, inodes, view, refresher, editor, keeper, watcher),
      entries(around, inodes, view, refresher, editor, files, keeper) {}

Workspace::Effects Workspace::endRequest() {
  for (const auto& session : sessions.takeReloaded()) refresher.renewDocument(*session);
  refreshControlFiles();
  inodes.sweep();
  sessions.trim();
  return {refresher.takeNotices(), saver.takeUrgency()};
}

void Workspace::refreshControlFiles() {
  const bool logGrew = std::exchange(shownLines_, around.log.count()) != around.log.count();
  const bool statusChanged = std::exchange(shownVersion_, saver.version()) != saver.version();
  if (!logGrew && !statusChanged) return;
  for (const InodeNumber number : std::vector(inodes.controlFiles().begin(), inodes.controlFiles().end())) {
    Inode& file = inodes.at(number);
    if ((logGrew || file.id == statusId) && (file.cached || file.opens != 0)) refresher.renew(file);
  }
}

void Workspace::save(WorkspaceLock& lock, bool everything) {
  if (!everything) return saver.saveDue(lock);
  files.retryWaiting();
  refresher.catchUp();
  saver.saveAll(lock);
}

void Workspace::tick() {
  files.retryWaiting();
  refresher.catchUp();
  editor.revealDocuments();
  view.dropAnticipated();
}

void Workspace::keepLeftovers() {
  for (const InodeNumber number : inodes.numbers()) {
    Inode& file = inodes.at(number);
    if (file.standing != Standing::scratch || Keeper::isDisposable(file.name)) continue;
    // What a refused write brought has been kept already.
    if (file.draft() != nullptr && !file.draft()->keptAt.empty()) continue;
    const std::string_view backedUp = Keeper::backedUpName(file.name);
    const Inode* again = backedUp.empty() ? nullptr : view.lookup(*file.parent, backedUp);
    if (again == nullptr || again->standing != Standing::entry)
      keeper.keepLeftover(file.path(), file.content->bytes());
  }
}

void Workspace::announceEnd() {
  const std::scoped_lock guard(mutex);
  for (const auto& session : sessions.all()) session->announceEnd();
}

Keeper::Account Workspace::prepareEnd(WorkspaceLock& lock) {
  save(lock, true);
  for (const auto& session : saver.failing()) keeper.rescue(*session);
  keepLeftovers();
  return keeper.account();
}

Keeper::Account Workspace::end(WorkspaceLock& lock, bool unmounted) {
  for (const InodeNumber number : inodes.numbers()) {
    Inode& file = inodes.at(number);
    const Draft* draft = file.draft();
    if (draft == nullptr || !draft->unapplied) continue;
    if (unmounted && draft->closed) {
      file.writers = 1;
      files.release(file, true);
    } else if (file.standing == Standing::entry && !file.content->bytes().empty()) {
      keeper.keepLeftover(file.path(), file.content->bytes());
    }
  }
  return prepareEnd(lock);
}

}  // namespace relicfs
