#include "vocabulary.h"

#include <array>

#include "nodes.h"
#include "relicfs/store/bytes.h"
#include "respellings.h"
#include "spelling.h"
#include "views/meanings.h"
#include "views/word_list.h"

namespace relicfs::golded {
namespace {

// A label stands right after the id, and so before the hint from an object's name.
class ObjectVocabulary final : public Vocabulary {
 public:
  explicit ObjectVocabulary(Model& model) : model_(model), words_(model), colour_(model) {}

  bool hasLabels(NodeId /*folder*/) const override { return true; }
  std::span<const Respelling* const> respellings() const override { return respellings_; }

  // An object that gets another id or type gets another name, and with that another label.
  std::optional<NodeId> subjectOf(NodeId /*folder*/, std::string_view name,
                                  const Node& entry) const override {
    if (!parseLabel(name) && !parseValueFileName(name)) return std::nullopt;
    NodeId subject = entry.id();
    const ObjectView object = model_.object(static_cast<Index>(subject.index));
    subject.owner = object.id | static_cast<std::uint32_t>(object.type) << typeShift;
    return subject;
  }

  std::string labelOf(NodeId subject) const override {
    const ObjectView object = model_.object(static_cast<Index>(subject.index));
    std::string label = meaningAfter(object.id);
    if (subject.role == static_cast<std::uint32_t>(Role::folder)) return label;
    if (object.type == Type::number && isColour(object.id) &&
        loadNumber(object.value) <= ColourSpelling::white)
      return label += colour_.suffix();
    const auto list = object.type == Type::data ? readWordList(object.value) : std::nullopt;
    return list && (!list->words.empty() || holdsWords(object.id)) ? label += words_.suffix() : label;
  }

  std::string withLabel(NodeId /*folder*/, std::string_view name, std::string_view label) const override {
    const auto parsed = parseLabel(name);
    return parsed ? std::string(name).insert(endOfId(name, *parsed), label) : std::string(name);
  }

  std::string withoutLabel(NodeId /*folder*/, std::string_view name) const override {
    std::string plain(name);
    const auto parsed = parseLabel(name);
    if (!parsed) return plain;
    const std::size_t start = endOfId(name, *parsed);
    if (parsed->type != Type::list) return plain.erase(start, name.rfind('.') - start);
    const std::string label = meaningAfter(parseDigits<std::uint16_t>(parsed->digits).value_or(0));
    const std::string_view rest = name.substr(start);
    const bool hasLabel = rest.starts_with(label) && (rest == label || rest[label.size()] == '-');
    return hasLabel ? plain.erase(start, label.size()) : plain;
  }

 private:
  static std::size_t endOfId(std::string_view name, const Label& parsed) {
    return parsed.digits.data() + parsed.digits.size() - name.data();
  }

  static std::string meaningAfter(std::uint16_t id) {
    const std::string_view meaning = meaningOf(id);
    return meaning.empty() ? std::string() : std::string("-") += meaning;
  }

  const Model& model_;
  WordsSpelling words_;
  ColourSpelling colour_;
  std::array<const Respelling*, 2> respellings_{&words_, &colour_};
};

}  // namespace

VocabularyPtr makeVocabulary(Model& model) { return std::make_shared<ObjectVocabulary>(model); }

}  // namespace relicfs::golded
