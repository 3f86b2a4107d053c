#include "open_document.h"

#include <unistd.h>

#include "../history/reading.h"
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

ReadingWishes OpenDocument::plainWishes() const {
  ReadingWishes wishes{format_, openOptions()};
  wishes.options.labels = false;
  return wishes;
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
  image_ = nullptr;
  returnedToNewText_ = false;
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

void OpenDocument::loadVersion() {
  const Settings& settings = around_.settings;
  const Versions versions(around_.disk, around_.pastVersions, path_, {settings.format, openOptions()});
  const Version& version = versions.named(settings.at.value());
  OpenVersion opened = versions.open(version);
  format_ = opened.format;
  image_ = std::move(opened.inputs);
  document_ = std::move(opened.document);
  view_ = settings.view != nullptr && document_->view(*settings.view) ? settings.view : nullptr;
  sourceSize_ = image_->source()->size();
  sourceDate_ = version.time;
  // The history is private.
  audience_.emplace();
  readOnlyReason_ = fmt::format("it is shown as it was in version {}", version.number);
}

bool OpenDocument::isWholeText(const Node& value) {
  const ValuePtr view = document_->view(textView);
  if (!view || value.id() == view->id()) return view != nullptr;
  const NodePtr twin = format_->textFile.empty() ? nullptr : document_->root()->find(format_->textFile);
  return twin && twin->id() == value.id();
}

std::optional<Image> OpenDocument::imageAsOpened() {
  if (!source_ || format_->timestamps != nullptr || sourceSize_ > History::largestSource) return std::nullopt;
  return source_->imageAsOpened();
}

OpenVersion OpenDocument::read(const Image& image) const {
  return openInputs(std::make_unique<ImageInputs>(around_.disk, image, true), {format_, openOptions()});
}

OpenVersion OpenDocument::become(OpenVersion earlier) {
  // They were logged when the source was first read.
  earlier.document->takeRemarks();
  const std::vector<std::string> advice = earlier.document->adviceAfterNewText(parentPath(path_));
  returnedToNewText_ =
      !advice.empty() &&
      earlier.text() != openImage(around_.disk, source_->imageAsOpened(), plainWishes()).text();
  for (const std::string& line : advice) {
    if (returnedToNewText_ && around_.log.isNews(line)) around_.log.add(LogKind::advice, "{}", line);
  }
  std::swap(document_, earlier.document);
  std::swap(image_, earlier.inputs);
  dates_.clear();
  sourceDate_ = around_.clock.now();
  return earlier;
}

std::optional<std::vector<std::string>> OpenDocument::restore(History& history, std::int64_t number) {
  if (!isIdle()) throw Error(EBUSY, "the mount has edits of it that are not saved yet; see relicfs sync");
  Versions versions(around_.disk, history, path_, plainWishes());
  return versions.restore(number, lock_, around_.clock);
}

void OpenDocument::takeLock(const Format& format, Duration patience) {
  lock_.acquire(path_, patience);
  around_.locks += std::exchange(locked_, true) ? 0 : 1;
  if (Source::recoverCutOff(around_.disk, path_, lock_,
                            [&](Source& cutOff) { openDocument(format, cutOff, openOptions()); }))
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
  image_ = nullptr;
  original_ = nullptr;
  history_ = nullptr;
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
  if (!original_) original_ = openDocument(*format_, firstSource_ ? *firstSource_ : *image_, openOptions());
  return makePastTop(*original_);
}

FolderPtr OpenDocument::historyFolder() {
  if (!history_) history_ = std::make_unique<HistoryFolder>(around_, path_);
  return format_->timestamps != nullptr ? HistoryFolder::linksTo(*document_) : history_->node();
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
  if (!audience_ || !source_) return false;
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
  if (EarlierTexts& earlier = unsaved_.earlierTexts(); !earlier.hasBegun()) {
    if (auto image = imageAsOpened()) earlier.begin(std::move(*image), around_.clock.now());
  }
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
  if (!document_) return {};
  const std::string folder = parentPath(unsaved_.savedPath());
  return returnedToNewText_ ? document_->adviceAfterNewText(folder) : document_->partingAdvice(folder);
}

bool OpenDocument::changedOutside(Look look) {
  return source_ && (unreadable_ ? unreadable_ : source_)->changedOutside(look);
}

bool OpenDocument::cameBack() {
  return !unsaved_.conflictCopy().empty() && !source_->changedOutside(Look::fresh);
}

}  // namespace relicfs
