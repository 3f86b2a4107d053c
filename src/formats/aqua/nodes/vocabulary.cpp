#include "vocabulary.h"

#include <deque>

#include "node_ids.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::aqua {
namespace {

class ItemVocabulary final : public Vocabulary {
 public:
  explicit ItemVocabulary(const Model& model) : model_(model) {}

  Suffixes suffixes() const override { return aqua::suffixes(); }
  bool hasLabels(NodeId folder) const override {
    return !hasKeys(model_.type(static_cast<Ref>(folder.index)));
  }

  std::optional<NodeId> subjectOf(NodeId /*folder*/, std::string_view name,
                                  const Node& entry) const override {
    const std::optional<Type> type = Label(name).type;
    if (name == listNameName || (type && !isFolder(*type) && !isWords(*type))) return std::nullopt;
    auto thing = static_cast<Ref>(entry.id().index);
    if (entry.kind() == Kind::link) thing = model_.entryAt(thing).value_or(Entry()).thing;
    return thing == none ? std::nullopt : std::optional(nodeId(Role::value, thing));
  }

  // The nearest words win. An item that has none near its top is not searched to its end.
  std::string labelOf(NodeId subject) const override {
    constexpr std::size_t mostThings = 64;
    std::deque<Ref> things{static_cast<Ref>(subject.index)};
    for (std::size_t next = 0; next < things.size(); ++next) {
      const Ref thing = things[next];
      if (std::string label = labelOfName(thing); !label.empty()) return label;
      if (!isFolder(model_.type(thing)) || things.size() >= mostThings) continue;
      const auto table = model_.table(thing);
      if (table->size() > mostToSearch) continue;
      table->forEach([&](const Entry& entry) {
        if (!entry.isHidden && things.size() < mostThings && mayHaveWords(entry))
          things.push_back(entry.thing);
      });
    }
    return {};
  }

 private:
  static constexpr std::size_t mostToSearch = 10'000;

  static bool isWords(Type type) { return type == Type::atom || type == Type::text; }

  static bool mayHaveWords(const Entry& entry) {
    const std::optional<Type> type = Label(entry.name).type;
    return !type || isFolder(*type) || isWords(*type);
  }

  std::string labelOfText(Ref thing) const {
    constexpr std::size_t enough = 400;
    const Content content = model_.content(thing);
    if (!isWords(content.type) && !content.named) return {};
    return labelFrom(asUtf8(content.bytes.size() > enough ? wholeCharacters(content.bytes.substr(0, enough))
                                                          : content.bytes));
  }

  // From a text itself, a list's name, or a dictionary's slot that is called so.
  std::string labelOfName(Ref thing) const {
    const auto slots = model_.slots(thing);
    if (!slots) return labelOfText(thing);
    for (const std::string_view key : {"name", "_name", "title"}) {
      const Entry* slot = slots->withStem(key);
      if (std::string label = slot != nullptr ? labelOfText(slot->thing) : ""; !label.empty()) return label;
    }
    return {};
  }

  const Model& model_;
};

}  // namespace

VocabularyPtr makeVocabulary(const Model& model) { return std::make_shared<ItemVocabulary>(model); }

}  // namespace relicfs::aqua
