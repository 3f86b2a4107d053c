#include "labelled_names.h"

#include "relicfs/tree/model/limits.h"

namespace relicfs {

const Respelling* respellingOf(const Vocabulary& vocabulary, std::string_view name) {
  for (const Respelling* respelling : vocabulary.respellings()) {
    if (name.ends_with(respelling->suffix())) return respelling;
  }
  return nullptr;
}

std::string withPlainSuffix(std::string_view name, const Respelling* respelling) {
  if (respelling == nullptr) return std::string(name);
  return std::string(name.substr(0, name.size() - respelling->suffix().size())) += respelling->plainSuffix();
}

std::string LabelledNames::plainOf(NodeId folder, std::string_view name) const {
  const Respelling* respelling = respellingOf(*vocabulary_, name);
  return respelling == nullptr ? vocabulary_->withoutLabel(folder, name)
                               : vocabulary_->withoutLabel(folder, withPlainSuffix(name, respelling));
}

std::string LabelledNames::labelled(const Folder& folder, std::string_view plain, NodeId subject) {
  const HeldTexts::Key key = HeldTexts::keyOf(subject);
  if (!labels_.find(key)) labels_.hold(key, vocabulary_->labelOf(subject));
  std::string_view label = labels_.find(key).value_or("");
  const Respelling* respelling = respellingOf(*vocabulary_, label);
  if (respelling != nullptr) label.remove_suffix(respelling->suffix().size());
  const NodeId id = folder.id();
  std::string name = vocabulary_->withLabel(id, plain, label);
  if (respelling != nullptr && name.ends_with(respelling->plainSuffix()))
    name.replace(name.size() - respelling->plainSuffix().size(), std::string::npos, respelling->suffix());
  // A name that would not lead back to this entry goes without its label.
  const bool leadsBack =
      name != plain && name.size() <= limits::nameLength && plainOf(id, name) == plain && !folder.find(name);
  return leadsBack ? name : std::string(plain);
}

std::string LabelledNames::nameOf(const Folder& folder, std::string_view plain, const Node& entry) {
  const HeldTexts::Key key = HeldTexts::keyOf(entry.id(), plain);
  if (const auto held = names_.find(key)) return std::string(*held);
  const HeldTexts::Key place = promised_.empty() ? 0 : HeldTexts::keyOf(folder.id(), plain);
  if (std::string name(promised_.find(place).value_or("")); !name.empty()) {
    promised_.hold(place, "");
    names_.hold(key, name);
    return name;
  }
  const std::optional<NodeId> subject = vocabulary_->subjectOf(folder.id(), plain, entry);
  if (!subject) return std::string(plain);
  std::string name = labelled(folder, plain, *subject);
  if (entry.kind() == Kind::link) names_.hold(key, name);
  return name;
}

LabelledNames::Meaning LabelledNames::meaningOf(const Folder& folder, std::string_view name) {
  Meaning meaning{.plain = plainOf(folder.id(), name), .respelling = respellingOf(*vocabulary_, name)};
  meaning.entry = folder.find(meaning.plain);
  meaning.isExact = meaning.entry && nameOf(folder, meaning.plain, *meaning.entry) == name;
  if (meaning.isExact || meaning.plain == name) return meaning;
  // A plain name may look as if it had a label.
  NodePtr entry = folder.find(name);
  return entry && nameOf(folder, name, *entry) == name ? Meaning{std::string(name), std::move(entry), true}
                                                       : meaning;
}

void LabelledNames::give(NodeId entry, std::string_view plain, std::string_view name) {
  names_.hold(HeldTexts::keyOf(entry, plain), name);
}

void LabelledNames::promise(NodeId folder, std::string_view plain, std::string_view name) {
  promised_.hold(HeldTexts::keyOf(folder, plain), name);
}

}  // namespace relicfs
