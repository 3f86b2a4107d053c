// Reads an Interpress master into tokens.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace relicfs::tioga::figures {

struct Token {
  enum class Sort : std::uint8_t { number, operation, body, string, identifier, samples, bits };

  Sort sort = Sort::number;
  // A number, or that of an operator.
  double number = 0;
  // A sequence's data, without its own header.
  std::string_view bytes;
  // How many of the tokens that follow a body are inside it.
  std::size_t length = 0;
};

// The preamble and the first page, in a row. The tokens view `master`. Throws Undrawable.
std::vector<Token> readMaster(std::string_view master);

}  // namespace relicfs::tioga::figures
