// Describes what one save is to do to which files. Formats make plans, and the store carries them out.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "relicfs/store/blob.h"

namespace relicfs {

// A stretch of a blob.
struct Piece {
  BlobPtr blob;
  std::uint64_t offset = 0;
  std::uint64_t length = 0;
};

// A piece that owns `bytes`.
Piece makePiece(std::string bytes);
// The whole of a blob; nothing if it is null.
std::vector<Piece> piecesOf(const BlobPtr& blob);
bool sameBytes(const std::vector<Piece>& a, const std::vector<Piece>& b);
// The pieces' bytes in a row.
std::string joinPieces(const std::vector<Piece>& pieces);

// What one save does to one file.
struct FileChange {
  // As for Inputs::open; empty for the source itself. A file that was not opened is created, and must not
  // exist.
  std::string path;
  std::vector<Piece> content;
  // Whether `content` goes after the file's bytes rather than in their place.
  bool append = false;
  // The date to give the file, if not the present.
  std::optional<Time> modified;
  // If set, this gives the content instead. It runs beside reads and edits, so a large file does not hold
  // them up.
  std::function<std::string()> deferred;
  // Set where an earlier state is brought back: the mode for the file if it is gone. Its date alone is then
  // no reason to write it.
  std::optional<mode_t> mode;
};

// One save: it happens whole or not at all, file by file in this order. Either every change appends or none
// does. It is carried out while editing goes on, so it must not point into a document's own memory.
using SavePlan = std::vector<FileChange>;

// Works out each content that was deferred.
void complete(SavePlan& plan);
// Whether a plan replaces every file that an earlier one changes.
bool supersedes(const SavePlan& later, const SavePlan& earlier);

}  // namespace relicfs
