// Labels each cell with its text wherever its id is a name, and each version with its date.
#pragma once

#include "../model.h"
#include "relicfs/tree/labels/vocabulary.h"

namespace relicfs::zigzag {

VocabularyPtr makeVocabulary(Model& model);

}  // namespace relicfs::zigzag
