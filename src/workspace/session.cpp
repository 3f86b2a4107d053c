// A session's source as it is read.
#include "relicfs/workspace/session.h"

#include <unistd.h>

#include <thread>

#include "relicfs/formats/table.h"
#include "relicfs/tree/text.h"
#include "relicfs/workspace/control_folder.h"

namespace relicfs {

using namespace std::chrono_literals;

Session::Session(Surroundings& around, std::string path, Role role)
    : around_(around), path_(std::move(path)), role_(role), lock_(around.disk) {}

Session::Session(Surroundings& around, std::string path, std::unique_ptr<Document> folder)
    : Session(around, std::move(path), Role::alone) {
  document_ = std::move(folder);
  sourceDate_ = around.clock.now();
}

OpenOptions Session::openOptions() const {
  OpenOptions options = around_.settings.open;
  options.amongOthers = role_ == Role::inFolder;
  return options;
}

// Null if it is of no format. The mounted source is locked and recovered before it is read for good.
std::shared_ptr<Source> Session::openSource(const Format*& format) {
  // A search opens thousands of documents, and an edit looks afresh before it begins.
  const Look look = role_ == Role::inFolder && !document_ ? Look::quick : Look::fresh;
  auto source = std::make_shared<Source>(around_.disk, path_, look);
  if (format == nullptr) format = detectFormat(*source);
  if (format == nullptr) return nullptr;
  const bool claims =
      savesInPlace() && (role_ == Role::alone || source->wasCutOff()) && !around_.settings.open.at;
  if (claims && source->canWrite(source->isFolder() ? "." : "")) {
    takeLock(*format, document_ || role_ == Role::inFolder ? 0s : 1s);
  } else if (role_ == Role::alone && !document_) {
    WriteLock::awaitLastSave(around_.disk, path_);
  } else {
    return source;
  }
  return std::make_shared<Source>(around_.disk, path_);
}

bool Session::load(const std::function<void()>& letGo) {
  const Format* format = role_ == Role::alone ? around_.settings.format : nullptr;
  if (format_ != nullptr) format = format_;
  std::shared_ptr<Source> source;
  std::unique_ptr<Document> document;
  try {
    source = openSource(format);
    if (!source) return false;
    document = openDocument(*format, *source, openOptions());
    heldBytes_ = source->finishOpening();
  } catch (...) {
    if (source) source->dropContent();
    unreadable_ = source;
    throw;
  }
  if (letGo) letGo();
  document_ = std::move(document);
  source_ = std::move(source);
  if (!firstSource_) firstSource_ = source_;
  format_ = format;
  sourceSize_ = source_->size();
  sourceDate_ = source_->modified();
  unreadable_ = nullptr;
  audience_.reset();
  readOnlyReason_.reset();
  conflictCopy_.clear();
  besidePath_.clear();
  besideCopy_.clear();
  if (locked_) takeCharge();
  return true;
}

void Session::takeLock(const Format& format, Duration patience) {
  lock_.acquire(path_, patience);
  around_.locks += std::exchange(locked_, true) ? 0 : 1;
  // Where locks do not reach, the journal may be that of a save that is running.
  for (int tries = lock_.isReliable() ? 0 : 40; tries != 0 && Source::hasJournal(around_.disk, path_);
       --tries)
    std::this_thread::sleep_for(50ms);
  if (!Source::hasJournal(around_.disk, path_)) return;
  Source cutOff(around_.disk, path_);
  if (cutOff.wasCutOff() && !cutOff.isFolder()) openDocument(format, cutOff, openOptions());
  cutOff.finishOpening();
  cutOff.recover();
  if (cutOff.wasCutOff()) around_.log.add("put {} in order after a save that was cut off", path_);
}

void Session::takeCharge() {
  if (lock_.isReliable()) source_->removeDebris();
  Place place = source_->place();
  place.hasLocks = lock_.isReliable();
  warnOfPlace(around_, path_, place);
  for (const std::string& caveat : source_->caveats()) around_.log.add("{}", caveat);
}

void warnOfPlace(Surroundings& around, const std::string& path, const Place& place) {
  const std::string caveat = place.caveat();
  if (!caveat.empty() && around.caveats.insert(caveat).second) around.log.add("{} {}", path, caveat);
}

const Audience& Session::audience() {
  return audience_ ? *audience_ : audience_.emplace(source_->audience());
}

bool Session::audienceChanged() {
  if (!audience_) return false;
  const Audience now = source_->audience();
  return std::exchange(audience_, now) != now;
}

void Session::unload() {
  document_ = nullptr;
  original_ = nullptr;
  firstSource_ = nullptr;
  source_->dropContent();
  backedUp_ = edits != 0;
}

bool Session::showsOutline() const {
  return around_.settings.view && format_ != nullptr && document_->view(*around_.settings.view);
}

NodePtr Session::topNode() {
  return showsOutline() ? NodePtr(document_->view(*around_.settings.view)) : document_->root();
}

FolderPtr Session::original() {
  if (!original_) original_ = openDocument(*format_, *firstSource_, openOptions());
  return withControlFolder(original_->root(), annexWithViews(*original_));
}

std::string Session::status() const {
  std::string text =
      fmt::format("source: {}\nformat: {}\n", printable(path_), format_ ? format_->name : "folder");
  if (!around_.settings.output.empty())
    text += fmt::format("output: {}\n", printable(around_.settings.output));
  text += fmt::format("unsaved edits: {}\nlast save: {}\n", unsaved + inFlight_,
                      lastSave_ ? showTime(*lastSave_) : "none");
  if (!failure_.empty()) text += fmt::format("failure: {}\n", printable(failure_));
  if (!conflictCopy_.empty()) text += fmt::format("conflict: {}\n", printable(conflictCopy_));
  return text + fmt::format("process: {}\n", ::getpid());
}

const std::string& Session::readOnlyReason() {
  if (readOnlyReason_) return *readOnlyReason_;
  if (around_.settings.readOnly) return readOnlyReason_.emplace("it is mounted with ro");
  std::string reason = document_->readOnlyReason();
  if (reason.empty() && source_ && savesInPlace()) reason = source_->whyReadOnly();
  return readOnlyReason_.emplace(std::move(reason));
}

void Session::beginEditing() {
  if (!readOnlyReason().empty()) throw Error(EROFS, "{}", readOnlyReason());
  if (locked_ || !source_ || !savesInPlace()) return;
  takeLock(*format_, 0s);
  if (edits == 0) takeCharge();
}

void Session::relaxLock() {
  constexpr std::size_t mostLocks = 256;
  if (!locked_ || around_.locks <= mostLocks || role_ != Role::inFolder || saving_ || needsSave()) return;
  lock_.release();
  locked_ = false;
  --around_.locks;
}

void Session::logRemarks() {
  for (const std::string& remark : document_->takeRemarks()) {
    around_.log.add("{}{}", role_ == Role::inFolder ? path_ + ": " : "", remark);
  }
}

bool Session::changedOutside(Look look) {
  return source_ && (unreadable_ ? unreadable_ : source_)->changedOutside(look);
}

bool Session::cameBack() { return !conflictCopy_.empty() && !source_->changedOutside(Look::fresh); }

}  // namespace relicfs
