#include "spelling.h"

#include <array>
#include <map>

#include "bytes/xccs.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/names.h"
#include "relicfs/tree/text/integer.h"
#include "relicfs/tree/text/table.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga {
namespace {

constexpr std::array<std::string_view, 2> propertySuffixes{".txt", ".bin"};
// Cedar 6.1 reads a name's length as one byte.
constexpr std::size_t longestName = 127;

bool isText(std::string_view name, std::string_view value) {
  if (name == charPropsName || name == delimiterName) return false;
  return std::ranges::all_of(value, [](char byte) {
    const auto code = static_cast<unsigned char>(byte);
    return code == '\t' || code == '\n' || code == '\r' || (code >= ' ' && code <= '~') ||
           (code >= 0xA1 && code != 0xFF);
  });
}

Looks parseLetters(std::string_view letters) {
  Looks looks = 0;
  for (const char32_t letter : toCharacters(letters)) {
    if (letter < 'a' || letter >= 'a' + lookCount)
      throw Refused("{} is not a set of looks, the letters a to z", excerpt(letters));
    looks |= lookOf(letter);
  }
  return looks;
}

}  // namespace

std::string showLooks(const std::vector<Run>& runs) {
  std::string text;
  std::size_t at = 0;
  for (const Run& run : runs) {
    if (run.looks != 0 && run.length != 0)
      text += fmt::format("{} {} {}\n", at, at + run.length - 1, fromLatin1(lettersOf(run.looks)));
    at += run.length;
  }
  return text;
}

std::vector<Run> parseLooks(std::string_view text, std::size_t textLength) {
  // At each border, by how much the number of lines that give each letter changes.
  std::map<std::uint32_t, std::array<int, lookCount>> borders;
  forEachRow(text, [&](std::span<const std::string_view> fields) {
    if (fields.size() != 3)
      throw Refused("a run is its first character, its last and its letters, as in \"0 4 bi\"");
    if (textLength == 0) throw Refused("the text is empty, so it has no characters to style");
    const auto lastCharacter = static_cast<std::int64_t>(textLength) - 1;
    const std::int64_t first = IntegerRange{0, lastCharacter}.parseWord(fields[0]);
    const std::int64_t last = IntegerRange{first, lastCharacter}.parseWord(fields[1]);
    for (const char letter : lettersOf(parseLetters(fields[2]))) {
      const unsigned look = static_cast<unsigned char>(letter) - 'a';
      ++borders[static_cast<std::uint32_t>(first)].at(look);
      --borders[static_cast<std::uint32_t>(last + 1)].at(look);
    }
  });
  std::vector<Run> runs;
  if (!borders.empty()) borders.try_emplace(static_cast<std::uint32_t>(textLength));
  std::array<int, lookCount> givers{};
  Looks looks = 0;
  std::uint32_t at = 0;
  for (const auto& [border, change] : borders) {
    if (border != at) runs.push_back({looks, border - at});
    at = border;
    looks = 0;
    for (unsigned i = 0; i < lookCount; ++i)
      looks |= (givers.at(i) += change.at(i)) != 0 ? lookOf('a' + i) : 0;
  }
  return runs;
}

std::string parseFormat(std::string_view text, char delimiter) {
  const std::string_view name = trim(text);
  if (name.find('\n') != std::string_view::npos)
    throw Refused("a format is one name on one line, such as \"head\"");
  std::string bytes = encodeBytes(name, delimiter);
  if (bytes.size() > longestName) throw Refused("a format's name has a limit of {} characters", longestName);
  return bytes;
}

std::vector<std::string> propertyFileNames(const ParagraphView& paragraph) {
  std::vector<std::string> names;
  KeyNamer namer(propertySuffixes);
  for (const auto& property : paragraph.properties) {
    if (!property.fileName.empty() || property.name == charSetsName) {
      names.emplace_back(property.fileName);
    } else {
      names.push_back(namer.stem(property.name) +=
                      propertySuffixes.at(isText(property.name, property.value) ? 0 : 1));
    }
  }
  return names;
}

std::optional<std::string> propertyNameOf(std::string_view fileName) {
  const auto [stem, suffix] = splitSuffix(fileName, propertySuffixes);
  return suffix.empty() ? std::nullopt : decodeKey(stem);
}

void checkPropertyName(std::string_view name) {
  if (name == charSetsName) throw Refused("CharSets follows from the text");
  if (name == "Format" || name == "Comment")
    throw Refused("Cedar would read {} as the node's own; use the file of that name", name);
  if (name.size() > longestName) throw Refused("a property's name has a limit of {} bytes", longestName);
}

bool isTextFileName(std::string_view fileName) { return fileName.ends_with(propertySuffixes[0]); }

std::string showProperty(std::string_view fileName, std::string_view value, char delimiter) {
  if (!isTextFileName(fileName)) return std::string(value);
  std::string text;
  appendDecoded(text, value, delimiter);
  return showValue(std::move(text));
}

std::string parseProperty(std::string_view fileName, std::string_view bytes, char delimiter) {
  if (bytes.size() > greatestLength) throw Refused("a property has a limit of {} bytes", greatestLength);
  return isTextFileName(fileName) ? encodeBytes(parseValue(bytes), delimiter) : std::string(bytes);
}

}  // namespace relicfs::tioga
