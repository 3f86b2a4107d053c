// Tells what the ids of objects are thought to mean. GoldED's own table is lost, so all of this is inferred
// from real presets, and nothing but the look of the text and the labels depends on it.
#pragma once

#include <cstdint>
#include <string_view>

namespace relicfs::golded {

// A word or a few with dashes; empty for an id of which nothing is known.
std::string_view meaningOf(std::uint16_t id);
// Whether a number with that id is a colour, as 0xBBGGRR.
bool isColour(std::uint16_t id);
// Whether a data block with that id is a word list even when it has no words.
bool holdsWords(std::uint16_t id);

}  // namespace relicfs::golded
