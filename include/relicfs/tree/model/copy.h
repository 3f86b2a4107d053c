// Copies a tree of real files into a document, which is how a format packs by its own edits.
#pragma once

#include <functional>
#include <string>

#include "relicfs/tree/model/node.h"

namespace relicfs {

// Fills a new document from a tree of files, as `cp -r` into a mount would: ordered entries by position,
// links last, and an entry that throws NotYet after the others. Leaves out `.relicfs`, the links into it, and
// the paths that `skip` accepts. Throws Refused, starting with the path of the first entry that does not fit.
void copyTree(Folder& from, const FolderPtr& top,
              const std::function<bool(const std::string& path)>& skip = {});

}  // namespace relicfs
