// What all parts of a workspace share, and none of them owns.
#pragma once

#include "log.h"
#include "relicfs/store/history/history.h"
#include "relicfs/store/state_folder.h"
#include "relicfs/workspace/settings.h"

namespace relicfs {

struct Surroundings {
  Disk& disk;
  const Clock& clock;
  Settings settings;
  Log log;
  StateFolder state;
  // The same history twice: for the thread that saves, and for whoever holds the workspace's lock.
  History newVersions{disk, settings.stateRoot};
  History pastVersions{disk, settings.stateRoot};
  // How many documents are locked.
  std::size_t locks = 0;
};

}  // namespace relicfs
