// Changes single values and elements of a tagged text, and leaves every other byte alone.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <vector>

#include "relicfs/tree/text/text.h"
#include "tagged.h"

namespace relicfs::xpat {

// Collects changes to a tagged text.
class Splicer {
 public:
  using Element = Tagged::Element;

  explicit Splicer(const Tagged& tagged) : tagged_(tagged) {}

  // Gives `parent`'s child a new content. One that is not there is added after `previous`, or else last.
  void setContent(const Element* parent, std::string_view tag, const std::string& content,
                  const Element* previous = nullptr) {
    if (const Element* child = tagged_.first(parent, tag))
      return splices_.push_back({child->contentStart, child->contentEnd, content});
    const std::size_t at = previous != nullptr ? previous->end : endOfContent(*parent);
    splices_.push_back({at, at, fmt::format("<{0}>{1}</{0}>", tag, content)});
  }

  // The same for a number, which keeps the white space around it.
  void setNumber(const Element* parent, std::string_view tag, const std::string& digits) {
    const std::string_view old = trim(tagged_.content(tagged_.first(parent, tag)));
    if (old.empty()) return setContent(parent, tag, digits);
    const std::size_t at = old.data() - tagged_.bytes().data();
    splices_.push_back({at, at + old.size(), digits});
  }

  // Takes out an element and the white space before it.
  void remove(const Element& element) { splices_.push_back({beforeSpace(element.open), element.end, {}}); }

  // Adds lines after `previous`, or else last in `parent`, with the line ends that the text has.
  void addLines(const Element& parent, const Element* previous, std::string_view lines) {
    const bool withReturns = tagged_.bytes().find("\r\n") != std::string_view::npos;
    const std::size_t at = previous != nullptr ? previous->end : endOfContent(parent);
    std::string text;
    for (const char c : lines) {
      if (c == '\n' && withReturns) text += '\r';
      text += c;
    }
    splices_.push_back({at, at, std::move(text)});
  }

  std::string result() {
    std::ranges::stable_sort(splices_, {},
                             [](const Splice& splice) { return std::pair(splice.start, splice.end); });
    std::string bytes;
    std::size_t done = 0;
    for (const Splice& splice : splices_) {
      bytes.append(tagged_.bytes().substr(done, splice.start - done)).append(splice.text);
      done = splice.end;
    }
    return bytes += tagged_.bytes().substr(done);
  }

 private:
  struct Splice {
    std::size_t start;
    std::size_t end;
    std::string text;
  };

  std::size_t beforeSpace(std::size_t at) const {
    return tagged_.bytes().substr(0, at).find_last_not_of(" \t\r\n") + 1;
  }
  std::size_t endOfContent(const Element& element) const { return beforeSpace(element.contentEnd); }

  const Tagged& tagged_;
  std::vector<Splice> splices_;
};

}  // namespace relicfs::xpat
