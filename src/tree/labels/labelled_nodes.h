// Shows a format's folders and links under labelled names, and passes each edit on under the plain ones.
#pragma once

#include "labelled_names.h"
#include "relicfs/tree/labels/top_links.h"

namespace relicfs {

// What all nodes of one labelled document share.
struct Labelling {
  Document& plain;
  LabelledNames names{plain.vocabulary()};
  // They are made when first needed, since a document that shows as one file has no use for them.
  std::optional<std::vector<TopLink>> topLinks;
};

FolderPtr makeLabelledTop(Labelling& labelling);
// Null if the document has no annex.
FolderPtr makeLabelledAnnex(Labelling& labelling);

}  // namespace relicfs
