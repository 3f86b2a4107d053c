// Converts between objects and their lines in a registry's text: the id, a label, the name and the value.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "../model.h"
#include "relicfs/tree/notation/notation.h"
#include "word_list.h"

namespace relicfs::golded {

// Stands for the object of a line that has none, such as a word's.
constexpr Index noObject = UINT32_MAX;

// The whole registry. `objects`, if given, gets the object of each line, by LineIndex.
std::string showRegistry(const Model& model, std::vector<Index>* objects = nullptr);

// Adds a line for each word, and then for the bytes that end the list.
void appendWordLines(std::string& out, std::size_t level, const WordList& list);
// Adds the word of one such line to a block. Throws Refused.
void scanWord(LineScanner& line, std::string& block);

// Whether the lines are a whole text, or only its start.
enum class Extent : std::uint8_t { whole, start };

// Gives the stored bytes of a word whose line need not be parsed again, and otherwise none.
using KnownWords = std::function<std::string_view(LineIndex)>;

// The object of a line, with the data in the lines below it but without a list's children. Throws
// LineRefused.
Object parseObject(const NotatedLines& lines, LineIndex line, Extent extent, const KnownWords& known = {});
// The bytes that follow the root, which is the first line. Throws LineRefused.
std::string parseTrailer(const NotatedLines& lines);

}  // namespace relicfs::golded
