#include "kept_texts.h"

#include <unistd.h>

#include "../guesses.h"
#include "open_document.h"
#include "relicfs/store/bytes.h"
#include "relicfs/store/new_files.h"

namespace relicfs {

std::string KeptTexts::store(std::string_view kind, Kept& kept) {
  try {
    const std::string place = kept.at.empty() ? around_.state.placeFor(kind, kept.path) : kept.at;
    createFile(around_.disk, {place, {makePiece(kept.text)}}, S_IRUSR | S_IWUSR, true);
    kept.at = place;
    kept.text = {};
    return {};
  } catch (const std::runtime_error& error) {
    return error.what();
  }
}

std::string KeptTexts::refused(const std::string& path, const std::string& cause, const std::string& text,
                               const std::string& keptAt) {
  const auto earlier = standing_.find(path);
  const bool sameDraft =
      earlier != standing_.end() && !keptAt.empty() && refusals_[earlier->second].at == keptAt;
  if (!sameDraft) {
    standing_[path] = refusals_.size();
    refusals_.push_back({path});
  }
  Kept& kept = refusals_[standing_[path]];
  const bool isNews = std::exchange(kept.cause, cause) != cause;
  const std::uint64_t hash = fingerprintOf(text);
  if (std::exchange(kept.hash, hash) != hash || kept.at.empty()) kept.text = text;
  const std::string failure = kept.text.empty() ? "" : store("refused", kept);
  if (isNews) {
    around_.log.add(LogKind::outcome, "refused {}: {}{}", path, cause,
                    text.empty()      ? ""
                    : failure.empty() ? "; kept your text in " + kept.at
                                      : "; cannot keep your text yet: " + failure);
  }
  return kept.at;
}

void KeptTexts::accepted(const std::string& path, const std::string& keptAt) {
  const auto earlier = standing_.find(path);
  if (earlier == standing_.end()) return;
  Kept& kept = refusals_[earlier->second];
  standing_.erase(earlier);
  if (keptAt.empty() || kept.at != keptAt) return;
  around_.log.add(LogKind::outcome, "accepted {} once it was complete", path);
  around_.disk.remove(keptAt);
  kept = {};
}

void KeptTexts::keepTakenBack(const std::string& path, const std::string& bytes) {
  Kept kept{.path = path, .text = bytes};
  const std::string failure = store("taken-back", kept);
  around_.log.add(LogKind::remark, "the link {} was put back, so what was saved in its place is undone; {}",
                  path, failure.empty() ? "kept that text in " + kept.at : failure);
}

void KeptTexts::keepScratch(const std::string& path, const std::string& bytes) {
  if (Guesses::isDisposable(baseName(path))) return;
  Kept& kept = leftovers_[path];
  const std::uint64_t hash = fingerprintOf(bytes);
  if (!kept.at.empty() && kept.hash == hash) return;
  kept = {.path = path, .text = bytes, .hash = hash};
  const std::string failure = store("scratch", kept);
  around_.log.add(LogKind::remark, "{} is not part of the document; {}", path,
                  failure.empty() ? "kept it in " + kept.at : failure);
}

void KeptTexts::rescue(OpenDocument& document) {
  Rescue& rescue = rescues_[document.path()];
  rescue.cause = document.unsaved().failure();
  if (!rescue.at.empty() && rescue.edits == document.unsaved().edits()) return;
  rescue.at.clear();
  // The state folder may be on the disk that is full.
  for (const std::string_view spare : {"", "/var/tmp", "/dev/shm"}) {
    try {
      std::string folder;
      if (!spare.empty()) {
        folder = freePath(around_.disk, fmt::format("{}/relicfs-unsaved-{}", spare, ::getpid()));
        around_.disk.makeFolder(folder, S_IRWXU);
      }
      const std::string name = baseName(document.path());
      rescue.at =
          document.rescueTo(spare.empty() ? around_.state.placeFor("unsaved", name) : joinPath(folder, name));
      rescue.edits = document.unsaved().edits();
      return around_.log.add(LogKind::outcome, "kept the unsaved version of {} in {}", document.path(),
                             rescue.at);
    } catch (const std::runtime_error& error) {
      around_.log.add(LogKind::failure, "cannot keep the unsaved version of {}: {}", document.path(),
                      error.what());
    }
  }
}

void KeptTexts::noteSaved(const OpenDocument& document) {
  rescues_.erase(document.path());
  if (!document.unsaved().conflictCopy().empty())
    conflicts_[document.unsaved().conflictCopy()] = document.path();
}

Account KeptTexts::account() {
  Account result{.unsaved = !rescues_.empty() || !conflicts_.empty()};
  result.troubled = result.unsaved || !standing_.empty();
  const auto where = [this](std::string_view kind, Kept& kept) -> std::string {
    const std::string failure = kept.text.empty() ? "" : store(kind, kept);
    if (!failure.empty()) return "; cannot keep it: " + failure;
    return kept.at.empty() ? "" : "; kept in " + kept.at;
  };
  for (Kept& kept : refusals_) {
    if (kept.path.empty()) continue;
    result.lines.push_back(fmt::format("refused {}: {}{}", kept.path, kept.cause, where("refused", kept)));
  }
  for (auto& [path, kept] : leftovers_) {
    result.lines.push_back(fmt::format("{} is not part of the document{}", path, where("scratch", kept)));
  }
  for (const auto& [copy, source] : conflicts_) result.lines.push_back(describeConflict(source, copy));
  for (const auto& [source, rescue] : rescues_) {
    result.lines.push_back(fmt::format("cannot save {}: {}; {}", source, rescue.cause,
                                       rescue.at.empty() ? "nor can its edits be kept anywhere else"
                                                         : "the whole document is kept in " + rescue.at));
    result.wouldLose = result.wouldLose || rescue.at.empty();
  }
  if (const std::string folder = around_.state.keptFolder(); !folder.empty()) {
    Kept log{.at = joinPath(folder, "log"), .text = around_.log.text()};
    store("", log);
  }
  return result;
}

}  // namespace relicfs
