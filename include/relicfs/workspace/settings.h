// What a workspace is to show, and how it is to save it.
#pragma once

#include <cstddef>
#include <string>

#include "relicfs/tree/model/format.h"
#include "relicfs/tree/text/moment.h"

namespace relicfs {

// Paths are absolute and have no symlinks.
struct Settings {
  std::string source;
  // Where users see the tree, so that their absolute links can be understood.
  std::string mountPoint;
  std::string stateRoot;
  // Null to go by content.
  const Format* format = nullptr;
  OpenOptions open;
  // If set, that version is shown. A number is in `open` too, for a source that holds its own versions.
  std::optional<VersionName> at;
  bool keepsHistory = true;
  bool readOnly = false;
  bool backup = false;
  // Whether every edit is saved before its call returns, however often that is.
  bool savesAtOnce = false;
  // If set, each document that has this view shows as that one file.
  const View* view = nullptr;
  // If set, saves go here and the source is left alone.
  std::string output;
  // Past this, a folder's documents are dropped until they are next used.
  std::size_t documentMemory = std::size_t{32} << 20;
};

}  // namespace relicfs
