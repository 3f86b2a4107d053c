#include "tagged.h"

#include <algorithm>
#include <array>
#include <span>

#include "../bounds.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::xpat {
namespace {

struct Escape {
  char character;
  std::string_view spelling;
};

constexpr std::array<Escape, 7> ownEscapes{{{'<', "&lt."},
                                            {'>', "&gt."},
                                            {'&', "&amp."},
                                            {'\t', "&tab."},
                                            {'\n', "&newline."},
                                            {'\r', "&return."},
                                            {'\b', "&backspace."}}};
constexpr std::array<Escape, 5> xmlEscapes{
    {{'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}, {'\'', "&apos;"}}};

// Expands a reference such as `&#160;` at the start of `text`, and returns its length or 0.
std::size_t expandReference(std::string_view text, std::string& value) {
  const bool hexadecimal = text.starts_with("&#x");
  if (!text.starts_with("&#")) return 0;
  const std::size_t first = hexadecimal ? 3 : 2;
  const std::size_t length = std::min(text.find_first_not_of("0123456789abcdefABCDEF", first), text.size());
  const std::uint32_t code =
      parseDigits<std::uint32_t>(text.substr(first, length - first), hexadecimal ? 16 : 10).value_or(0);
  const bool isCharacter = code != 0 && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
  if (!isCharacter || !text.substr(length).starts_with(';')) return 0;
  appendUtf8(value, code);
  return length + 1;
}

std::string expandEscapes(std::string_view text, std::span<const Escape> escapes, bool withReferences) {
  std::string value;
  for (std::size_t at = 0; (at = text.find('&')) != std::string_view::npos;) {
    value += text.substr(0, at);
    text.remove_prefix(at);
    std::size_t length = withReferences ? expandReference(text, value) : 0;
    if (length == 0) {
      const auto known =
          std::ranges::find_if(escapes, [&](const Escape& e) { return text.starts_with(e.spelling); });
      value += known == escapes.end() ? '&' : known->character;
      length = known == escapes.end() ? 1 : known->spelling.size();
    }
    text.remove_prefix(length);
  }
  return value += text;
}

std::string applyEscapes(std::string_view value, std::span<const Escape> escapes) {
  std::string text;
  for (const char character : value) {
    const auto known = std::ranges::find(escapes, character, &Escape::character);
    text += known == escapes.end() ? std::string_view(&character, 1) : known->spelling;
  }
  return text;
}

// The name of the tag whose `<` or `</` stands before `text`; empty if that is no tag.
std::string_view tagNameAt(std::string_view text) {
  const auto end = std::ranges::find_if_not(text, [](char c) { return isAsciiLetterOrDigit(c) || c == '_'; });
  const bool isTag = end != text.end() && *end == '>' && isAsciiLetter(text[0]);
  return isTag ? text.substr(0, end - text.begin()) : std::string_view();
}

std::string_view withoutLead(std::string_view bytes) {
  return trim(bytes.substr(bytes.starts_with(utf8Mark) ? utf8Mark.size() : 0));
}

}  // namespace

Tagged::Tagged(BlobPtr file) : file_(std::move(file)) {
  if (file_->size() > bounds::taggedSize) {
    throw Damaged("it has {} bytes of tagged text; the limit is {}", file_->size(), bounds::taggedSize);
  }
  bytes_ = file_->bytes();
  isXml_ = withoutLead(bytes_).starts_with("<?xml");
  parse();
}

