// Shows a folder on disk as a document, so that a folder of sources can be mounted or packed.
#pragma once

#include <memory>
#include <string>

#include "relicfs/store/disk.h"
#include "relicfs/tree/model/document.h"

namespace relicfs {

// What every node of a folder of files is besides: a file on disk, which may itself be a source.
class RealEntry {
 public:
  RealEntry(Disk& disk, std::string path, const FileInfo& info)
      : disk_(disk), path_(std::move(path)), info_(info) {}
  virtual ~RealEntry() = default;

  const std::string& path() const { return path_; }
  const FileInfo& info() const { return info_; }
  // Looks at the disk again. True if the file has changed since the last look.
  bool refresh();

 protected:
  Disk& disk() const { return disk_; }

 private:
  Disk& disk_;
  std::string path_;
  FileInfo info_;
};

struct RealFolderOptions {
  // If set, the one entry to show.
  std::string only;
  // Whether its folders take the side files of editors.
  bool takesScratch = false;
  // Whether to leave out each name that is another's and a tilde.
  bool hidesBackups = false;
};

// A folder on disk as a document that cannot be edited: its folders, regular files and symlinks as they are.
std::unique_ptr<Document> openRealFolder(Disk& disk, const std::string& path,
                                         const RealFolderOptions& options = {});

}  // namespace relicfs
