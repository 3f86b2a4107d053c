#include "known_sources.h"

#include <algorithm>

#include "commands.h"
#include "options.h"
#include "relicfs/formats/table.h"
#include "relicfs/mount/client.h"
#include "relicfs/store/source.h"
#include "relicfs/store/state_folder.h"
#include "relicfs/tree/model/error.h"
#include "terminal.h"

namespace relicfs::cli {

VersionName versionNamed(const std::string& typed) {
  if (auto name = parseVersionName(typed, Clock().now())) return std::move(*name);
  throw UsageError(fmt::format(
      R"("{}" is neither a version's number nor a date such as 2026-12-24, "2026-12-24 15:30" or "10 minutes ago")",
      typed));
}

std::string describe(const Version& version) {
  return fmt::format("version {}{}", version.number,
                     version.time == Time() ? "" : " of " + showTime(version.time));
}

const std::string* KnownSources::UncoveredDisk::coverOf(const std::string& path) const {
  const auto cover =
      std::ranges::find_if(covers, [&](const std::string& point) { return isWithin(path, point); });
  return cover == covers.end() ? nullptr : &*cover;
}

std::optional<FileInfo> KnownSources::UncoveredDisk::info(const std::string& path) {
  return coverOf(path) != nullptr ? std::nullopt : Disk::info(path);
}

KnownSources::KnownSources(const std::string& typed, ReadingWishes wishes)
    : typed_(typed), wishes_(std::move(wishes)), stateRoot_(intendedPath(StateFolder::defaultRoot())) {
  if (typed.empty()) throw UsageError("the path of the source is empty");
  const std::string asTyped = intendedPath(typed);
  path_ = sourceBehind(asTyped);
  isInMount_ = path_ != asTyped;
  mounts_ = mountsShowing(path_);
  std::ranges::copy_if(mounts_, std::back_inserter(disk_.covers),
                       [&](const std::string& point) { return isWithin(path_, point); });
  syncMounts();
  const auto found = disk_.info(path_);
  if (found && mounts_.empty()) WriteLock::awaitLastSave(disk_, path_);
  if (found && found->isFolder()) {
    Source folder(disk_, path_);
    isFolder_ = wishes_.format == nullptr && detectFormat(folder) == nullptr;
  } else if (!found) {
    const std::vector<std::string> known = history_.sourcesIn(path_);
    isFolder_ = !known.empty() && known.front() != path_;
  }
}

void KnownSources::syncMounts() const {
  for (const std::string& point : mounts_) {
    if (mountStateOf(point) != MountState::live) continue;
    for (const std::string& problem : syncMount(point).problems) complain(problem);
  }
}

std::vector<std::string> KnownSources::sources() {
  return isFolder_ ? history_.sourcesIn(path_) : std::vector{path_};
}

std::string KnownSources::shown(const std::string& source) const {
  if (isInMount_) return source;
  if (source == path_) return typed_;
  return joinPath(typed_ == "." ? "" : typed_, relativePath(path_, source));
}

Versions KnownSources::versionsOf(const std::string& source) {
  Versions versions(disk_, history_, source, wishes_);
  if (!isCovered(source)) {
    versions.lookAtDisk();
  } else if (versions.all().empty() && !history_.sourcesIn(source).empty()) {
    throw Error(EBUSY, "it holds its versions itself, and the mount {} hides it; unmount that first",
                *disk_.coverOf(source));
  }
  return versions;
}

Restored KnownSources::restore(const std::string& source, std::int64_t number) {
  for (const bool insists : {false, true}) {
    for (const std::string& point : insists ? disk_.covers : mounts_) {
      if (auto restored = restoreThrough(point, {source, number, stateRoot_, insists}))
        return std::move(*restored);
    }
  }
  if (isCovered(source))
    throw Error(EBUSY, "the mount {} hides it; unmount that first", *disk_.coverOf(source));
  WriteLock lock(disk_);
  auto notes = Versions(disk_, history_, source, wishes_).restore(number, lock, Clock());
  return {notes.has_value(), std::move(notes).value_or(std::vector<std::string>())};
}

}  // namespace relicfs::cli
