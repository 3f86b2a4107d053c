#include "documents.h"

#include "relicfs/formats/table.h"
#include "relicfs/store/new_files.h"
#include "relicfs/workspace/failure.h"

namespace relicfs {
namespace {

// Names, remembered names and `original/` hang on an edited document, unless it only shows as one file.
bool canBeDropped(const OpenDocument& document) {
  const UnsavedEdits& unsaved = document.unsaved();
  if (!document.isIdle() || !unsaved.conflictCopy().empty()) return false;
  return unsaved.edits() == 0 || (document.view() != nullptr && document.partingAdvice().empty());
}

}  // namespace

Documents::Documents(Surroundings& around, std::function<void(const OpenDocument&)> letGo)
    : around_(around), letGo_(std::move(letGo)) {
  openMain();
  readOnly_ = !main_->readOnlyReason().empty();
  if (readOnly_ && !around.settings.readOnly)
    around.log.add(LogKind::remark, "{} is read-only: {}", main_->path(), main_->readOnlyReason());
}

// False if it is of no format.
bool Documents::loadMain() {
  Settings& settings = around_.settings;
  if (!settings.at) return main_->load();
  if (const auto found = around_.disk.info(settings.source); !found || !found->isFolder()) {
    main_->loadVersion();
    return true;
  }
  if (Source folder(around_.disk, settings.source);
      settings.format == nullptr && detectFormat(folder) == nullptr)
    return false;
  if (!settings.open.at) {
    const Versions versions(around_.disk, around_.pastVersions, settings.source, {settings.format});
    settings.open.at = versions.named(*settings.at).number;
  }
  return main_->load();
}

void Documents::openMain() {
  const Settings& settings = around_.settings;
  main_ = std::make_shared<OpenDocument>(around_, settings.source, OpenDocument::Role::alone);
  const bool isDocument = loadMain();
  if (isDocument) main_->logRemarks();
  if (isDocument && main_->view() == nullptr) return;
  RealFolderOptions options{.takesScratch = settings.view != nullptr, .hidesBackups = settings.backup};
  std::string folder = settings.source;
  if (isDocument) {
    inFolder_[folder] = main_;
    options.only = baseName(folder);
    folder = parentPath(folder);
    if (!settings.readOnly && !main_->readOnlyReason().empty())
      around_.log.add(LogKind::remark, "{} is read-only: {}", main_->path(), main_->readOnlyReason());
  } else if (const FileInfo found = around_.disk.info(folder).value(); !found.isFolder()) {
    throw Damaged("it is in none of the formats {}; -o format= forces one", formatNames());
  } else if (!settings.output.empty() || settings.at || !settings.open.text.empty()) {
    throw Error(EINVAL, "output, at and text are for a single document, and this is a folder of files");
  } else if (!settings.readOnly) {
    warnOfVolume(around_.log, folder, around_.disk.volumeOf(folder, found));
  }
  main_ = std::make_shared<OpenDocument>(around_, folder, openRealFolder(around_.disk, folder, options));
}

std::vector<DocumentPtr> Documents::all() const {
  std::vector<DocumentPtr> documents{main_};
  for (const auto& entry : inFolder_) documents.push_back(entry.second);
  return documents;
}

OpenDocument* Documents::enter(const RealEntry& entry) {
  if (entry.info().isLink()) return nullptr;
  try {
    if (const auto known = inFolder_.find(entry.path()); known != inFolder_.end()) {
      use(*known->second);
      return known->second.get();
    }
    auto document = std::make_shared<OpenDocument>(around_, entry.path(), OpenDocument::Role::inFolder);
    if (!document->load()) return nullptr;
    document->logRemarks();
    noteUse(*document);
    return (inFolder_[entry.path()] = document).get();
  } catch (...) {
    const std::string complaint = fmt::format("cannot read {}: {}", entry.path(), currentError().what());
    if (around_.log.isNews(complaint)) around_.log.add(LogKind::failure, "{}; it shows as it is", complaint);
    return nullptr;
  }
}

void Documents::useAnother(OpenDocument& document) {
  if (!document.isLoaded()) {
    const bool changed = document.changedOutside(Look::quick);
    document.load(changed ? std::function<void()>([] {}) : nullptr);
    // They were logged when it was first read.
    if (!changed) document.content().takeRemarks();
    if (changed) reloaded_.push_back(document.shared_from_this());
  }
  noteUse(document);
}

void Documents::noteUse(OpenDocument& document) {
  if (document.path() == around_.settings.source) return;
  weighLatest();
  if (const auto known = places_.find(&document); known != places_.end()) {
    recent_.splice(recent_.end(), listOf(*known->second), known->second);
    known->second->isSpent = false;
  } else {
    places_[&document] = recent_.insert(recent_.end(), {&document});
  }
}

void Documents::noteSpent(const OpenDocument& document) {
  const auto known = places_.find(&document);
  if (known == places_.end()) return;
  weighLatest();
  spent_.splice(spent_.end(), listOf(*known->second), known->second);
  known->second->isSpent = true;
}

// A document grows as it is used.
void Documents::weighLatest() {
  if (recent_.empty()) return;
  const std::size_t size = recent_.back().document->memory() + 2 * sizeof(OpenDocument);
  memory_ += size - std::exchange(recent_.back().size, size);
}

void Documents::reload(OpenDocument& document) {
  document.load([&] { letGo_(document); });
  document.logRemarks();
  noteUse(document);
}

void Documents::replace(OpenDocument& document, OpenVersion earlier) {
  replaced_.push_back(document.become(std::move(earlier)));
  letGo_(document);
}

OpenDocument* Documents::find(const std::string& path) const {
  const auto known = inFolder_.find(path);
  if (known != inFolder_.end()) return known->second.get();
  return main_->path() == path && !main_->isFolderOfFiles() ? main_.get() : nullptr;
}

void Documents::abandon(const OpenDocument& document) {
  letGo_(document);
  if (const auto place = places_.find(&document); place != places_.end()) {
    memory_ -= place->second->size;
    listOf(*place->second).erase(place->second);
    places_.erase(place);
  }
  inFolder_.erase(document.path());
}

void Documents::trim(const std::function<bool(const OpenDocument&)>& isBeingWritten) {
  // A reader may overtake the bytes that are on their way to the kernel, and ask for them after all.
  constexpr std::size_t mostSpent = 64;
  replaced_.clear();
  while (spent_.size() > mostSpent || (memory_ > around_.settings.documentMemory && places_.size() > 1)) {
    Recent& list = spent_.empty() ? recent_ : spent_;
    const auto [document, size, isSpent] = list.front();
    list.pop_front();
    places_.erase(document);
    memory_ -= size;
    if (!canBeDropped(*document) || isBeingWritten(*document)) continue;
    letGo_(*document);
    document->unload();
    // Nothing shows it, and it has nothing to tell.
    if (document->weak_from_this().use_count() == 1 && document->unsaved().edits() == 0)
      inFolder_.erase(std::string(document->path()));
  }
}

const Format* Documents::formatForNew(std::string_view name) const {
  const Settings& settings = around_.settings;
  if (settings.view != &textView || readOnly_ || main_->path() != settings.source) return nullptr;
  for (const Format* format : formats()) {
    if (format->claimsName != nullptr && format->claimsName(name)) return format;
  }
  return nullptr;
}

void Documents::create(const std::string& path, std::string_view text) {
  const std::string name = baseName(path);
  const Format& format = *formatForNew(name);
  SavePlan files = format.packText(text, name, around_.clock.now());
  if (const std::string why = whyNameFails(around_.disk, parentPath(path), name); !why.empty())
    throw Refused("{}", why);
  createSource(around_.disk, path, format.isFolder, std::move(files));
  around_.log.add(LogKind::remark, "made the new {} document {}", format.name, path);
}

}  // namespace relicfs
