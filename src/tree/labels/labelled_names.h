// Converts between the plain names of a document's entries and the names that they have with labels. An entry
// has one labelled name, which holds for as long as its id and its plain name do.
#pragma once

#include "held_texts.h"
#include "relicfs/tree/labels/vocabulary.h"

namespace relicfs {

// The respelling whose suffix a name has, or null.
const Respelling* respellingOf(const Vocabulary& vocabulary, std::string_view name);
// A name with that respelling's plain suffix in place of its own.
std::string withPlainSuffix(std::string_view name, const Respelling* respelling);

// Every folder and node here is the format's own.
class LabelledNames {
 public:
  // What a labelled name stands for.
  struct Meaning {
    std::string plain;
    // The entry with that plain name, if there is one.
    NodePtr entry;
    // Whether that entry is called so, and not by another label.
    bool isExact = false;
    const Respelling* respelling = nullptr;
  };

  explicit LabelledNames(VocabularyPtr vocabulary) : vocabulary_(std::move(vocabulary)) {}

  bool hasLabels(const Folder& folder) const { return vocabulary_ && vocabulary_->hasLabels(folder.id()); }
  bool lists(NodeId folder, std::string_view plain) const {
    return !vocabulary_ || vocabulary_->lists(folder, plain);
  }
  bool isVacant(const Node& entry) const { return vocabulary_ && vocabulary_->isVacant(entry.id()); }

  // These take a folder that has labels.
  std::string nameOf(const Folder& folder, std::string_view plain, const Node& entry);
  Meaning meaningOf(const Folder& folder, std::string_view name);
  // From now on an entry is called as the user has called it.
  void give(NodeId entry, std::string_view plain, std::string_view name);
  // The same for an entry that a copy has named, and that may come into being later.
  void promise(NodeId folder, std::string_view plain, std::string_view name);

  std::size_t memory() const { return labels_.memory() + names_.memory() + promised_.memory(); }

 private:
  std::string plainOf(NodeId folder, std::string_view name) const;
  std::string labelled(const Folder& folder, std::string_view plain, NodeId subject);

  VocabularyPtr vocabulary_;
  // By subject.
  HeldTexts labels_;
  // By entry and plain name: those that the user gave, and those of links, which may be pointed elsewhere.
  HeldTexts names_;
  // By folder and plain name. One that has been kept is empty.
  HeldTexts promised_;
};

}  // namespace relicfs
