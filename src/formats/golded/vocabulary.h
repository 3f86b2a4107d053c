// Labels each object with what its id is thought to mean, and spells word lists and colours as such.
#pragma once

#include "model.h"
#include "relicfs/tree/labels/vocabulary.h"

namespace relicfs::golded {

VocabularyPtr makeVocabulary(Model& model);

}  // namespace relicfs::golded
