#include "page.h"

#include <array>
#include <bit>

#include "../bytes/fonts.h"
#include "../nodes/nodes.h"
#include "../styles.h"
#include "embedded/document_css.h"
#include "embedded/document_js.h"
#include "lines.h"
#include "page_style.h"
#include "relicfs/tree/page/page.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga {
namespace {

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

class Typesetter {
 public:
  Typesetter(const Model& model, std::string_view name)
      : model_(model),
        page_{.name = name, .style = embedded::document_css, .script = embedded::document_js, .folds = true} {
  }

  std::string run() {
    nodes_.reserve(2 * model_.parsed().bytes.size() + 32 * model_.parsed().records.size());
    model_.walk([&](Index index, std::size_t depth, bool hasChildren) {
      if (depth != 0) addNode(index, depth, hasChildren);
    });
    closeBranches(0);
    if (hasComments_)
      page_.controls.markup("<label><input type=\"checkbox\" id=\"comments\" checked> Comments</label>\n");
    if ((allLooks_ & lookOf('h')) != 0)
      page_.controls.markup("<label><input type=\"checkbox\" id=\"hidden\"> Hidden text</label>\n");
    Html& lead = page_.lead;
    if (contents_.size() != 0) {
      lead.markup("<nav><details open><summary>Contents</summary><ol>\n").append(contents_);
      lead.markup("</ol></details></nav>\n");
    }
    lead.markup(codeBytes_ > 4 * proseBytes_ ? Markup("<main class=\"source\">\n") : Markup("<main>\n"));
    nodes_.markup("</main>");
    return framePage(page_);
  }

 private:
  using Sort = PageStyle::Sort;

  void closeBranches(std::size_t left) {
    for (; openBranches_ > left; --openBranches_) nodes_.markup("</details>");
  }

  // Makes `anchor_` that of the next node at that depth.
  void advance(std::size_t depth) {
    places_.resize(depth, {0, anchor_.size()});
    auto& [position, start] = places_.back();
    anchor_.resize(start);
    if (depth > 1) anchor_ += '.';
    anchor_ += std::to_string(++position);
  }

  void addNode(Index index, std::size_t depth, bool hasChildren) {
    static constexpr std::array<Markup, 6> headings{"h1", "h2", "h3", "h4", "h5", "h6"};
    closeBranches(depth - 1);
    advance(depth);
    model_.view(index, node_);
    const PageStyle style = pageStyleOf(node_, depth, model_.isProgram());
    isCode_ = style.sort == Sort::code;
    (isCode_ ? codeBytes_ : proseBytes_) += node_.text.size();
    hasComments_ = hasComments_ || node_.comment;
    const std::string_view* artwork = node_.property("Artwork");
    const bool isTitled = style.sort == Sort::heading || style.sort == Sort::title;
    const bool isHeading = isTitled && artwork == nullptr && !trim(node_.text).empty();
    const bool isPlain = !isHeading && artwork == nullptr;
    const Markup element = isHeading ? headings.at(style.level) : isPlain ? Markup("p") : Markup("figure");

    if (hasChildren) {
      nodes_.markup(isTitled ? Markup("<details open class=\"section\">") : Markup("<details open>"));
      ++openBranches_;
    }
    nodes_.markup("<").markup(hasChildren ? Markup("summary") : element);
    nodes_.markup(" id=\"").text(anchor_).markup("\" class=\"").markup(style.className);
    if (node_.comment) nodes_.markup(" comment");
    // A hanging indent would shift every line but the first.
    if (isCode_ && hasSeveralLines()) nodes_.markup(" lines");
    nodes_.markup("\"");
    if (hasChildren && !isPlain) nodes_.markup("><").markup(element);
    if (artwork != nullptr) nodes_.markup(" aria-label=\"Figure: ").text(fromLatin1(*artwork)).markup("\"");
    nodes_.markup(">");
    addText(nodes_, true);
    if (!hasChildren || !isPlain) nodes_.markup("</").markup(element).markup(">");
    nodes_.markup(hasChildren ? Markup("</summary>\n") : Markup("\n"));
    if (isHeading && style.sort == Sort::heading) addToContents(style.level);
  }

