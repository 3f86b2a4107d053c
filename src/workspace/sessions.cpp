#include "relicfs/workspace/sessions.h"

#include "relicfs/formats/table.h"
#include "relicfs/workspace/failure.h"

namespace relicfs {
namespace {

void dropNodes(Session& session) {
  for (Inode* inode : session.inodes) {
    inode->node = nullptr;
    if (Draft* draft = inode->draft()) draft->undo = nullptr;
    if (inode->directory) inode->directory->remnants.clear();
  }
}

// Names, remembered names and `original/` hang on an edited document, unless it only shows as a text.
bool canBeDropped(const Session& session) {
  if (session.isSaving() || session.needsSave() || !session.conflictCopy().empty()) return false;
  return session.edits == 0 ||
         (session.showsOutline() && (session.top == nullptr || session.top->writers == 0));
}

}  // namespace

Sessions::Sessions(Surroundings& around) : around_(around) {
  openMain();
  readOnly_ = !main_->readOnlyReason().empty();
  if (readOnly_ && !around.settings.readOnly) {
    around.log.add("{} is read-only: {}", main_->path(), main_->readOnlyReason());
  }
}

void Sessions::openMain() {
  const Settings& settings = around_.settings;
  main_ = std::make_shared<Session>(around_, settings.source, Session::Role::alone);
  const bool isDocument = main_->load();
  if (isDocument) main_->logRemarks();
  if (isDocument && settings.open.at && !main_->hasHistory())
    throw Error(EINVAL, "it has no history for at= to show");
  if (isDocument && !main_->showsOutline()) return;
  RealFolderOptions options{.takesScratch = settings.view != nullptr, .hidesBackups = settings.backup};
  std::string folder = settings.source;
  if (isDocument) {
    inFolder_[folder] = main_;
    options.only = baseName(folder);
    folder = parentPath(folder);
  } else if (!around_.disk.info(folder).value().isFolder()) {
    throw Damaged("it is in none of the formats {}; -o format= forces one", formatNames());
  } else if (!settings.output.empty() || settings.open.at || !settings.open.text.empty()) {
    throw Error(EINVAL, "output, at and text are for a single document, and this is a folder of files");
  }
  const std::shared_ptr<Session> only = std::exchange(
      main_, std::make_shared<Session>(around_, folder, openRealFolder(around_.disk, folder, options)));
  if (!isDocument && !settings.readOnly)
    warnOfPlace(around_, folder, around_.disk.placeOf(folder, around_.disk.info(folder).value()));
  if (isDocument && !settings.readOnly && !only->readOnlyReason().empty()) {
    around_.log.add("{} is read-only: {}", only->path(), only->readOnlyReason());
  }
}

std::vector<std::shared_ptr<Session>> Sessions::all() const {
  std::vector<std::shared_ptr<Session>> sessions{main_};
  for (const auto& entry : inFolder_) sessions.push_back(entry.second);
  return sessions;
}

std::shared_ptr<Session> Sessions::enter(const RealEntry& entry) {
  if (entry.info().isLink()) return nullptr;
  try {
    if (const auto known = inFolder_.find(entry.path()); known != inFolder_.end()) {
      use(known->second);
      return known->second;
    }
    auto session = std::make_shared<Session>(around_, entry.path(), Session::Role::inFolder);
    if (!session->load()) return nullptr;
    session->logRemarks();
    noteUse(session);
    return inFolder_[entry.path()] = session;
  } catch (...) {
    const std::string complaint = fmt::format("cannot read {}: {}", entry.path(), currentError().what());
    if (complaints_.insert(complaint).second) around_.log.add("{}; it shows as it is", complaint);
    return nullptr;
  }
}

void Sessions::use(const std::shared_ptr<Session>& session) {
  if (session == main_) return;
  if (!session->isLoaded()) {
    const bool changed = session->changedOutside(Look::quick);
    session->load();
    if (changed) reloaded_.push_back(session);
  }
  if (session->path() != around_.settings.source) noteUse(session);
}

void Sessions::noteUse(const std::shared_ptr<Session>& session) {
  if (const auto known = places_.find(session.get()); known != places_.end()) {
    recent_.splice(recent_.end(), recent_, known->second);
  } else {
    places_[session.get()] = recent_.emplace(recent_.end(), session, 0);
  }
  // A document grows as its views are used.
  const std::size_t size = session->memory() + 2 * sizeof(Session);
  memory_ += size - std::exchange(recent_.back().second, size);
}

void Sessions::reload(Session& session) {
  session.load([&] { dropNodes(session); });
  session.dates.clear();
  session.logRemarks();
}

void Sessions::abandon(const Session& session) {
  if (const auto place = places_.find(&session); place != places_.end()) {
    memory_ -= place->second->second;
    recent_.erase(place->second);
    places_.erase(place);
  }
  inFolder_.erase(session.path());
}

void Sessions::trim() {
  while (memory_ > around_.settings.documentMemory && recent_.size() > 1) {
    const auto [session, size] = recent_.front();
    recent_.pop_front();
    places_.erase(session.get());
    memory_ -= size;
    if (!canBeDropped(*session)) continue;
    dropNodes(*session);
    session->unload();
    if (session->inodes.empty() && session->edits == 0) inFolder_.erase(session->path());
  }
}

}  // namespace relicfs
