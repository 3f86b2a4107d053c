// Makes users' text safe for a terminal, a log or a shell command.
#include <fmt/core.h>

#include "relicfs/tree/text/text.h"

namespace relicfs {
namespace {

bool actsOnTerminal(std::string_view sequence) {
  const char32_t c = sequence.size() == 1 ? static_cast<char32_t>(sequence[0]) : toCharacters(sequence)[0];
  return c < 0x20 || (c >= 0x7F && c < 0xA0) || (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

std::string escapeControls(std::string_view bytes, bool doubleBackslashes) {
  std::string text;
  text.reserve(bytes.size());
  while (!bytes.empty()) {
    const std::size_t length = sequenceLength(bytes);
    const std::string_view sequence = bytes.substr(0, length == 0 ? 1 : length);
    bytes.remove_prefix(sequence.size());
    if (length != 0 && !actsOnTerminal(sequence)) {
      text += sequence;
      if (doubleBackslashes && sequence == "\\") text += '\\';
    } else if (sequence == "\n" || sequence == "\t" || sequence == "\r") {
      text += sequence == "\n" ? "\\n" : sequence == "\t" ? "\\t" : "\\r";
    } else {
      for (const char byte : sequence) text += fmt::format("\\x{:02X}", static_cast<unsigned char>(byte));
    }
  }
  return text;
}

}  // namespace

std::string printable(std::string_view bytes) { return escapeControls(bytes, false); }

std::string escaped(std::string_view bytes) { return escapeControls(bytes, true); }

std::string excerpt(std::string_view bytes) {
  constexpr std::size_t longest = 40;
  std::size_t end = 0;
  while (end < bytes.size() && end < longest)
    end += std::max<std::size_t>(1, sequenceLength(bytes.substr(end)));
  return '"' + printable(bytes.substr(0, end)) + (end < bytes.size() ? "...\"" : "\"");
}

std::string shellWord(std::string_view bytes) {
  constexpr std::string_view plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./,:";
  if (!bytes.empty() && bytes.find_first_not_of(plain) == std::string_view::npos) return std::string(bytes);
  const bool isPrintable = printable(bytes) == bytes;
  std::string word = isPrintable ? "'" : "$'";
  for (const char byte : bytes) {
    if (isPrintable ? byte != '\'' : plain.find(byte) != std::string_view::npos) {
      word += byte;
    } else {
      word += isPrintable ? R"('\'')" : fmt::format("\\{:03o}", static_cast<unsigned char>(byte));
    }
  }
  return word += '\'';
}

}  // namespace relicfs
