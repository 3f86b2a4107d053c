// Sets a document as a web page, with its looks and formats drawn and its headings in a list of contents.
#pragma once

#include "../model.h"
#include "relicfs/tree/model/node.h"
#include "relicfs/tree/page/site_map.h"

namespace relicfs::tioga {

// `path` is that of the document's file. With a site that has that file, the page links to its others.
ValuePtr makePage(const Model& model, std::string path, const SiteMap* site);

}  // namespace relicfs::tioga
