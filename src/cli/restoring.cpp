// Carries out `relicfs restore` and `forget`, which bring versions back and remove them.
#include <fmt/format.h>

#include "commands.h"
#include "known_sources.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"
#include "terminal.h"

namespace relicfs::cli {
namespace {

// False if it was like that already.
bool restoreVersion(KnownSources& known, const std::string& source, const Version& version) {
  const Restored restored = known.restore(source, version.number);
  if (restored.hasChanged)
    put(fmt::format("restored {} to {}\n", printable(known.shown(source)), describe(version)));
  for (const std::string& note : restored.notes) complain(note);
  return restored.hasChanged;
}

void restoreSource(KnownSources& known, const std::optional<VersionName>& name) {
  const std::string shown = printable(known.shown(known.path()));
  // Its files must not stay open, since on a share that would keep them from being written.
  const auto version = [&]() -> std::optional<Version> {
    const Versions versions = known.versionsOf(known.path());
    if (name && name->moment && versions.wasAsNow(*name->moment)) return std::nullopt;
    return name ? versions.named(*name) : versions.previous();
  }();
  if (!version) return put(fmt::format("{} has not changed since then\n", shown));
  if (!restoreVersion(known, known.path(), *version))
    put(fmt::format("{} is already as in {}\n", shown, describe(*version)));
}

// The version to which a folder's source goes back; none if it stays.
std::optional<Version> versionInFolder(KnownSources& known, const std::string& source, const Moment& moment) {
  const Versions versions = known.versionsOf(source);
  versions.requireAny();
  if (versions.wasAsNow(moment)) return std::nullopt;
  if (const Version* version = versions.asOf(moment)) return *version;
  complain(fmt::format("{} has no version as early as that, so its first is taken", known.shown(source)));
  return versions.all().front();
}

int restoreFolder(KnownSources& known, const Moment& moment) {
  const std::vector<std::string> sources = known.sources();
  if (sources.empty()) throw Error(ENOENT, "nothing in it has a history");
  int status = exitFine;
  bool hasChanged = false;
  for (const std::string& source : sources) {
    try {
      const std::optional<Version> version = versionInFolder(known, source, moment);
      hasChanged = (version && restoreVersion(known, source, *version)) || hasChanged;
    } catch (const std::runtime_error& error) {
      complain(fmt::format("cannot restore {}: {}", known.shown(source), error.what()));
      status = exitFailure;
    }
  }
  if (!hasChanged && status == exitFine)
    put(fmt::format("all that the history knows in {} is already as it was then\n",
                    printable(known.shown(known.path()))));
  return status;
}

}  // namespace

int runRestore(const Arguments& arguments) {
  std::optional<VersionName> name;
  // A date need not be in quotes.
  if (!arguments.versions.empty()) name = versionNamed(fmt::format("{}", fmt::join(arguments.versions, " ")));
  KnownSources known(arguments.source);
  int status = exitFine;
  if (!known.isFolder()) {
    restoreSource(known, name);
  } else if (name && name->moment) {
    status = restoreFolder(known, *name->moment);
  } else {
    throw UsageError(R"(a folder is restored to a date, such as "10 minutes ago")");
  }
  known.syncMounts();
  return status;
}

int runForget(const Arguments& arguments) {
  std::optional<Time> before;
  if (arguments.before) {
    const VersionName name = versionNamed(*arguments.before);
    if (!name.moment) throw UsageError("--before takes a date, and not a version's number");
    before = name.moment->first;
  }
  KnownSources known(arguments.source);
  const std::vector<std::string> sources = known.sources();
  if (const auto found = Disk().info(known.path()); !known.isFolder() && !known.isCovered(known.path())) {
    if (found && found->isFolder())
      throw Error(EINVAL, "a space holds its versions itself, as its timestamps");
    if (!found && known.history().sourcesIn(known.path()).empty())
      throw Error(ENOENT, "there is no such file, and it has no history");
  }
  const std::uint64_t count = known.history().forget(sources, before);
  put(fmt::format("forgot {}\n", counted(count, "versions")));
  known.syncMounts();
  return exitFine;
}

}  // namespace relicfs::cli
