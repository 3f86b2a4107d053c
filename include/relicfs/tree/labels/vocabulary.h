// Defines what a format tells the labelling of its tree: where in a name a label goes, and which words it
// has. Holding labels still, finding entries by them and spelling links' targets is not the format's affair.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "relicfs/tree/model/node.h"
#include "relicfs/tree/names/names.h"

namespace relicfs {

// A dash and the first words of a UTF-8 text, in ASCII letters, digits and dashes; empty if it has none.
std::string labelFrom(std::string_view text, std::size_t mostWords = SIZE_MAX);

// Another suffix and text for the values of one type, such as a colour for a number.
class Respelling {
 public:
  virtual ~Respelling() = default;

  virtual std::string_view suffix() const = 0;
  virtual std::string_view plainSuffix() const = 0;
  // Throws Refused unless a plain file can be spelt so.
  virtual void require(std::string_view plain) const = 0;
  // It takes any plain file, since an edit by another way may leave one that require() would refuse.
  virtual std::string show(std::string_view plain) const = 0;
  // The plain file that a saved text means, in place of `old`. Throws Refused.
  virtual std::string parse(std::string_view bytes, std::string_view old) const = 0;
  // Throws Refused if parse() would refuse every text that starts so.
  virtual void screen(std::string_view start) const = 0;
  // As RenderedValue's.
  virtual std::uint64_t edition() const = 0;
};

// Folders, entries and names here are the format's own, without labels. It lasts no longer than its document.
class Vocabulary {
 public:
  virtual ~Vocabulary() = default;

  // Whether any entry of a folder can have a label. The next four are asked only of such folders.
  virtual bool hasLabels(NodeId folder) const = 0;
  // What an entry's label speaks of; none if it has no label. Entries with the same subject have the same
  // label. Only a link's subject may change while its id and its name stay.
  virtual std::optional<NodeId> subjectOf(NodeId /*folder*/, std::string_view /*name*/,
                                          const Node& entry) const {
    return entry.id();
  }
  // From labelFrom(), and perhaps followed by a Respelling's suffix. It is asked once for each subject.
  virtual std::string labelOf(NodeId subject) const = 0;
  // Unless these are overridden, a label stands between a position and one of suffixes().
  virtual std::string withLabel(NodeId folder, std::string_view name, std::string_view label) const;
  // It takes any name, and any label in it.
  virtual std::string withoutLabel(NodeId folder, std::string_view name) const;

  virtual Suffixes suffixes() const { return {}; }
  virtual std::span<const Respelling* const> respellings() const { return {}; }
  // Whether a labelled folder lists an entry that the plain one lists. It must list every folder.
  virtual bool lists(NodeId /*folder*/, std::string_view /*name*/) const { return true; }
  // Whether a folder that is there holds so little that it may be made again, under another label.
  virtual bool isVacant(NodeId /*entry*/) const { return false; }
};

using VocabularyPtr = std::shared_ptr<const Vocabulary>;

}  // namespace relicfs
