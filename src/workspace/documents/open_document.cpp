#include "open_document.h"

#include <unistd.h>

#include <thread>

#include "control_folder.h"
#include "relicfs/formats/table.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs {

using namespace std::chrono_literals;

void warnOfVolume(Log& log, const std::string& path, const Volume& volume) {
  if (const std::string caveat = volume.caveat(); !caveat.empty() && log.isNews(caveat))
    log.add(LogKind::remark, "{} {}", path, caveat);
}

OpenDocument::OpenDocument(Surroundings& around, const std::string& path, Role role)
    : around_(around), path_(path), role_(role), lock_(around.disk), unsaved_(around, path) {}

OpenDocument::OpenDocument(Surroundings& around, const std::string& path, std::unique_ptr<Document> folder)
    : OpenDocument(around, path, Role::alone) {
  document_ = std::move(folder);
  sourceDate_ = around.clock.now();
}

OpenOptions OpenDocument::openOptions() const {
  OpenOptions options = around_.settings.open;
  options.amongOthers = role_ == Role::inFolder;
  return options;
}

// Null if it is of no format. The mounted source is locked and recovered before it is read for good.
std::shared_ptr<Source> OpenDocument::openSource(const Format*& format) {
  // A search opens thousands of documents, and an edit looks afresh before it begins.
  const Look look = role_ == Role::inFolder && !document_ ? Look::quick : Look::fresh;
  auto source = std::make_shared<Source>(around_.disk, path_, look);
  if (format == nullptr) format = detectFormat(*source);
  if (format == nullptr) return nullptr;
  const bool claims =
      savesInPlace() && (role_ == Role::alone || source->wasCutOff()) && !around_.settings.open.at;
  const bool locks = claims && source->canWrite(source->isFolder() ? "." : "");
  if (!locks && (role_ != Role::alone || document_)) return source;
  // An open file would stand in the way of the save that is waited for or finished.
  source = nullptr;
  locks ? takeLock(*format, document_ || role_ == Role::inFolder ? 0s : 1s)
        : WriteLock::awaitLastSave(around_.disk, path_);
  return std::make_shared<Source>(around_.disk, path_);
}

bool OpenDocument::load(const std::function<void()>& letGo) {
  const Format* format = format_ != nullptr || role_ != Role::alone ? format_ : around_.settings.format;
  std::shared_ptr<Source> source;
  std::unique_ptr<Document> document;
  try {
    source = openSource(format);
    if (!source) return false;
    document = openDocument(*format, *source, openOptions());
    heldBytes_ = inMemory(source->finishOpening());
  } catch (...) {
    if (source) source->dropContent();
    unreadable_ = source;
    throw;
  }
  if (letGo) {
    letGo();
    dates_.clear();
    ++reloads_;
  }
  document_ = std::move(document);
  source_ = std::move(source);
  if (!firstSource_) firstSource_ = source_;
  format_ = format;
  const View* wanted = around_.settings.view;
  view_ = wanted != nullptr && document_->view(*wanted) ? wanted : nullptr;
  sourceSize_ = source_->size();
  sourceDate_ = source_->modified();
  unreadable_ = nullptr;
  audience_.reset();
  readOnlyReason_.reset();
  unsaved_.noteReload();
  if (locked_) takeCharge();
  return true;
}

void OpenDocument::takeLock(const Format& format, Duration patience) {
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
  if (cutOff.wasCutOff())
    around_.log.add(LogKind::remark, "put {} in order after a save that was cut off", path_);
}

void OpenDocument::takeCharge() {
  source_->removeDebris(lock_);
  Volume volume = source_->volume();
  volume.hasLocks = lock_.isReliable();
  warnOfVolume(around_.log, path_, volume);
  for (const std::string& caveat : source_->caveats()) around_.log.add(LogKind::remark, "{}", caveat);
}

void OpenDocument::unload() {
  document_ = nullptr;
  original_ = nullptr;
  firstSource_ = nullptr;
  source_->dropContent();
  unsaved_.noteUnload();
}

NodePtr OpenDocument::topNode() {
  return view_ != nullptr ? NodePtr(document_->view(*view_)) : document_->root();
}

