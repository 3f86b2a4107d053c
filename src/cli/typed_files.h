// The files that a command line names, where `-` is standard input, and the private folder that stands in for
// that.
#pragma once

#include <optional>
#include <string>

#include "relicfs/workspace/settings.h"

namespace relicfs::cli {

// A new folder that only this user can enter. It goes with all that it holds.
class PrivateFolder {
 public:
  PrivateFolder();
  ~PrivateFolder();
  PrivateFolder(const PrivateFolder&) = delete;
  PrivateFolder& operator=(const PrivateFolder&) = delete;

  const std::string& path() const { return path_; }
  // Writes a new file in it, and returns its path.
  std::string add(const std::string& name, std::string_view bytes) const;
  // Leaves it where it is.
  void keep() { kept_ = true; }

 private:
  std::string path_;
  bool kept_ = false;
};

// All the bytes of a file, a pipe, or for `-` standard input. Throws std::system_error.
std::string readTyped(const std::string& typed);

// A source for a command that only reads. Standard input is copied to a file that lasts as long as this.
class TypedSource {
 public:
  // Throws if there is no such source.
  TypedSource(const std::string& typed, const Settings& settings);

  // Absolute, and without symlinks.
  const std::string& path() const { return path_; }

 private:
  std::optional<PrivateFolder> folder_;
  std::string path_;
};

}  // namespace relicfs::cli