  bool hasSeveralLines() const {
    return node_.text.find('\n') != std::string_view::npos || node_.text.find('\r') != std::string_view::npos;
  }

  void addToContents(std::size_t level) {
    // Some authors wrote whole paragraphs as headings. Such an entry gets one line.
    constexpr std::size_t longestHeading = 90;
    contents_.markup("<li class=\"").markup(node_.comment ? Markup("comment") : Markup(""));
    if (node_.text.size() > longestHeading) contents_.markup(" long");
    contents_.markup("\" style=\"--level:").number(static_cast<std::int64_t>(level));
    contents_.markup("\"><a href=\"#").text(anchor_).markup("\">");
    addText(contents_, false);
    contents_.markup("</a></li>\n");
  }

  void addText(Html& html, bool withLooks) {
    codes_.clear();
    if (node_.property(charSetsName) != nullptr) codes_ = codesOf(node_);
    std::size_t at = 0;
    for (const Run& run : node_.runs) {
      const std::size_t end = std::min<std::size_t>(at + run.length, node_.text.size());
      const bool isMarked = withLooks && (run.looks & letterLooks) != 0;
      if (isMarked) openLooks(html, run.looks);
      addCharacters(html, at, end, run.looks);
      if (isMarked) html.markup("</span>");
      at = end;
    }
    if (at < node_.text.size()) addCharacters(html, at, node_.text.size(), 0);
  }

  // Each letter is a class.
  void openLooks(Html& html, Looks looks) {
    allLooks_ |= looks;
    buffer_.clear();
    for (looks &= letterLooks; looks != 0; looks -= std::bit_floor(looks)) {
      if (!buffer_.empty()) buffer_ += ' ';
      buffer_ += static_cast<char>('a' + std::countl_zero(looks));
    }
    html.markup("<span class=\"").text(buffer_).markup("\">");
  }

  char32_t codeAt(std::size_t at) const {
    if (at >= node_.text.size()) return 0;
    return at < codes_.size() ? codes_[at] : static_cast<unsigned char>(node_.text[at]);
  }

  void addCharacters(Html& html, std::size_t start, std::size_t end, Looks looks) {
    const std::string_view bytes = node_.text.substr(start, end - start);
    looks &= symbolLooks;
    if (looks != 0 && !drawsSymbols(model_, node_.comment, node_.format)) looks = 0;
    if (looks == 0 && codes_.empty() && accent_ == 0 && asciiLength(bytes) == bytes.size()) {
      html.text(bytes);
      return;
    }
    buffer_.clear();
    for (std::size_t at = start; at < end; ++at) {
      const char32_t code = codeAt(at);
      const bool isInDocumentFont = code < U' ' && !isCode_ && !symbolFor(code, looks);
      if (const char32_t accent = isInDocumentFont ? documentAccent(code, codeAt(at + 1)) : 0) {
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

  static constexpr Looks letterLooks = ~(lookOf('z') - 1);

  const Model& model_;
  Page page_;
  Html& nodes_ = page_.body;
  Html contents_;
  std::size_t openBranches_ = 0;
  // The node's positions, as in `13.2.1`; and for each of them its number, and where it starts there.
  std::string anchor_;
  std::vector<std::pair<std::size_t, std::size_t>> places_;

  // The node that is being set. It has codes only if some lie outside set 0.
  ParagraphView node_;
  Codes codes_;
  bool isCode_ = false;
  // An accent that waits for its letter.
  char32_t accent_ = 0;
  std::string buffer_;

  // What the document has had so far. One that is nearly all code gets longer lines.
  bool hasComments_ = false;
  Looks allLooks_ = 0;
  std::size_t codeBytes_ = 0;
  std::size_t proseBytes_ = 0;
};

}  // namespace

ValuePtr makePage(const Model& model, std::string name) {
  return makePageFile(
      nodeId(Role::page), [&model] { return model.stamp(); },
      [&model, name = std::move(name)] { return Typesetter(model, name).run(); });
}

}  // namespace relicfs::tioga
