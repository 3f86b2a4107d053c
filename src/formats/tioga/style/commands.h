// Runs one program of Cedar's style language. FIGURES.md gives the commands.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include "values.h"

namespace relicfs::tioga::style {

// The formats and other words that programs have defined, by their names in lower case. A body is a view
// of the document.
using Definitions = std::map<std::string, std::string_view, std::less<>>;

// What a format of the standard style sets, as far as commands can ask for it.
struct Standard {
  double size = basicSize;
  double topLeading = 18;
  double bottomLeading = 18;
  double tabStops = 40;
};

void startFormat(Values& values, const Standard& standard);

// At a word that it does not know, or one that lacks its operands, it stops and keeps what is set. So it
// does after a few thousand steps. What it defines goes into `made`, which counts before `known`.
void runCommands(std::string_view program, Values& values, const Standard& standard, const Definitions& known,
                 Definitions& made);

}  // namespace relicfs::tioga::style
