// Checks a container or bare text, and notes where each node is in it.
#pragma once

#include <vector>

#include "../paragraph.h"
#include "relicfs/store/blob.h"

namespace relicfs::tioga {

// A node's number. Those of a file count in its order, from the root's 0.
using Index = std::uint32_t;

// A file that has been checked, with sixteen bytes a node to find its parts again.
struct Parsed {
  struct Record {
    // Of its start opcode; 0 in bare text, which has none.
    std::uint32_t start = 0;
    std::uint32_t textStart = 0;
    std::uint32_t textLength = 0;
    std::uint16_t depth = 0;
    // The bytes of its opcodes, if they are few, give every value by number and are as the writer would put
    // them. Otherwise 0.
    std::uint8_t plainSize = 0;
    bool comment : 1 = false;
    bool hasCharSets : 1 = false;
    // Whether some of its text is in the Math or the Greek font.
    bool hasSymbols : 1 = false;
  };

  struct Tables {
    std::vector<std::string_view> formats{""};
    std::vector<std::string_view> names{"", "Prefix", "Postfix"};
    std::vector<Looks> looks{0};
  };

  std::string_view text(Index index) const {
    return bytes.substr(records[index].textStart, records[index].textLength);
  }
  // Fills `into`, whose vectors are used again.
  void decode(Index index, ParagraphView& into) const;

  BlobPtr source;
  std::string_view bytes;
  bool bare = false;
  std::size_t controlEnd = 0;
  std::vector<Record> records;
  Tables tables;
  std::vector<std::string> oddities;
};

// Reads a container, or anything else as bare text. Throws Damaged.
Parsed read(const BlobPtr& source);

// The byte that ends lines in a document with this root.
template <typename Bytes>
char delimiterOf(const BasicParagraph<Bytes>& root) {
  const Bytes* value = root.property(delimiterName);
  return value == nullptr || value->empty() ? '\r' : value->front();
}

}  // namespace relicfs::tioga
