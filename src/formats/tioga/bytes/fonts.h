// Says what the Math and Greek fonts, which the looks `m` and `g` choose, draw for a code.
#pragma once

#include "layout.h"

namespace relicfs::tioga {

// None if the code is drawn as itself under those looks. Math wins over Greek.
std::optional<char32_t> symbolFor(char32_t code, Looks looks);
// The other way round.
std::optional<char32_t> codeOfSymbol(char32_t symbol, Looks looks);

}  // namespace relicfs::tioga
