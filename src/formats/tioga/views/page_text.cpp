#include "page_text.h"

#include <bit>

#include "../bytes/fonts.h"
#include "../style/css.h"
#include "../styles.h"
#include "lines.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga {
namespace {

constexpr Looks letterLooks = ~(lookOf('z') - 1);

// The elements that say what looks mean, from the outermost in.
struct LookElement {
  Looks looks;
  Markup name;
};
constexpr Looks emphasisLooks = lookOf('c') | lookOf('e') | lookOf('i');
constexpr Looks fixedLooks = lookOf('f') | lookOf('t');
constexpr std::array<LookElement, 7> lookElements{{{lookOf('a') | lookOf('b') | lookOf('n'), "strong"},
                                                   {emphasisLooks, "em"},
                                                   {lookOf('y'), "s"},
                                                   {lookOf('z'), "u"},
                                                   {lookOf('d'), "sub"},
                                                   {lookOf('u'), "sup"},
                                                   {fixedLooks, "code"}}};

// What the fonts of documents draw for some control codes; empty for any other code.
std::string_view documentGlyph(char32_t code) {
  switch (code) {
    case 0x03:
      return "ç";
    case 0x07:
      return "‘";
    case 0x13:
      return "—";
    case 0x14:
      return "fi";
    case 0x15:
      return "fl";
    case 0x16:
      return "–";
    default:
      return {};
  }
}

// The combining accent that they draw on the next letter for a code, or 0.
char32_t documentAccent(char32_t code, char32_t next) {
  if (!isAsciiLetter(next)) return 0;
  if (code == 0x05) return U'\u0300';
  return code == 0x0B ? U'\u0301' : 0;
}

}  // namespace

void PageText::start(const ParagraphView& node, const style::NodeStyle& style, std::size_t place,
                     Setting setting) {
  node_ = &node;
  style_ = &style;
  isCode_ = setting.isCode;
  meant_ = ~((setting.isInCode ? fixedLooks : 0) | (setting.isInEmphasis ? emphasisLooks : 0));
  codes_.clear();
  if (node.property(charSetsName) != nullptr) codes_ = codesOf(node);
  if (site_ != nullptr) site_->find(place, node, links_);
  nodeBox_ = style.values ? style::inlineStyle(*style.values, *style.values) : Html();
  run_ = runEnd_ = stretch_ = link_ = 0;
  accent_ = 0;
}

std::pair<Looks, std::size_t> PageText::looksAt(std::size_t at) {
  const std::vector<Run>& runs = node_->runs;
  while (runEnd_ <= at && run_ < runs.size()) runEnd_ += runs[run_++].length;
  return runEnd_ > at ? std::pair(runs[run_ - 1].looks, runEnd_) : std::pair(Looks{0}, node_->text.size());
}

void PageText::add(Html& html, std::size_t start, std::size_t end) {
  while (start < end) {
    while (link_ < links_.size() && links_[link_].end <= start) ++link_;
    const references::Link* link = link_ < links_.size() ? &links_[link_] : nullptr;
    const bool isLinked = link != nullptr && link->start <= start;
    const std::size_t stop = link == nullptr ? end : std::min(end, isLinked ? link->end : link->start);
    if (isLinked) {
      site_->addAddress(html.markup("<a href=\""), *link->file, link->anchor);
      html.markup("\">");
    }
    addStyled(html, start, stop);
    if (isLinked) html.markup("</a>");
    start = stop;
  }
}

void PageText::addStyled(Html& html, std::size_t start, std::size_t end) {
  const std::vector<style::StyledStretch>& stretches = style_->stretches;
  if (stretches.empty() && nodeBox_.size() == 0) return addWithLooks(html, start, end);
  while (start < end) {
    while (stretch_ < stretches.size() && stretches[stretch_].end <= start) ++stretch_;
    const style::StyledStretch* own = stretch_ < stretches.size() ? &stretches[stretch_] : nullptr;
    const bool isOwn = own != nullptr && own->start <= start;
    const std::size_t stop = own == nullptr ? end : std::min(end, isOwn ? own->end : own->start);
    const Html attribute =
        isOwn ? style::inlineStyle(own->values, style_->values ? *style_->values : style::Values())
              : nodeBox_;
    if (attribute.size() != 0) html.markup("<span").append(attribute).markup(">");
    addWithLooks(html, start, stop);
    if (attribute.size() != 0) html.markup("</span>");
    start = stop;
  }
}

