// Reads an image of a source as a document, in the way in which the source was read.
#pragma once

#include "relicfs/workspace/versions.h"

namespace relicfs {

ReadAs readAsOf(const ReadingWishes& wishes);
// What `wishes` leave open is filled in from `readAs`.
ReadingWishes completed(ReadingWishes wishes, const ReadAs& readAs);

// The format that is wished for or detected. Throws Damaged if there is none.
const Format& formatOf(Inputs& inputs, const ReadingWishes& wishes);
// These throw Damaged.
OpenVersion openInputs(std::unique_ptr<Inputs> inputs, const ReadingWishes& wishes);
OpenVersion openImage(Disk& disk, Image image, const ReadingWishes& wishes);

}  // namespace relicfs
