// Sets a document as a web page, with its looks and formats drawn and its headings in a list of contents.
#pragma once

#include "../model.h"
#include "relicfs/tree/model/node.h"

namespace relicfs::tioga {

// `name` is that of the document's file.
ValuePtr makePage(const Model& model, std::string name);

}  // namespace relicfs::tioga
