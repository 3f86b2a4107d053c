#include "typed_files.h"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>
#include <system_error>

#include "options.h"
#include "relicfs/store/disk.h"
#include "relicfs/tree/model/error.h"

namespace relicfs::cli {

PrivateFolder::PrivateFolder() {
  const char* above = std::getenv("TMPDIR");
  path_ = joinPath(intendedPath(above != nullptr && *above != '\0' ? above : "/tmp"), "relicfs-XXXXXX");
  if (::mkdtemp(path_.data()) == nullptr)
    throw std::system_error(errno, std::generic_category(), "cannot create " + path_);
}

PrivateFolder::~PrivateFolder() {
  try {
    if (!kept_) Disk().removeTree(path_);
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): the command's own result matters more
  }
}

std::string PrivateFolder::add(const std::string& name, std::string_view bytes) const {
  Disk disk;
  const Descriptor file = disk.open(joinPath(path_, name), O_WRONLY | O_CREAT | O_EXCL, S_IRUSR | S_IWUSR);
  disk.write(file, 0, bytes);
  return file.path();
}

std::string readTyped(const std::string& typed) {
  const Descriptor file(typed == "-" ? ::dup(STDIN_FILENO) : ::open(typed.c_str(), O_RDONLY | O_CLOEXEC));
  std::string bytes;
  char buffer[1 << 16];
  for (ssize_t count = 0; (count = file ? ::read(file.number(), buffer, sizeof buffer) : -1) != 0;) {
    if (count < 0 && errno != EINTR)
      throw std::system_error(errno, std::generic_category(), "cannot read " + typed);
    bytes.append(buffer, std::max<ssize_t>(count, 0));
  }
  return bytes;
}

TypedSource::TypedSource(const std::string& typed, const Settings& settings)
    : path_(typed == "-" ? folder_.emplace().add("standard-input", readTyped(typed))
                         : sourcePath(typed, settings)) {}

}  // namespace relicfs::cli
