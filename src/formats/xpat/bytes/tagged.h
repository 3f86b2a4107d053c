// Parses the tagged text of dictionaries and file maps, and knows its escapes.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "relicfs/store/blob.h"

namespace relicfs::xpat {

// The tagged text of dictionaries and file maps. It resembles XML, but has no attributes and other escapes.
class Tagged {
 public:
  // An element, as offsets into the bytes.
  struct Element {
    std::uint32_t open = 0;
    std::uint32_t contentStart = 0;
    std::uint32_t contentEnd = 0;
    std::uint32_t end = 0;
    // The index of the first element after this one and all that it holds.
    std::uint32_t next = 0;
  };

  // Throws Damaged.
  explicit Tagged(BlobPtr file);

  std::string_view bytes() const { return bytes_; }
  std::size_t memory() const { return bytes_.size() + elements_.size() * sizeof(Element); }

  // The nameless element around everything.
  const Element* top() const { return elements_.data(); }
  // The elements at a path of tags, such as `Text/Files/File`; none if `from` is null.
  std::vector<const Element*> all(const Element* from, std::string_view path) const;
  // The first of those, or null.
  const Element* first(const Element* from, std::string_view path) const;
  // The elements with that tag, at any depth.
  std::vector<const Element*> anywhere(std::string_view tag) const;

  // What stands between an element's tags; empty for null.
  std::string_view content(const Element* element) const;
  // The content as XPAT takes a name or a path, in which it expands none of its own escapes.
  std::string literal(const Element* element) const;
  // The content with its escapes expanded.
  std::string value(const Element* element) const;
  // The content as a decimal number, if it is one.
  std::optional<std::uint64_t> number(const Element* element) const;
  // The content that has this value.
  std::string escape(std::string_view value) const;
  // The content that has this literal, which must be fit for that.
  std::string spellLiteral(std::string_view literal) const;
  // The line, from 1, in which an element starts.
  std::size_t lineOf(const Element& element) const;

 private:
  std::string_view tagOf(const Element& element) const;
  void parse();

  BlobPtr file_;
  std::string_view bytes_;
  // Whether it starts with an XML declaration, and so has XML's escapes on top of its own.
  bool isXml_ = false;
  std::vector<Element> elements_;
};

// Why a name or a path cannot stand in a dictionary; empty if it can.
std::string literalFault(std::string_view literal);

// Whether the first tag of a file that starts like this is `<DB>`.
bool startsDictionary(std::string_view start);

}  // namespace relicfs::xpat
