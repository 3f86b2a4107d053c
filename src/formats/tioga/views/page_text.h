// Sets the characters of a node in a page, with their looks, colours and links.
#pragma once

#include "../bytes/xccs.h"
#include "../references/links.h"
#include "../style/cascade.h"

namespace relicfs::tioga {

class PageText {
 public:
  struct Setting {
    // Whether it is in the code font, which has no dashes and accents among its control codes.
    bool isCode = false;
    // Whether it stands in `code` or in `em` already.
    bool isInCode = false;
    bool isInEmphasis = false;
  };

  // `site` is null outside a site.
  PageText(const Model& model, references::Links* site) : model_(model), site_(site) {}

  // Goes on to a later node, which must last until the next. `place` counts nodes from the root's 0.
  void start(const ParagraphView& node, const style::NodeStyle& style, std::size_t place, Setting setting);
  // Each call must be for later characters than the one before.
  void add(Html& html, std::size_t start, std::size_t end);
  // Spaces, tabs and line ends, without markup.
  void addBlanks(Html& html, std::size_t start, std::size_t end) { addCharacters(html, start, end, 0); }
  // The whole text without markup. Nothing more of the node can be added afterwards.
  void addPlain(Html& html);
  // Where the line that has that character ends.
  std::size_t lineEnd(std::size_t start) const;

  // Those of all the nodes so far.
  Looks allLooks() const { return allLooks_; }

 private:
  // With the end of their run.
  std::pair<Looks, std::size_t> looksAt(std::size_t at);
  char32_t codeAt(std::size_t at) const;
  void addStyled(Html& html, std::size_t start, std::size_t end);
  void addWithLooks(Html& html, std::size_t start, std::size_t end);
  void openLooks(Html& html, Looks looks);
  void closeLooks(Html& html, Looks looks) const;
  void addCharacters(Html& html, std::size_t start, std::size_t end, Looks looks);

  const Model& model_;
  references::Links* site_;
  Looks allLooks_ = 0;
  std::string buffer_;

  const ParagraphView* node_ = nullptr;
  const style::NodeStyle* style_ = nullptr;
  bool isCode_ = false;
  // The looks that get an element of their own.
  Looks meant_ = 0;
  // It has codes only if some lie outside set 0.
  Codes codes_;
  std::vector<references::Link> links_;
  // The attribute that draws the node's own box or background.
  Html nodeBox_;

  // How far the node has been set.
  std::size_t run_ = 0;
  std::size_t runEnd_ = 0;
  std::size_t stretch_ = 0;
  std::size_t link_ = 0;
  // An accent that waits for its letter.
  char32_t accent_ = 0;
};

}  // namespace relicfs::tioga