void Tagged::parse() {
  const auto narrow = [](std::size_t number) { return static_cast<std::uint32_t>(number); };
  elements_.push_back({.contentEnd = narrow(bytes_.size()), .end = narrow(bytes_.size())});
  std::vector<std::size_t> open;
  for (std::size_t at = 0; (at = bytes_.find('<', at)) != std::string_view::npos; ++at) {
    const bool closes = bytes_.substr(at).starts_with("</");
    const std::string_view tag = tagNameAt(bytes_.substr(at + (closes ? 2 : 1)));
    if (tag.empty()) continue;
    const std::uint32_t end = narrow(at + tag.size() + (closes ? 3 : 2));
    if (!closes) {
      if (open.size() == limits::depth)
        throw Damaged("the tag at byte {} is nested past the limit of {} levels", at, limits::depth);
      open.push_back(elements_.size());
      elements_.push_back({.open = narrow(at), .contentStart = end});
      continue;
    }
    if (open.empty()) throw Damaged("the end tag {} at byte {} closes nothing", excerpt(tag), at);
    Element& element = elements_[open.back()];
    if (tagOf(element) != tag) {
      throw Damaged("the end tag {} at byte {} does not close {} of line {}", excerpt(tag), at,
                    excerpt(tagOf(element)), lineOf(element));
    }
    element = {element.open, element.contentStart, narrow(at), end, narrow(elements_.size())};
    open.pop_back();
  }
  if (!open.empty()) {
    const Element& element = elements_[open.back()];
    throw Damaged("the tag {} at byte {} is never closed (the file is cut short)", excerpt(tagOf(element)),
                  element.open);
  }
  elements_.front().next = narrow(elements_.size());
}

std::string_view Tagged::tagOf(const Element& element) const {
  return bytes_.substr(element.open + 1, element.contentStart - element.open - 2);
}

std::vector<const Tagged::Element*> Tagged::all(const Element* from, std::string_view path) const {
  std::vector<const Element*> found;
  if (from != nullptr) found.push_back(from);
  while (!path.empty()) {
    const std::string_view tag = takeUntil(path, '/');
    for (const Element* parent : std::exchange(found, {})) {
      for (const Element* child = parent + 1; child != top() + parent->next; child = top() + child->next) {
        if (tagOf(*child) == tag) found.push_back(child);
      }
    }
  }
  return found;
}

const Tagged::Element* Tagged::first(const Element* from, std::string_view path) const {
  const auto found = all(from, path);
  return found.empty() ? nullptr : found.front();
}

std::vector<const Tagged::Element*> Tagged::anywhere(std::string_view tag) const {
  std::vector<const Element*> found;
  for (const Element& element : std::span(elements_).subspan(1)) {
    if (tagOf(element) == tag) found.push_back(&element);
  }
  return found;
}

std::string_view Tagged::content(const Element* element) const {
  if (element == nullptr) return {};
  return bytes_.substr(element->contentStart, element->contentEnd - element->contentStart);
}

std::string Tagged::literal(const Element* element) const {
  return isXml_ ? expandEscapes(content(element), xmlEscapes, true) : std::string(content(element));
}

std::string Tagged::value(const Element* element) const {
  return expandEscapes(literal(element), ownEscapes, false);
}

std::optional<std::uint64_t> Tagged::number(const Element* element) const {
  return parseDigits<std::uint64_t>(trim(content(element)));
}

std::string Tagged::escape(std::string_view value) const {
  return spellLiteral(applyEscapes(value, ownEscapes));
}

std::string Tagged::spellLiteral(std::string_view literal) const {
  return isXml_ ? applyEscapes(literal, std::span(xmlEscapes).first(1)) : std::string(literal);
}

std::size_t Tagged::lineOf(const Element& element) const {
  return std::ranges::count(bytes_.substr(0, element.open), '\n') + 1;
}

std::string literalFault(std::string_view literal) {
  if (literal.find('<') != std::string_view::npos) return "XPAT cannot read a name that holds <";
  // Dictionaries from relicfs 1.0.0 have escapes in their names, so we expand them although XPAT does not.
  for (const Escape& escape : ownEscapes) {
    if (literal.find(escape.spelling) != std::string_view::npos)
      return fmt::format("\"{}\" in a name would be read as an escape", escape.spelling);
  }
  return {};
}

bool startsDictionary(std::string_view start) {
  start = withoutLead(start);
  while (start.starts_with("<?") || start.starts_with("<!")) {
    const std::string_view closer = start.starts_with("<!--") ? "-->" : ">";
    const std::size_t end = start.find(closer);
    if (end == std::string_view::npos) return false;
    start = trim(start.substr(end + closer.size()));
  }
  return start.starts_with("<DB>");
}

}  // namespace relicfs::xpat
