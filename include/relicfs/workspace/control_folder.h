#pragma once

#include "relicfs/tree/document.h"

namespace relicfs {

class Log;
class Session;

// The role in the ids of the nodes that the workspace adds to a tree.
constexpr std::uint32_t controlRole = UINT32_MAX;
constexpr NodeId originalId{controlRole, 0, 0};
constexpr NodeId statusId{controlRole, 0, 2};
constexpr NodeId logId{controlRole, 0, 3};

// A document's `.relicfs/`: status, log, original and the format's annex.
FolderPtr makeControlFolder(Session& session, const Log& log);

// `root` with an unlisted `.relicfs`, for following paths. It cannot be edited.
FolderPtr withControlFolder(FolderPtr root, FolderPtr control);

}  // namespace relicfs
