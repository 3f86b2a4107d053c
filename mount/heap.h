// The daemon's heap. Touching fresh memory page by page costs as much as parsing into it, above all in a
// virtual machine, so the heap grows in large steps and asks for huge pages.
#pragma once

namespace relicfs::heap {

// Call it before the source is read, and before threads start.
void prepare();
// Asks for huge pages in what the heap has gained since the last call. It costs nothing if that is nothing.
void tend();

}  // namespace relicfs::heap
