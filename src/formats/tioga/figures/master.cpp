#include "master.h"

#include <optional>

#include "allowance.h"
#include "relicfs/store/bytes.h"

namespace relicfs::tioga::figures {
namespace {

std::string_view takeBytes(std::string_view& rest, std::size_t count) {
  if (count > rest.size()) throw Undrawable("its master ends inside a token");
  const std::string_view taken = rest.substr(0, count);
  rest.remove_prefix(count);
  return taken;
}

std::uint32_t unsignedOf(std::string_view bytes) {
  std::uint32_t number = 0;
  for (const unsigned char byte : bytes) number = number << 8 | byte;
  return number;
}

double signedOf(std::string_view bytes) {
  double number = !bytes.empty() && static_cast<unsigned char>(bytes[0]) >= 0x80 ? -1 : 0;
  for (const unsigned char byte : bytes) number = number * 256 + byte;
  return number;
}

// None for a comment.
std::optional<Token> sequenceOf(std::uint32_t type, std::string_view data) {
  using enum Token::Sort;
  if (type == 1) return Token{string, 0, data};
  if (type == 2) return Token{number, signedOf(data)};
  if (type == 4) {
    const double denominator = signedOf(data.substr(data.size() / 2));
    if (denominator == 0) throw Undrawable("its master divides by zero");
    return Token{number, signedOf(data.substr(0, data.size() / 2)) / denominator};
  }
  if (type == 5) return Token{identifier, 0, data};
  if (type == 6) return std::nullopt;
  if (type == 8 && data.starts_with('\1')) return Token{samples, 0, data.substr(1)};
  if (type == 9 && data.size() >= 4 && unsignedOf(data.substr(0, 2)) == 1)
    return Token{bits, 0, data.substr(4)};
  throw Undrawable("its master has a sequence of type {}, which is not supported", type);
}

std::optional<Token> takeToken(std::string_view& rest) {
  const auto first = static_cast<unsigned char>(rest[0]);
  if (first < 0x80) return Token{Token::Sort::number, unsignedOf(takeBytes(rest, 2)) - 4000.0};
  if (first < 0xC0) {
    const std::uint32_t code = unsignedOf(takeBytes(rest, first < 0xA0 ? 1 : 2));
    return Token{Token::Sort::operation, static_cast<double>(code & (first < 0xA0 ? 0x1F : 0x1FFF))};
  }
  const std::size_t length = unsignedOf(takeBytes(rest, first < 0xE0 ? 2 : 4).substr(1));
  return sequenceOf(first & 0x1F, takeBytes(rest, length));
}

}  // namespace

std::vector<Token> readMaster(std::string_view master) {
  constexpr double opening = 106;
  constexpr double closing = 107;
  constexpr std::size_t mostTokens = 2'000'000;
  if (master.empty()) throw Undrawable("it has no master");
  if (!takeUntil(master, ' ').starts_with("Interpress/Xerox/"))
    throw Undrawable("its master is not Interpress");
  std::vector<Token> tokens;
  // Where each open body starts.
  std::vector<std::size_t> open;
  for (int outerBodies = 0; outerBodies < 2;) {
    if (master.empty()) throw Undrawable("its master ends before its page does");
    if (tokens.size() > mostTokens) throw Undrawable("its master has more than {} tokens", mostTokens);
    const std::optional<Token> token = takeToken(master);
    if (!token) continue;
    const double operation = token->sort == Token::Sort::operation ? token->number : 0;
    if (operation == opening) {
      open.push_back(tokens.size());
      if (open.size() > 1) tokens.push_back({Token::Sort::body});
    } else if (operation == closing && open.size() == 1) {
      open.pop_back();
      ++outerBodies;
    } else if (operation == closing && !open.empty()) {
      tokens[open.back()].length = tokens.size() - open.back() - 1;
      open.pop_back();
    } else if (!open.empty()) {
      tokens.push_back(*token);
    }
  }
  return tokens;
}

}  // namespace relicfs::tioga::figures
