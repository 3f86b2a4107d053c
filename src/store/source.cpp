// A source's files as they are read and watched.
#include "relicfs/store/source.h"

#include <fcntl.h>

#include <algorithm>
#include <system_error>

#include "journal.h"
#include "relicfs/store/file_blob.h"
#include "relicfs/store/new_files.h"
#include "staging.h"

namespace relicfs {

Source::Source(Disk& disk, std::string path) : disk_(disk), path_(std::move(path)), target_(path_) {
  const auto found = disk_.info(path_);
  if (!found) throw std::system_error(ENOENT, std::generic_category());
  if (!found->isFile() && !found->isFolder()) throw std::runtime_error("it is neither a file nor a folder");
  isFolder_ = found->isFolder();
  justFound_ = found;
  journal_ = Journal::load(disk_, Journal::pathFor(path_, isFolder_));
}

Source::~Source() = default;

std::string Source::keyOf(const std::string& path) {
  if (path.empty()) return path_;
  std::string full = path.starts_with('/') ? path : joinPath(folder(), path);
  {
    const std::scoped_lock guard(mutex_);
    if (parts_.contains(full)) return full;
  }
  return locate(full).value_or(full);
}

std::pair<BlobPtr, std::optional<FileInfo>> Source::load(const std::string& key) {
  if (key.find('\0') != std::string::npos) return {};
  const Journal::Entry* entry = journal_ ? journal_->find(key) : nullptr;
  const bool undone = entry != nullptr && journal_->appends;
  const bool staged = entry != nullptr && !undone && disk_.info(stagedPath(key, journal_->path));
  // The source has only just been examined.
  std::optional<FileInfo> stamp =
      key == path_ && justFound_ ? std::exchange(justFound_, std::nullopt) : disk_.info(key);
  if ((!staged && (!stamp || !stamp->isFile())) || (undone && !entry->oldSize)) return {nullptr, stamp};
  Descriptor file = disk_.open(staged ? stagedPath(key, journal_->path) : key, O_RDONLY, 0);
  if (!file) return {};
  FileInfo info = disk_.info(file);
  if (!staged) stamp = info;
  if (undone) info.size = std::min(info.size, *entry->oldSize);
  return {makeFileBlob(disk_, std::move(file), info), stamp};
}

Source::Part& Source::openPart(const std::string& key) {
  const std::scoped_lock guard(mutex_);
  if (const auto known = parts_.find(key); known != parts_.end()) return known->second;
  const auto [blob, stamp] = load(key);
  if (key == path_ && !blob) throw std::system_error(ENOENT, std::generic_category());
  return parts_[key] = {.target = key, .original = blob, .stamp = stamp, .saved = piecesOf(blob)};
}

std::vector<Source::Part*> Source::parts() {
  const std::scoped_lock guard(mutex_);
  std::vector<Part*> all;
  all.reserve(parts_.size());
  for (auto& entry : parts_) all.push_back(&entry.second);
  return all;
}

BlobPtr Source::glance(const std::string& path) { return load(keyOf(path)).first; }

std::vector<std::string> Source::list() {
  if (names_) return *names_;
  std::vector<std::string> names;
  for (FolderEntry& entry : disk_.list(folder())) {
    const Journal::Entry* cutOff = journal_ ? journal_->find(joinPath(folder(), entry.name)) : nullptr;
    const bool undone = cutOff != nullptr && journal_->appends && !cutOff->oldSize;
    if (S_ISREG(entry.type) && !undone && !isSaveFileName(entry.name)) names.push_back(std::move(entry.name));
  }
  return names_.emplace(std::move(names));
}

std::optional<std::string> Source::locate(const std::string& path) {
  try {
    return disk_.canonical(path.starts_with('/') ? path : joinPath(folder(), path));
  } catch (const std::system_error& error) {
    // A recorded path into another user's folders is as dead as one that is gone.
    if (error.code() != std::errc::permission_denied) throw;
    return std::nullopt;
  }
}

std::string Source::obstacle(const std::string& target) {
  const auto found = disk_.info(target);
  if (found && !disk_.mayWrite(target)) return target + " is not writable";
  if (!disk_.mayWrite(parentPath(target))) return "the folder " + parentPath(target) + " is not writable";
  return {};
}

std::string Source::whyReadOnly() {
  if (!isFolder_) return obstacle(path_);
  for (const Part* part : parts()) {
    if (std::string reason = obstacle(part->target); !reason.empty()) return reason;
  }
  return {};
}

std::uint64_t Source::size() {
  std::uint64_t total = 0;
  for (const Part* part : parts()) total += part->original ? part->original->size() : 0;
  return total;
}

Time Source::modified() {
  Time latest;
  for (const Part* part : parts())
    latest = std::max(latest, part->original ? part->original->modified() : Time());
  return latest;
}

std::vector<std::string> Source::hardLinked() {
  std::vector<std::string> paths;
  for (const Part* part : isFolder_ ? std::vector<Part*>() : parts()) {
    if (part->original && part->stamp && part->stamp->links > 1) paths.push_back(part->target);
  }
  return paths;
}

bool Source::changedOutside() {
  return std::ranges::any_of(parts(), [this](Part* part) { return changedOutside(*part); });
}

bool Source::changedOutside(Part& part) {
  constexpr std::uint64_t largestToCompare = 64 << 20;
  if (part.unsettled || part.target.find('\0') != std::string::npos) return false;
  const auto now = disk_.info(part.target);
  if (!now || !part.stamp) return now.has_value() != part.stamp.has_value();
  if (!now->isFile() && !part.stamp->isFile()) return false;
  if (now->sameStamp(*part.stamp) && now->changed == part.stamp->changed) return false;
  if (!now->sameStamp(*part.stamp) || journal_ || contentDropped_) return true;
  // chmod and ln leave the bytes as they are, but cp -p can change them under the old date.
  if (now->size <= largestToCompare && !sameBytes(part.saved, piecesOf(openBlob(disk_, part.target))))
    return true;
  part.stamp = now;
  return false;
}

void Source::dropContent() {
  contentDropped_ = true;
  names_.reset();
  for (Part* part : parts()) *part = {.target = part->target, .stamp = part->stamp};
}

}  // namespace relicfs
