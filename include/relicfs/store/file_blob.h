// Blobs that read from a file on disk.
#pragma once

#include "relicfs/store/blob.h"
#include "relicfs/store/disk.h"

namespace relicfs {

// Up to this size, a file's bytes are held in memory when the file itself cannot be kept open.
constexpr std::uint64_t largestHeld = std::uint64_t{64} << 20;

// The first `info.size` bytes of an open file. It reads and never maps, so a file that is cut short gives an
// error and no signal. `disk` outlives it.
BlobPtr makeFileBlob(Disk& disk, Descriptor file, const FileInfo& info);

// A regular file's bytes. Null if `path`, which has no symlinks, is not one.
BlobPtr openBlob(Disk& disk, const std::string& path);

}  // namespace relicfs