FolderPtr OpenDocument::controlFolder() { return makeControlFolder(*this, around_.log); }

std::optional<Located> OpenDocument::follow(std::string_view path) {
  const FolderPtr root = document_->root();
  const FolderPtr top = withControlFolder(root, controlFolder());
  auto located = resolve(top, path);
  if (located && located->node == top) located->node = root;
  if (located && located->folder == top) located->folder = root;
  return located;
}

FolderPtr OpenDocument::original() {
  if (!original_) original_ = openDocument(*format_, *firstSource_, openOptions());
  return withControlFolder(original_->root(), annexWithViews(*original_));
}

std::string OpenDocument::status() const {
  std::string text =
      fmt::format("source: {}\nformat: {}\n", printable(path_), format_ ? format_->name : "folder");
  if (!around_.settings.output.empty())
    text += fmt::format("output: {}\n", printable(around_.settings.output));
  std::string offered;
  for (const View* view : views()) {
    if (document_->view(*view)) offered += fmt::format(" {}", view->fileName);
  }
  if (!offered.empty()) text += fmt::format("views:{}\n", offered);
  return text + unsaved_.status() + fmt::format("process: {}\n", ::getpid());
}

void OpenDocument::noteEdited(const Changes& changes) {
  const Time now = around_.clock.now();
  for (const auto* ids : {&changes.nodes, &changes.subtrees}) {
    for (const NodeId& id : *ids) noteDate(id, now, false);
  }
}

Time OpenDocument::dateOf(const Node& node, bool isOriginal) const {
  const auto noted = isOriginal || dates_.empty() ? std::nullopt : dates_.find(node.id());
  if (noted && noted->overrides) return noted->time;
  return node.modified().value_or(noted ? noted->time : sourceDate_);
}

const Audience& OpenDocument::audience() {
  return audience_ ? *audience_ : audience_.emplace(source_->audience());
}

bool OpenDocument::audienceChanged() {
  if (!audience_) return false;
  const Audience now = source_->audience();
  return std::exchange(audience_, now) != now;
}

const std::string& OpenDocument::readOnlyReason() {
  if (readOnlyReason_) return *readOnlyReason_;
  if (around_.settings.readOnly) return readOnlyReason_.emplace("it is mounted with ro");
  std::string reason = document_->readOnlyReason();
  if (reason.empty() && source_ && savesInPlace()) reason = source_->whyReadOnly();
  return readOnlyReason_.emplace(std::move(reason));
}

void OpenDocument::beginEditing() {
  if (!readOnlyReason().empty()) throw Error(EROFS, "{}", readOnlyReason());
  if (locked_ || !source_ || !savesInPlace()) return;
  takeLock(*format_, 0s);
  if (unsaved_.edits() == 0) takeCharge();
}

void OpenDocument::relaxLock() {
  constexpr std::size_t mostLocks = 256;
  if (!locked_ || around_.locks <= mostLocks || role_ != Role::inFolder || !isIdle()) return;
  lock_.release();
  locked_ = false;
  --around_.locks;
}

void OpenDocument::logRemarks() {
  const std::vector<std::string> remarks = document_->takeRemarks();
  if (remarks.empty()) return;
  const std::vector<std::string> advice = document_->partingAdvice(parentPath(path_));
  for (const std::string& remark : remarks) {
    const LogKind kind = std::ranges::count(advice, remark) != 0 ? LogKind::advice : LogKind::remark;
    around_.log.add(kind, "{}{}", role_ == Role::inFolder ? path_ + ": " : "", remark);
  }
}

std::vector<std::string> OpenDocument::partingAdvice() const {
  return document_ ? document_->partingAdvice(parentPath(unsaved_.savedPath())) : std::vector<std::string>();
}

bool OpenDocument::changedOutside(Look look) {
  return source_ && (unreadable_ ? unreadable_ : source_)->changedOutside(look);
}

bool OpenDocument::cameBack() {
  return !unsaved_.conflictCopy().empty() && !source_->changedOutside(Look::fresh);
}

}  // namespace relicfs
