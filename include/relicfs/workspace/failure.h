// Turns any exception into an errno and a cause.
#pragma once

#include "relicfs/tree/model/error.h"

namespace relicfs {

// The exception that is being handled, as an errno and a cause. This is the one place that decides.
Error currentError();

}  // namespace relicfs
