#include "options.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <boost/filesystem/operations.hpp>
#include <system_error>

#include "commands.h"
#include "known_sources.h"
#include "relicfs/formats/table.h"
#include "relicfs/store/bytes.h"
#include "relicfs/store/new_files.h"
#include "relicfs/store/state_folder.h"
#include "relicfs/tree/model/error.h"
#include "terminal.h"

namespace relicfs::cli {
namespace {

// These are for mount(8) and fstab, or are about things that we do not keep, such as times of access.
constexpr std::array idleOptions{
    "defaults",   "auto",        "noauto",        "user",     "users",      "nouser",     "owner",
    "group",      "nofail",      "_netdev",       "comment",  "relatime",   "norelatime", "diratime",
    "nodiratime", "strictatime", "nostrictatime", "lazytime", "nolazytime", "nonempty",   "subtype",
    "iversion",   "noiversion",  "silent",        "loud",     "mand",       "nomand",     "sloppy"};

constexpr std::array fuseOptions{"allow_other",  "allow_root", "default_permissions",
                                 "auto_unmount", "debug",      "fsname",
                                 "max_read",     "dev",        "nodev",
                                 "suid",         "nosuid",     "exec",
                                 "noexec",       "noatime",    "sync",
                                 "async",        "dirsync",    "context",
                                 "fscontext",    "defcontext", "rootcontext"};

// Commas part the options, unless a backslash stands before them.
std::vector<std::string> splitOptions(const std::vector<std::string>& lists) {
  std::vector<std::string> options;
  for (const std::string& list : lists) {
    options.emplace_back();
    for (std::size_t at = 0; at < list.size(); ++at) {
      if (list[at] == ',') {
        options.emplace_back();
      } else {
        options.back() +=
            list[at] == '\\' && at + 1 < list.size() && list[at + 1] == ',' ? list[++at] : list[at];
      }
    }
  }
  std::erase(options, "");
  return options;
}

class Option {
 public:
  explicit Option(const std::string& text) : text_(text), name_(text.substr(0, text.find('='))) {}

  const std::string& text() const { return text_; }
  const std::string& name() const { return name_; }
  bool isAmong(std::span<const char* const> names) const { return std::ranges::count(names, name_) != 0; }

  std::string value() const {
    if (text_.size() <= name_.size() + 1)
      throw UsageError(fmt::format("the option {0} needs a value, as in {0}=...", name_));
    return text_.substr(name_.size() + 1);
  }

  template <typename Number>
  Number number(int base = 10) const {
    const std::string digits = value();
    if (const auto result = parseDigits<Number>(digits, base)) return *result;
    throw UsageError(fmt::format("the option {} needs a whole number, not \"{}\"", name_, digits));
  }

  std::string pathThatExists() const {
    try {
      return existingPath(value());
    } catch (const std::system_error& error) {
      throw Error(error.code().value(), "{}: {}", text_, error.what());
    }
  }

