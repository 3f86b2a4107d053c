// Lays out and writes a copy of all the files of a source, as a conflict copy, an output or a kept original.
#pragma once

#include "source_file.h"

namespace relicfs {

class SourceCopy {
 public:
  // `source` is the path of the file or folder that `files` belong to.
  SourceCopy(const std::string& source, bool isFolder, std::vector<SourceFile*> files, SourceState state,
             std::string target);

  // Whether the copy is one file rather than a folder.
  bool isOneFile() const { return root_.empty(); }
  const std::vector<SourceFile*>& files() const { return files_; }
  // Where the source, or one of its files, is in the copy.
  std::string pathOf(const std::string& path) const;
  void write(Disk& disk, bool replace) const;

 private:
  std::vector<SourceFile*> files_;
  SourceState state_;
  std::string target_;
  // The folder that holds all the files.
  std::string root_;
};

// The mode for a copy of a file, which is no more open to others than the file was.
mode_t modeOfCopy(const SourceFile& file);

}  // namespace relicfs
