// Lets the other rooms find a format and open a source without knowing any format by name.
#pragma once

#include <span>

#include "relicfs/tree/model/format.h"

namespace relicfs {

// Every format that relicfs knows.
std::span<const Format* const> formats();

// Null if there is none of that name.
const Format* findFormat(std::string_view name);
// Their names, for a message.
std::string formatNames();

// The format that a source matches best, or null.
const Format* detectFormat(Inputs& inputs);

// Reads a source as a format that was detected or forced. Throws Damaged.
std::unique_ptr<Document> openDocument(const Format& format, Inputs& inputs, const OpenOptions& options);

}  // namespace relicfs
