// Converts between looks, formats and properties and the files that show them. The functions that read text
// throw Refused.
#pragma once

#include "paragraph.h"

namespace relicfs::tioga {

// One line for each styled run: its first and last character, and its letters.
std::string showLooks(const std::vector<Run>& runs);
// The runs that cover a text of that length; none if nothing is styled. Lines that overlap add up.
std::vector<Run> parseLooks(std::string_view text, std::size_t textLength);

std::string parseFormat(std::string_view text, char delimiter);

// The name of each property's file; empty for CharSets, which is not shown.
std::vector<std::string> propertyFileNames(const ParagraphView& paragraph);
// The property that a new file's name means, if any.
std::optional<std::string> propertyNameOf(std::string_view fileName);
// Refuses a name that Cedar would misread.
void checkPropertyName(std::string_view name);
bool isTextFileName(std::string_view fileName);

std::string showProperty(std::string_view fileName, std::string_view value, char delimiter);
std::string parseProperty(std::string_view fileName, std::string_view bytes, char delimiter);

}  // namespace relicfs::tioga
