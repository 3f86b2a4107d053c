// Labels each region, in `regions/` and in `structure/`, with its first words outside tags.
#pragma once

#include "../database.h"
#include "relicfs/tree/labels/vocabulary.h"

namespace relicfs::xpat {

VocabularyPtr makeVocabulary(Database& database);

}  // namespace relicfs::xpat
