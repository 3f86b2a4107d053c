// All that a format may ask of the disk. Sources and the tests' files in memory both offer it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "relicfs/store/blob.h"

namespace relicfs {

// A format's whole view of the disk: the source and the files around it, as they were when first asked for.
// A relative path starts at the source if that is a folder, otherwise at the folder that holds it.
// A file that exists but cannot be read throws std::system_error.
class Inputs {
 public:
  virtual ~Inputs() = default;

  // The source's absolute path, free of symlinks.
  virtual const std::string& path() const = 0;
  virtual bool isFolder() const = 0;
  // The source's bytes, or null if it is a folder.
  virtual BlobPtr source() = 0;

  // Opens a regular file that is part of the document: it is watched for outside changes, goes into copies
  // of the document, and may be named in a SavePlan. Null if there is none. Open every part while loading.
  virtual BlobPtr open(const std::string& path) = 0;
  // Opens a regular file that is no part of the document. Null if there is none.
  virtual BlobPtr glance(const std::string& path) = 0;
  // The sorted names of the regular files, symlinks aside, in the folder where relative paths start.
  virtual std::vector<std::string> list() = 0;
  // The absolute path, free of symlinks, of an existing file or folder.
  virtual std::optional<std::string> locate(const std::string& path) = 0;
  // Whether a save could replace that file.
  virtual bool canWrite(const std::string& path) = 0;
  // Why a save could not create a file of exactly that name, where relative paths start; empty if it could.
  // `others` are the files that the save may create beside it.
  virtual std::string whyNoNewFile(const std::string& name, const std::vector<std::string>& /*others*/) {
    return locate(name) ? "its folder holds something else of that name" : "";
  }
};

}  // namespace relicfs
