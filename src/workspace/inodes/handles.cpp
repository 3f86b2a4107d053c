#include "handles.h"

#include <algorithm>

namespace relicfs {

OpenFile& Handles::open(Inode file, Access access, ReadingPtr reading) {
  const Handle handle = ++latest_;
  OpenFile& opened =
      open_[handle] = {.handle = handle, .file = file, .access = access, .reading = std::move(reading)};
  byFile_[file.number()].push_back(&opened);
  drafts_.noteOpen(file, opened.writes());
  if (opened.reading) readings_.noteOpen(opened.reading);
  return opened;
}

void Handles::close(const OpenFile& opened) {
  drafts_.noteRelease(opened.file, opened.writesShownDraft());
  if (opened.reading) readings_.noteClose(opened.reading, latest_);
  if (opened.writes()) readings_.noteScratchClosed(opened.handle);
  const auto others = byFile_.find(opened.file.number());
  std::erase(others->second, &opened);
  if (others->second.empty()) byFile_.erase(others);
  open_.erase(open_.find(opened.handle));
}

OpenFile& Handles::at(Handle handle) {
  const auto found = open_.find(handle);
  if (found == open_.end()) throw Error(EBADF, "it is not open");
  return found->second;
}

const std::vector<OpenFile*>& Handles::of(Inode file) const {
  static const std::vector<OpenFile*> none;
  const auto found = byFile_.find(file.number());
  return found != byFile_.end() ? found->second : none;
}

std::vector<Handle> Handles::all() const {
  std::vector<Handle> handles;
  handles.reserve(open_.size());
  for (const auto& entry : open_) handles.push_back(entry.first);
  return handles;
}

void Handles::setAside(Inode file) {
  if (drafts_.writersOf(file) == 0 || drafts_.of(file) == nullptr) return;
  const DraftPtr draft = drafts_.takeAside(file);
  if (file.parent()) draft->notePath(file.path());
  for (OpenFile* opened : of(file)) {
    if (!opened->writesShownDraft()) continue;
    opened->aside = draft;
    opened->isBehind = true;
  }
}

void Handles::noteWritten(Inode file) {
  for (OpenFile* opened : of(file)) {
    if (opened->aside) opened->isBehind = true;
    if (opened->reading) opened->reading->wasOvertaken = opened->reading->isTorn = true;
  }
}

bool Handles::hasWriterBehind(Inode file) const {
  return std::ranges::any_of(
      of(file), [](const OpenFile* opened) { return opened->isBehind && opened->access != Access::append; });
}

SharedBytes Handles::noteChange(Inode file, PresentText& present) {
  std::vector<Reading*> overtaken;
  for (OpenFile* opened : of(file)) {
    if (opened->aside) opened->isBehind = true;
    Reading* reading = opened->reading.get();
    if (reading != nullptr && (reading->wasOvertaken || !reading->base->matches(present)))
      overtaken.push_back(reading);
  }
  const auto rewriter = std::ranges::find_if(overtaken, [&](const Reading* reading) {
    return !reading->wasOvertaken && reading->base->text() && readings_.isWritingScratch(reading->process);
  });
  const bool keepsOldText = rewriter != overtaken.end() && std::ranges::none_of(of(file), &OpenFile::writes);
  for (Reading* reading : overtaken) {
    reading->wasOvertaken = true;
    if (!keepsOldText && readings_.isWritingScratch(reading->process)) reading->isTorn = true;
  }
  return keepsOldText ? (*rewriter)->base->text() : nullptr;
}

}  // namespace relicfs
