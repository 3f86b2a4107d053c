// Carries out `relicfs mount`, `sync` and `unmount`.
#include <unistd.h>

#include <climits>

#include "commands.h"
#include "options.h"
#include "relicfs/mount/client.h"
#include "relicfs/store/disk.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"
#include "terminal.h"

namespace relicfs::cli {
namespace {

// Clears what a killed daemon has left. True if there was that.
bool clearIfDead(const std::string& mountPoint) {
  if (mountStateOf(mountPoint) != MountState::dead) return false;
  clearDeadMount(mountPoint);
  complain(fmt::format("cleared {}, whose daemon had died", mountPoint));
  return true;
}

int reportProblems(const Answer& answer) {
  for (const std::string& problem : answer.problems) complain(problem);
  return answer.troubled ? exitFailure : exitFine;
}

}  // namespace

int runMount(const Arguments& arguments) {
  auto [settings, mount] = parseOptions(arguments.options, Purpose::mounting);
  const bool named = !arguments.place.empty();
  std::string typed = arguments.source.substr(0, arguments.source.find_last_not_of('/') + 1);
  if (const std::string last = baseName(typed); last.empty() || last == "." || last == "..")
    typed = intendedPath(arguments.source);
  const std::string shownPoint = named ? arguments.place : "./" + baseName(typed) + ".d";
  settings.mountPoint = intendedPath(shownPoint);
  // The source may lie beneath a dead mount.
  const bool cleared = clearIfDead(settings.mountPoint);
  if (mountStateOf(settings.mountPoint) == MountState::live)
    throw Error(EBUSY, "{} is already mounted", shownPoint);
  settings.source = existingPath(arguments.source);
  checkOutput(settings);
  Disk disk;
  const auto point = disk.info(settings.mountPoint);
  if (point ? !point->isFolder() : named) {
    throw Error(ENOTDIR, "the mount point {} {}", shownPoint, point ? "is not a folder" : "does not exist");
  }
  if (!point) disk.makeFolder(settings.mountPoint, ACCESSPERMS);
  mount.choseMountPoint = !named;
  mount.ownsMountPoint = !named && (!point || cleared);
  mount.foreground = mount.foreground || arguments.foreground;
  mount.sourceAsTyped = arguments.source;
  return mountSource(settings, mount, [&] {
    if (!named) put((::isatty(STDOUT_FILENO) != 0 ? printable(shownPoint) : shownPoint) + '\n');
    flushOutput();
  });
}

int runSync(const Arguments& arguments) {
  const Answer answer = [&] {
    const Progress progress("saving");
    return syncMount(intendedPath(arguments.place));
  }();
  return reportProblems(answer);
}

int runUnmount(const Arguments& arguments) {
  const std::string mountPoint = intendedPath(arguments.place);
  char working[PATH_MAX];
  const bool wasInside = ::getcwd(working, sizeof working) != nullptr && isWithin(working, mountPoint);
  if (::chdir("/") != 0) throw Error(errno, "cannot leave the working folder");
  if (clearIfDead(mountPoint)) return exitFine;
  const Answer answer = [&] {
    const Progress progress("saving");
    try {
      return unmount(mountPoint);
    } catch (const Error& error) {
      if (error.code() != EBUSY || !wasInside) throw;
      throw Error(EBUSY, "it is busy, since your working folder is inside it; cd out of it first");
    }
  }();
  if (!answer.originals.empty())
    put(fmt::format("the original is kept in {}\n", printable(answer.originals)));
  return reportProblems(answer);
}

}  // namespace relicfs::cli
