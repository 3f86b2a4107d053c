#include "relicfs/store/state_folder.h"

#include <pwd.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <ctime>

#include "relicfs/store/new_files.h"
#include "staging.h"

namespace relicfs {
namespace {

// A path as one name: the end of it, with a plus for each slash and nothing that acts on a terminal.
std::string flatName(std::string_view path) {
  constexpr std::size_t longest = 150;
  std::string name(path.substr(path.size() - std::min(path.size(), longest)));
  for (char& c : name) c = c == '/' ? '+' : c < ' ' || c > '~' ? '_' : c;
  return name.empty() || name[0] == '.' ? '_' + name : name;
}

}  // namespace

std::string showTime(Time time, const char* format) {
  const std::time_t seconds = toTimespec(time).tv_sec;
  std::tm local{};
  char text[64];
  return {text, std::strftime(text, sizeof text, format, ::localtime_r(&seconds, &local))};
}

StateFolder::StateFolder(Disk& disk, const Clock& clock, std::string root, const std::string& label)
    : disk_(disk),
      clock_(clock),
      root_(std::move(root)),
      name_(showTime(clock.now(), "%Y%m%d-%H%M%S-") + flatName(label) + '-' + std::to_string(::getpid())) {}

std::string StateFolder::defaultRoot() {
  if (const char* state = std::getenv("XDG_STATE_HOME"); state != nullptr && state[0] == '/') {
    return joinPath(state, "relicfs");
  }
  const char* home = std::getenv("HOME");
  if (home == nullptr || home[0] != '/') {
    const passwd* user = ::getpwuid(::geteuid());
    home = user != nullptr ? user->pw_dir : "/";
  }
  return joinPath(home, ".local/state/relicfs");
}

std::string StateFolder::makeOwnFolder(std::string_view group) {
  const std::string parent = joinPath(root_, group);
  disk_.makeFolders(parent, S_IRWXU);
  std::string path = freePath(disk_, joinPath(disk_.canonical(parent).value_or(parent), name_));
  disk_.makeFolders(path, S_IRWXU);
  return path;
}

std::string StateFolder::placeFor(std::string_view kind, std::string_view name) {
  const std::scoped_lock guard(mutex_);
  if (kept_.empty()) kept_ = makeOwnFolder("kept");
  const std::string folder = joinPath(kept_, kind);
  disk_.makeFolders(folder, S_IRWXU);
  return freePath(disk_, joinPath(folder, flatName(name)));
}

std::string StateFolder::placeForOriginal(std::string_view name, std::uint64_t size) {
  const std::scoped_lock guard(mutex_);
  if (originals_.empty()) originals_ = makeOwnFolder("originals");
  disk_.makeFolders(originals_, S_IRWXU);
  if (size >= room_) {
    room_ = size + largestOriginal / 4;
    tidyUp([this] { prune(room_); });
  }
  room_ -= size;
  return freePath(disk_, joinPath(originals_, flatName(name)));
}

std::string StateFolder::keptFolder() const {
  const std::scoped_lock guard(mutex_);
  return kept_;
}

std::string StateFolder::originalsFolder() const {
  const std::scoped_lock guard(mutex_);
  return originals_;
}

void StateFolder::prune(std::uint64_t room) {
  const std::string parent = parentPath(originals_);
  std::vector<std::pair<Time, std::string>> others;
  for (const FolderEntry& entry : disk_.list(parent)) {
    std::string path = joinPath(parent, entry.name);
    if (const auto found = disk_.info(path); found && path != originals_)
      others.emplace_back(found->modified, std::move(path));
  }
  std::ranges::sort(others, std::greater());
  std::uint64_t total = room + sizeOf(originals_);
  for (const auto& [modified, path] : others) {
    total += sizeOf(path);
    if (total > mostOriginalBytes || clock_.now() - modified > oldestOriginal) disk_.removeTree(path);
  }
}

std::uint64_t StateFolder::sizeOf(const std::string& path) {
  const auto found = disk_.info(path);
  if (!found || !found->isFolder()) return found ? found->size : 0;
  std::uint64_t total = 0;
  for (const FolderEntry& entry : disk_.list(path)) total += sizeOf(joinPath(path, entry.name));
  return total;
}

}  // namespace relicfs
