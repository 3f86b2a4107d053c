#include "journal.h"

#include <fcntl.h>
#include <fmt/core.h>

#include <algorithm>
#include <boost/filesystem/path.hpp>
#include <set>
#include <stdexcept>

#include "pieces.h"
#include "relicfs/store/bytes.h"
#include "relicfs/store/file_blob.h"
#include "relicfs/store/permissions.h"
#include "staging.h"

namespace relicfs {
namespace {

constexpr std::string_view journalMagic = "relicfs journal ";
constexpr std::string_view journalVersion = "1";

std::string lastLine(std::string_view body) { return "end " + checksum(body) + '\n'; }

std::string takeField(std::string_view& bytes) {
  const auto length = parseDigits<std::size_t>(takeUntil(bytes, ':'));
  if (!length || *length >= bytes.size()) throw std::runtime_error("its journal is malformed");
  std::string field(bytes.substr(0, *length));
  bytes.remove_prefix(*length + 1);
  return field;
}

// Whether all that follows the old end is ours. After a power cut, part of it may read as zeros.
bool holdsOnlyOurAppend(Disk& disk, const Journal::Entry& entry) {
  const BlobPtr file = openBlob(disk, entry.path);
  if (!file) return !entry.oldSize && !disk.info(entry.path);
  const std::uint64_t start = entry.oldSize.value_or(0);
  if (file->size() < start || file->size() - start > entry.bytes.size()) return false;
  const std::string tail = file->read(start, entry.bytes.size());
  return std::equal(tail.begin(), tail.end(), entry.bytes.begin(),
                    [](char a, char b) { return a == b || a == 0; });
}

bool canStillReplace(Disk& disk, const Journal::Entry& entry, const std::string& journalPath) {
  if (!disk.info(stagedPath(entry.path, journalPath)) || entry.isInPlace()) return true;
  const auto old = disk.info(entry.path);
  // A rename that fails on an SMB share may have deleted the old file.
  if (!old)
    return !entry.oldSize ||
           disk.volumeOf(journalPath, disk.info(journalPath).value()).kind == Volume::Kind::smb;
  return old->size == entry.oldSize && Journal::fingerprint(disk, entry.path) == entry.bytes;
}

// Whether whoever made the file at `madePath` could have written `path`. What is not there is no obstacle.
bool couldWrite(Disk& disk, const Journal& journal, const std::string& madePath, const std::string& path) {
  const auto made = disk.info(madePath);
  if (made && (!made->isFile() || made->links > 1))
    journal.distrust(madePath + " is a link, or no regular file");
  const auto file = disk.info(path);
  return !made || !file || makerMayWrite(disk, madePath, *made, path, *file);
}

void requireTrust(Disk& disk, const Journal& journal, const std::string& source, Journal::Entry& entry) {
  const auto refuse = [&](const std::string& madePath) {
    journal.distrust(fmt::format("user {} made {}, and may not write {}", disk.info(madePath).value().owner,
                                 madePath, entry.path));
  };
  entry.seen = disk.info(entry.path);
  if (disk.canonical(parentPath(entry.path)) != parentPath(entry.path) ||
      (entry.seen && !entry.seen->isFile()))
    journal.distrust(fmt::format("it names {}, which is behind a link, or no regular file", entry.path));
  const bool writesFile = couldWrite(disk, journal, journal.path, entry.path);
  if (journal.appends) return writesFile ? void() : refuse(journal.path);
  // A journal that root has written belongs to the owner of one of the source's files.
  if (!(writesFile && entry.seen) && !couldWrite(disk, journal, journal.path, source)) refuse(journal.path);
  if (const std::string staged = stagedPath(entry.path, journal.path);
      !couldWrite(disk, journal, staged, entry.path))
    refuse(staged);
}

// Empty if the file is gone.
Descriptor openToChange(Disk& disk, const Journal::Entry& entry) {
  Descriptor file = disk.open(entry.path, O_WRONLY, 0);
  if (file && entry.seen && !disk.info(file).sameFile(*entry.seen))
    throw std::runtime_error(fmt::format("cannot finish the save of {}: it has been replaced", entry.path));
  return file;
}

void overwrite(Disk& disk, const std::string& staged, const Journal::Entry& entry) {
  const BlobPtr content = openBlob(disk, staged);
  const Descriptor file = openToChange(disk, entry);
  if (!file || !content)
    throw std::runtime_error(fmt::format("cannot finish the save of {}: it is gone", entry.path));
  writePieces(disk, file, 0, piecesOf(content));
  disk.truncate(file, content->size());
  disk.setModified(file, content->modified());
  disk.sync(file);
}

}  // namespace

std::string Journal::fingerprint(Disk& disk, const std::string& path) {
  const BlobPtr file = openBlob(disk, path);
  return file ? checksum(file->read(0, 1 << 20)) : "";
}

std::string Journal::encode() const {
  const std::string folder = parentPath(path);
  std::string bytes = fmt::format("{}{}\n{}\n", journalMagic, journalVersion, appends ? "append" : "replace");
  for (const Entry& entry : entries) {
    const std::string name = boost::filesystem::path(entry.path).lexically_relative(folder).string();
    bytes += fmt::format("{} {}:{} {}:{}\n", entry.oldSize ? std::to_string(*entry.oldSize) : "-",
                         name.size(), name, entry.bytes.size(), entry.bytes);
  }
  return bytes + lastLine(bytes);
}

std::unique_ptr<Journal> Journal::decode(std::string_view bytes, const std::string& path) {
  std::string_view rest = bytes;
  const std::string_view header = takeUntil(rest, '\n');
  if (!header.starts_with(journalMagic) || rest.empty()) return nullptr;
  if (header.substr(journalMagic.size()) != journalVersion) {
    throw std::runtime_error("a later release of relicfs left a save unfinished; open it with that release");
  }
  const std::size_t lastLength = lastLine("").size();
  if (rest.size() < lastLength || !bytes.ends_with(lastLine(bytes.substr(0, bytes.size() - lastLength)))) {
    return nullptr;
  }
  rest.remove_suffix(lastLength);
  auto journal = std::make_unique<Journal>();
  journal->path = path;
  journal->appends = takeUntil(rest, '\n') == "append";
  while (!rest.empty()) {
    const auto oldSize = parseDigits<std::uint64_t>(takeUntil(rest, ' '));
    const std::string name = takeField(rest);
    // A journal may have come with the files, so it can only shorten its own neighbours.
    if (name.find('\0') != std::string::npos || (journal->appends && name.find('/') != std::string::npos)) {
      throw std::runtime_error("its journal names a file outside its folder");
    }
    const auto file = boost::filesystem::path(joinPath(parentPath(path), name)).lexically_normal();
    journal->entries.push_back({file.string(), oldSize, takeField(rest)});
  }
  return journal;
}

std::unique_ptr<Journal> Journal::load(Disk& disk, const std::string& source, bool isFolder) {
  const std::string path = companionPath(source, isFolder, journalSuffix);
  const BlobPtr file = openBlob(disk, path);
  std::unique_ptr<Journal> journal = file ? decode(file->bytes(), path) : nullptr;
  if (!journal) return nullptr;
  // A folder is only ever appended to, and a file never is.
  if (journal->appends != isFolder) journal->distrust("it is the journal of another kind of source");
  const auto found = disk.info(source);
  const bool isShared = found && disk.volumeOf(source, *found).isShared();
  for (Entry& entry : journal->entries) {
    requireTrust(disk, *journal, source, entry);
    // The save that was cut off may have been another client's.
    if (isShared) disk.revalidate(entry.path);
    if (journal->appends ? holdsOnlyOurAppend(disk, entry) : canStillReplace(disk, entry, path)) continue;
    throw std::runtime_error(
        fmt::format("a save was cut off, and another program has changed {} since; move {} away to open the "
                    "files as they are",
                    entry.path, path));
  }
  return journal;
}

void Journal::distrust(const std::string& cause) const {
  throw std::runtime_error(fmt::format(
      "its journal is not to be trusted: {}; move {} away to open the files as they are", cause, path));
}

const Journal::Entry* Journal::find(const std::string& file) const {
  const auto entry = std::ranges::find(entries, file, &Entry::path);
  return entry == entries.end() ? nullptr : &*entry;
}

void Journal::replay(Disk& disk) const {
  std::set<std::string> folders;
  for (const Entry& entry : entries) {
    folders.insert(parentPath(entry.path));
    const std::string staged = stagedPath(entry.path, path);
    if (!appends) {
      if (!disk.info(staged)) continue;
      entry.isInPlace() ? overwrite(disk, staged, entry) : disk.rename(staged, entry.path, true);
      if (entry.isInPlace()) disk.remove(staged);
    } else if (!entry.oldSize) {
      disk.remove(entry.path);
    } else if (const Descriptor file = openToChange(disk, entry)) {
      if (disk.info(file).size != *entry.oldSize) disk.truncate(file, *entry.oldSize);
      disk.sync(file);
    }
  }
  for (const std::string& folder : folders) disk.syncFolder(folder);
}

}  // namespace relicfs
