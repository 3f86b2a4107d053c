// Shows a value in another spelling, and takes what is saved in that.
#pragma once

#include "relicfs/tree/labels/vocabulary.h"

namespace relicfs {

ValuePtr makeRespeltValue(ValuePtr plain, const Respelling& respelling);

}  // namespace relicfs
