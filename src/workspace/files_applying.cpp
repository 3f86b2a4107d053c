// What becomes of a draft when it counts.
#include "relicfs/workspace/failure.h"
#include "relicfs/workspace/files.h"

namespace relicfs {

void Files::apply(Inode& file, bool emptyCounts) {
  Draft* draft = file.draft();
  if (draft == nullptr) return;
  draft->closed = true;
  if (draft->unapplied && draft->rejected) refuse(file, Error(draft->refusal.value()));
  if (draft->refusal && !draft->unapplied) throw Error(*draft->refusal);
  if (!draft->unapplied || (file.content->bytes().empty() && !emptyCounts)) return;
  draft->unapplied = false;
  draft->refusal.reset();
  try {
    if (file.standing == Standing::scratch) {
      offer(file);
    } else if (file.standing == Standing::entry || file.node) {
      applyToValue(file);
    } else if (file.lostFromElsewhere) {
      throw Error(ESTALE, "it was removed by another edit while it was being written");
    }
  } catch (...) {
    refuse(file, currentError());
  }
}

void Files::applyToValue(Inode& file) {
  const std::string path = file.path();
  takeBackLastClose(file);
  view_.nodeOf(file);
  Undo undo = editor_.write({file.node, file.session}, file.content->bytes(), file);
  // An optional file may have ceased to exist by what was written to it.
  if (file.standing == Standing::entry && !file.isPortal()) editor_.adopt(file, &undo);
  applied(file, path, std::move(undo));
}

void Files::takeBackLastClose(Inode& file) {
  const Undo undo = std::exchange(file.draft()->undo, nullptr);
  if (undo) editor_.edit(file.session, {.writer = &file}, [&](Changes& changes) { undo(changes); });
}

void Files::applied(Inode& file, const std::string& path, Undo undo) {
  Draft* draft = file.draft();
  keeper_.accepted(path, draft != nullptr ? std::exchange(draft->keptAt, {}) : "");
  if (draft != nullptr) {
    draft->undo = std::move(undo);
    draft->unapplied = false;
  }
  if (file.standing == Standing::entry && file.content) {
    if (draft == nullptr) draft = &file.content->draft.emplace(Draft{.unapplied = false});
    const std::string shown = view_.nodeOf(file).asValue()->read();
    draft->shown = std::hash<std::string>()(shown);
    file.session->dates[file.id] = {file.content->modified, true};
    // The kernel must ask again, by which time the draft may have ended.
    if (shown != file.content->bytes() || std::exchange(file.content->mode, 0644) != 0644)
      refresher_.notice(file);
  }
  retryWaiting(file.parent);
}

bool Files::staysScratch(Inode& file) noexcept {
  try {
    return file.standing == Standing::scratch && !editor_.belongs(*file.parent, file.name, file.kind);
  } catch (const std::exception&) {
    return false;
  }
}

void Files::offer(Inode& scratch) {
  Inode& folder = *scratch.parent;
  const bool wasWaiting = waiting_.erase({folder.number, scratch.number}) != 0;
  if (!editor_.belongs(folder, scratch.name, scratch.kind)) return;
  Undo undo;
  try {
    undo = editor_.store(folder, scratch.name, scratch, scratch.content->bytes());
  } catch (const NotYet& wait) {
    const auto other = waiting_.lower_bound({folder.number, 0});
    const bool firstHere = other == waiting_.end() || other->first != folder.number;
    waiting_.emplace(folder.number, scratch.number);
    if (firstHere && !wasWaiting) around_.log.add("{} waits: {}", scratch.path(), wait.what());
    return;
  } catch (const Refused&) {
    // `touch` makes a file that has yet to get its value.
    if (scratch.content->bytes().empty()) return;
    throw;
  }
  join(scratch, std::move(undo));
}

void Files::join(Inode& stored, Undo undo) {
  const std::string path = stored.path();
  editor_.adopt(stored, &undo);
  applied(stored, path, std::move(undo));
}

void Files::retryWaiting(const Inode* folder) {
  constexpr std::size_t fewEnough = 64;
  if (waiting_.empty() || std::exchange(retrying_, true)) return;
  for (std::size_t before = SIZE_MAX; waiting_.size() < before;) {
    before = waiting_.size();
    const bool all = folder == nullptr || before <= fewEnough;
    const std::vector candidates(all ? waiting_.begin() : waiting_.lower_bound({folder->number, 0}),
                                 all ? waiting_.end() : waiting_.lower_bound({folder->number + 1, 0}));
    for (const auto& key : candidates) retry(key);
  }
  retrying_ = false;
}

void Files::retry(const std::pair<InodeNumber, InodeNumber>& key) {
  Inode* file = inodes_.find(key.second);
  if (file == nullptr || file->standing != Standing::scratch || file->parent == nullptr ||
      file->parent->number != key.first || (file->draft() != nullptr && file->draft()->unapplied)) {
    waiting_.erase(key);
    return;
  }
  try {
    offer(*file);
    endDraft(*file);
  } catch (...) {
    std::string keptAt;
    keeper_.refused(file->path(), currentError().what(), file->content ? file->content->bytes() : "", keptAt);
  }
}

void Files::refuse(Inode& file, const Error& error) {
  if (Draft* draft = file.draft()) {
    draft->refusal = error;
    draft->unapplied = false;
    if (!staysScratch(file)) {
      keeper_.refused(file.path(), error.what(), file.content->bytes() + draft->rejected.value_or(""),
                      draft->keptAt);
      takeBackLastClose(file);
      if (file.standing == Standing::scratch) editor_.reinstate(file);
      refresher_.notice(file);
    } else {
      around_.log.add("refused {}: {}", file.path(), error.what());
    }
  }
  throw Error(error);
}

}  // namespace relicfs
