#include "layout.h"

#include <bit>

#include "relicfs/store/bytes.h"

namespace relicfs::tioga {

std::string lettersOf(Looks looks) {
  std::string letters;
  for (; looks != 0; looks &= ~std::bit_floor(looks))
    letters += static_cast<char>('a' + std::countl_zero(looks));
  return letters;
}

std::uint32_t loadSize(std::string_view bytes, std::size_t at) {
  return std::rotl(loadNumber(bytes.data() + at), 16);
}

void appendSize(std::string& bytes, std::size_t size) {
  appendNumber(bytes, std::rotl(static_cast<std::uint32_t>(size), 16));
}

std::optional<std::uint32_t> takeNum(std::string_view& bytes) {
  std::uint32_t number = 0;
  for (int group = 0; group < 4 && !bytes.empty(); ++group) {
    const auto byte = static_cast<unsigned char>(bytes.front());
    bytes.remove_prefix(1);
    number = number << 7 | (byte & 0x7FU);
    if (byte < 0x80) return number;
  }
  return std::nullopt;
}

void appendNum(std::string& bytes, std::size_t number) {
  for (int shift = 21; shift > 0; shift -= 7) {
    if (number >> shift != 0) bytes += static_cast<char>(number >> shift | 0x80);
  }
  bytes += static_cast<char>(number & 0x7F);
}

}  // namespace relicfs::tioga
