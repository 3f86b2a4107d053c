// Labels each item of a list or an array with its name, or else its first text.
#pragma once

#include "../model.h"
#include "relicfs/tree/labels/vocabulary.h"

namespace relicfs::aqua {

VocabularyPtr makeVocabulary(const Model& model);

}  // namespace relicfs::aqua
