// Carries out `relicfs mount`, `open`, `sync` and `unmount`.
#include <unistd.h>

#include <algorithm>
#include <climits>

#include "commands.h"
#include "options.h"
#include "relicfs/formats/table.h"
#include "relicfs/mount/client.h"
#include "relicfs/store/disk.h"
#include "relicfs/store/source.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"
#include "terminal.h"
#include "welcome.h"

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

// Whether the command is for scripts too, or only for people.
enum class Manner : std::uint8_t { plain, welcoming };

int mountAs(Manner manner, const Arguments& arguments) {
  auto [settings, mount] = parseOptions(arguments.options, Purpose::mounting);
  if (manner == Manner::welcoming) settings.open.labels = true;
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
  settings.source = sourcePath(arguments.source, settings);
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
  const bool onTerminal = ::isatty(STDOUT_FILENO) != 0;
  std::string news =
      manner == Manner::welcoming && onTerminal ? welcomeTo(settings, arguments.source, shownPoint) : "";
  if (news.empty() && !named) news = (onTerminal ? printable(shownPoint) : shownPoint) + '\n';
  return mountSource(settings, mount, [&news] {
    put(news);
    flushOutput();
  });
}

// A file of no format has never been mounted, so no script can mean it.
bool couldBeSource(const Arguments& arguments) {
  const auto namesFormat = [](const std::string& list) { return list.find("format=") != std::string::npos; };
  if (std::ranges::any_of(arguments.options, namesFormat)) return true;
  try {
    Disk disk;
    Source source(disk, existingPath(arguments.source));
    return source.isFolder() || detectFormat(source) != nullptr;
  } catch (const std::runtime_error&) {
    return true;
  }
}

}  // namespace

int runMount(const Arguments& arguments) { return mountAs(Manner::plain, arguments); }

int runOpen(const Arguments& arguments) { return mountAs(Manner::welcoming, arguments); }

bool fitsMount(const Arguments& arguments) {
  if (::access(arguments.source.c_str(), F_OK) != 0) return false;
  if (arguments.place.empty()) return true;
  struct stat point{};
  // A dead mount cannot be examined, and mounting clears it.
  const bool isPoint =
      ::stat(arguments.place.c_str(), &point) == 0 ? S_ISDIR(point.st_mode) : errno == ENOTCONN;
  return isPoint && couldBeSource(arguments);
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
