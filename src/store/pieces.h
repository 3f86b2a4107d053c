// Measures and writes content that is made of stretches of blobs, without holding all of it in memory.
#pragma once

#include <vector>

#include "relicfs/store/disk.h"
#include "relicfs/store/save_plan.h"

namespace relicfs {

std::uint64_t lengthOf(const std::vector<Piece>& pieces);

// The caller is expected to sync the file.
void writePieces(Disk& disk, const Descriptor& file, std::uint64_t offset, const std::vector<Piece>& pieces);

}  // namespace relicfs
