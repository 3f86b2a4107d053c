// Gives a document its second spelling, for people, in which names say what they hold. It is a document like
// any other, so nothing above the tree knows of labels.
#pragma once

#include "relicfs/tree/labels/vocabulary.h"
#include "relicfs/tree/model/document.h"

namespace relicfs {

// The same document with labels and the links of top_links.h. Its nodes have the ids of the plain ones. A
// link's target is spelt by the way on which the link was found, so find it again after a folder has moved.
std::unique_ptr<Document> withLabels(std::unique_ptr<Document> plain);

// A tree of files to be packed, in which each respelt value has its plain suffix and bytes. Reading one that
// cannot be parsed throws Refused. `tree` must outlive the result.
FolderPtr withPlainValues(Folder& tree, VocabularyPtr vocabulary);

}  // namespace relicfs