 private:
  std::string text_;
  std::string name_;
};

const View& viewNamed(const std::string& name) {
  if (const View* view = findView(name)) return *view;
  std::string names;
  for (const View* view : views()) (names += names.empty() ? "" : ", ") += view->name;
  throw UsageError(fmt::format("there is no view \"{}\"; the views are {}", name, names));
}

bool takeReadingOption(const Option& option, Settings& settings) {
  if (option.name() == "format") {
    settings.format = &formatNamed(option.value());
  } else if (option.name() == "at") {
    settings.at = versionNamed(option.value());
    settings.open.at = settings.at->number;
  } else if (option.name() == "text") {
    settings.open.text = option.pathThatExists();
  } else if (option.name() == "base") {
    settings.open.base = option.pathThatExists();
  } else if (option.text() == "outline") {
    settings.view = findView(option.text());
  } else if (option.name() == "view") {
    settings.view = &viewNamed(option.value());
  } else if (option.text() == "labels") {
    settings.open.labels = true;
  } else if (option.text() == "nohistory") {
    settings.keepsHistory = false;
  } else if (option.text() == "ro") {
    settings.readOnly = true;
  } else {
    return false;
  }
  return true;
}

bool takeSavingOption(const Option& option, Settings& settings) {
  if (option.text() == "backup") settings.backup = true;
  if (option.name() == "output") settings.output = intendedPath(option.value());
  return option.text() == "backup" || option.name() == "output";
}

bool takeMountOption(const Option& option, Settings& settings, MountOptions& mount) {
  if (option.text() == "rw") {
    settings.readOnly = false;
  } else if (option.name() == "uid") {
    mount.owner = option.number<uid_t>();
  } else if (option.name() == "gid") {
    mount.group = option.number<gid_t>();
  } else if (option.name() == "umask") {
    mount.umask = option.number<mode_t>(8) & ACCESSPERMS;
  } else if (option.text() == "nosymfollow" || option.text() == "symfollow") {
    mount.followsLinks = option.text() == "symfollow";
  } else if (option.text() == "atime") {
    // It is the default, and libfuse 3.17 refuses the word.
    std::erase(mount.fuse, "noatime");
  } else if (option.isAmong(fuseOptions)) {
    mount.fuse.push_back(option.text());
    if (option.name() == "allow_root") mount.guests = MountOptions::Guests::root;
    if (option.name() == "allow_other" && mount.guests == MountOptions::Guests::none)
      mount.guests = MountOptions::Guests::all;
    mount.foreground = mount.foreground || option.name() == "debug";
    if (option.name() == "max_read") mount.largestRead = option.number<unsigned>();
  } else {
    return option.isAmong(idleOptions) || option.name().starts_with("x-") || option.name().starts_with("X-");
  }
  return true;
}

}  // namespace

Options parseOptions(const std::vector<std::string>& lists, Purpose purpose) {
  const bool forMount = purpose == Purpose::mounting;
  Options options;
  options.settings.readOnly = purpose == Purpose::reading;
  options.settings.stateRoot = StateFolder::defaultRoot();
  if (purpose != Purpose::reading) options.settings.stateRoot = intendedPath(options.settings.stateRoot);
  const std::vector<std::string> texts = splitOptions(lists);
  const auto has = [&](std::string_view text) {
    return forMount && std::ranges::find(texts, text) != texts.end();
  };
  if (has("remount"))
    throw UsageError("a mount's options cannot be changed by remount; unmount it, and mount it again");
  for (const std::string& text : texts) {
    const Option option(text);
    if (takeReadingOption(option, options.settings)) continue;
    if (purpose != Purpose::reading && takeSavingOption(option, options.settings)) continue;
    if (forMount && takeMountOption(option, options.settings, options.mount)) continue;
    if (!has("sloppy")) throw UsageError(fmt::format("this command has no option \"{}\"", text));
  }
  for (const std::string& text : options.mount.fuse) {
    if (text == "sync" || text == "async") options.settings.savesAtOnce = text == "sync";
  }
  if (has("dirsync")) options.settings.savesAtOnce = true;
  if (options.settings.view != nullptr && !options.settings.view->isEditable)
    options.settings.readOnly = true;
  return options;
}

bool parsePackingOptions(const std::vector<std::string>& lists) {
  const std::vector<std::string> texts = splitOptions(lists);
  for (const std::string& text : texts) {
    if (text != "labels") throw UsageError(fmt::format("this command has no option \"{}\"", text));
  }
  return !texts.empty();
}

void checkOutput(const Settings& settings) {
  Disk disk;
  const std::string& output = settings.output;
  if (output.empty()) return;
  if (settings.readOnly) throw UsageError("ro and output= rule each other out");
  if (settings.at && !disk.info(settings.source)) throw UsageError("at= and output= rule each other out");
  const auto found = disk.info(output);
  if (found && found->sameFile(disk.info(settings.source).value()))
    throw UsageError("output= names the source itself");
  if (found && !found->isFile() && !(found->isFolder() && disk.list(output).empty())) {
    throw Error(EEXIST, "the output {} exists, and is neither a file nor an empty folder", output);
  }
  if (!disk.mayWrite(parentPath(output)) || (found && !disk.mayWrite(output))) {
    throw Error(EACCES, "the output {} cannot be written", output);
  }
  if (found && found->isFile()) complain(fmt::format("the first edit will replace {}", output));
}

const View& takeViewOfWhole(Settings& settings, const std::string& path) {
  const View* view = path.empty() ? std::exchange(settings.view, nullptr) : nullptr;
  return view != nullptr ? *view : textView;
}

const Format& formatNamed(const std::string& name) {
  const Format* format = findFormat(name);
  if (format == nullptr)
    throw UsageError(fmt::format("there is no format \"{}\"; the formats are {}", name, formatNames()));
  return *format;
}

std::string existingPath(const std::string& path) {
  char resolved[PATH_MAX];
  if (::realpath(path.c_str(), resolved) != nullptr) return resolved;
  const std::error_code cause(errno, std::generic_category());
  // /dev/stdin and a shell's <(...) can lead to something that exists and has no path.
  if (::access(path.c_str(), F_OK) == 0)
    throw Error(
        ESPIPE,
        "it is a pipe or has no name on disk; give - to cat, dump or check, or save it to a file first");
  Disk disk;
  if (const auto stranded = cause == std::errc::no_such_file_or_directory
                                ? strandedVersionOf(disk, intendedPath(path))
                                : std::nullopt)
    throw Error(ENOENT, "a save was cut off just as its new version was to replace it; rename {} to its name",
                *stranded);
  throw std::system_error(cause);
}

std::string sourcePath(const std::string& typed, const Settings& settings) {
  return settings.at ? sourceBehind(intendedPath(typed)) : existingPath(typed);
}

std::string intendedPath(const std::string& path) {
  char resolved[PATH_MAX];
  if (::realpath(path.c_str(), resolved) != nullptr) return resolved;
  boost::filesystem::path full = boost::filesystem::absolute(path);
  while (full.filename() == ".") full = full.parent_path();
  if (full.filename() == "..") return parentPath(intendedPath(full.parent_path().string()));
  return joinPath(intendedPath(full.parent_path().string()), full.filename().string());
}

}  // namespace relicfs::cli