void PageText::addWithLooks(Html& html, std::size_t start, std::size_t end) {
  while (start < end) {
    const auto [looks, runEnd] = looksAt(start);
    const std::size_t stop = std::min(end, runEnd);
    const bool isMarked = (looks & letterLooks) != 0;
    if (isMarked) openLooks(html, looks);
    addCharacters(html, start, stop, looks);
    if (isMarked) closeLooks(html, looks);
    start = stop;
  }
}

// The innermost element has each letter as a class, and those draw the looks.
void PageText::openLooks(Html& html, Looks looks) {
  allLooks_ |= looks;
  bool isOpen = false;
  for (const LookElement& element : lookElements) {
    if ((looks & meant_ & element.looks) != 0)
      html.markup(std::exchange(isOpen, true) ? Markup("><") : Markup("<")).markup(element.name);
  }
  buffer_.clear();
  for (looks &= letterLooks; looks != 0; looks -= std::bit_floor(looks)) {
    if (!buffer_.empty()) buffer_ += ' ';
    buffer_ += static_cast<char>('a' + std::countl_zero(looks));
  }
  html.markup(isOpen ? Markup(" class=\"") : Markup("<span class=\"")).text(buffer_).markup("\">");
}

void PageText::closeLooks(Html& html, Looks looks) const {
  const std::size_t before = html.size();
  for (std::size_t i = lookElements.size(); i-- > 0;) {
    if ((looks & meant_ & lookElements[i].looks) != 0)
      html.markup("</").markup(lookElements[i].name).markup(">");
  }
  if (html.size() == before) html.markup("</span>");
}

void PageText::addPlain(Html& html) {
  run_ = runEnd_ = 0;
  for (std::size_t at = 0; at < node_->text.size();) {
    const auto [looks, runEnd] = looksAt(at);
    addCharacters(html, at, runEnd, looks);
    at = runEnd;
  }
}

std::size_t PageText::lineEnd(std::size_t start) const {
  const std::string_view text = node_->text;
  for (std::size_t at = start; at < text.size(); ++at) {
    if ((text[at] == '\n' || text[at] == '\r') && codeAt(at) < ' ') return at;
  }
  return text.size();
}

char32_t PageText::codeAt(std::size_t at) const {
  if (at >= node_->text.size()) return 0;
  return at < codes_.size() ? codes_[at] : static_cast<unsigned char>(node_->text[at]);
}

void PageText::addCharacters(Html& html, std::size_t start, std::size_t end, Looks looks) {
  const std::string_view bytes = node_->text.substr(start, end - start);
  looks &= symbolLooks;
  if (looks != 0 && !drawsSymbols(model_, node_->comment, node_->format)) looks = 0;
  if (looks == 0 && codes_.empty() && accent_ == 0 && asciiLength(bytes) == bytes.size()) {
    html.text(bytes);
    return;
  }
  buffer_.clear();
  for (std::size_t at = start; at < end; ++at) {
    const char32_t code = codeAt(at);
    const bool isInDocumentFont = code < U' ' && !isCode_ && !symbolFor(code, looks);
    if (code >= U' ' && code <= U'~' && looks == 0 && accent_ == 0) {
      buffer_ += static_cast<char>(code);
    } else if (const char32_t accent = isInDocumentFont ? documentAccent(code, codeAt(at + 1)) : 0) {
      accent_ = accent;
    } else if ((code == 0x01 || code == 0x02) && !symbolFor(code, looks)) {
      // They bracket a placeholder, and few fonts have their pictures.
      buffer_ += code == 0x01 ? "‹" : "›";
    } else if (isInDocumentFont && !documentGlyph(code).empty()) {
      buffer_ += documentGlyph(code);
    } else {
      appendUtf8(buffer_, shownCharacter(code, looks));
      if (accent_ != 0) appendUtf8(buffer_, std::exchange(accent_, 0));
    }
  }
  html.text(buffer_);
}

}  // namespace relicfs::tioga
