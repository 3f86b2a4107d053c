// A document's `.relicfs/`: its status, the log, the tree as it was mounted, its history, its views, and the
// entries that its format adds (the annex).
#pragma once

#include "relicfs/tree/model/document.h"

namespace relicfs {

class Log;
class OpenDocument;

constexpr std::string_view statusName = "status";
constexpr NodeId originalId{sharedRole, 0, 0};
constexpr NodeId statusId{sharedRole, 0, 2};
constexpr NodeId logId{sharedRole, 0, 3};

FolderPtr makeControlFolder(OpenDocument& document, const Log& log);

// The tree of a document as it once was, with its views.
FolderPtr makePastTop(Document& document);

// `root` with an unlisted `.relicfs`, for following paths. It cannot be edited.
FolderPtr withControlFolder(const FolderPtr& root, FolderPtr control);

}  // namespace relicfs
