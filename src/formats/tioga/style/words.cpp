#include "words.h"

#include <cmath>

#include "relicfs/store/bytes.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga::style {
namespace {

std::size_t wordLength(std::string_view text) {
  const char opening = text[0];
  if (opening == '"') return std::min(text.find('"', 1), text.size() - 1) + 1;
  if (opening != '{' && opening != '(')
    return std::min(text.find_first_of(" \t\r\n\f\v{(\"", 1), text.size());
  const char closing = opening == '{' ? '}' : ')';
  std::size_t length = 1;
  for (std::size_t open = 1; open != 0 && length < text.size(); ++length) {
    if (text[length] == opening) ++open;
    if (text[length] == closing) --open;
  }
  return length;
}

}  // namespace

std::string_view takeWord(std::string_view& program) {
  while (true) {
    program.remove_prefix(std::min(program.find_first_not_of(whiteSpace), program.size()));
    if (!program.starts_with('%')) break;
    program.remove_prefix(std::min(program.find_first_of("\r\n"), program.size()));
  }
  const std::string_view word = program.substr(0, program.empty() ? 0 : wordLength(program));
  program.remove_prefix(word.size());
  return word;
}

std::optional<double> numberOf(std::string_view word) {
  if (word.starts_with('+')) word.remove_prefix(1);
  double number = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number);
  const bool isWhole = error == std::errc() && end == word.data() + word.size();
  return isWhole && std::isfinite(number) ? std::optional(number) : std::nullopt;
}

std::optional<double> pointsIn(std::string_view unit) {
  static constexpr std::pair<std::string_view, double> units[] = {
      {"pt", 1}, {"bp", bigPoint}, {"pc", 12}, {"in", inch}, {"cm", inch / 2.54}, {"mm", inch / 25.4}};
  for (const auto& [name, points] : units) {
    if (name == unit) return points;
  }
  return std::nullopt;
}

}  // namespace relicfs::tioga::style
