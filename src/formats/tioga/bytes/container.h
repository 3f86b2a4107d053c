// Tells a container from bare text, and either from a container that has come to harm.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "relicfs/store/blob.h"

namespace relicfs::tioga {

// Where a container's parts lie, headers left out.
struct Parts {
  struct Range {
    std::size_t start;
    std::size_t end;
  };

  Range data;
  Range comments;
  Range control;
};

// Whether the file ends in a trailer that gives its size.
bool hasTrailer(const Blob& file);
// Whether it ends in what was once a trailer.
bool hasTrailerMark(const Blob& file);

// None unless the trailer and both headers agree.
std::optional<Parts> findParts(std::string_view bytes);

// For bytes in which findParts finds nothing: why they are a damaged container, or empty if nothing says so.
// Weaker signs count if the file is `expected` to be Tioga.
std::string diagnose(std::string_view bytes, bool expected);

// The line end that Cedar assumes for bare text.
char delimiterOfBareText(std::string_view text);

}  // namespace relicfs::tioga
