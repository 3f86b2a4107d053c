#include "vocabulary.h"

#include <algorithm>
#include <array>
#include <tuple>

#include "../structure.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::xpat {
namespace {

// What an entity such as `eacute` or `amp` comes to in a label.
std::string_view lettersOfEntity(std::string_view name) {
  constexpr std::array accents{"acute", "grave", "circ", "uml", "tilde", "cedil", "ring", "slash"};
  if (name == "szlig") return "ss";
  if (name.size() == 5 && name.ends_with("lig")) return name.substr(0, 2);
  if (name == "apos" || name == "rsquo") return "";
  return std::ranges::count(accents, name.substr(1)) != 0 ? name.substr(0, 1) : " ";
}

// The name of the entity that a text starts with, if it does. XPAT's own manual ends some with a full stop.
std::string_view entityAt(std::string_view text) {
  constexpr std::size_t longest = 10;
  const std::size_t end =
      text.starts_with('&') ? text.substr(0, longest).find_first_of(";. ") : std::string_view::npos;
  if (end == std::string_view::npos) return {};
  const std::string_view name = text.substr(1, end - 1);
  return text[end] == ';' || name == "lt" || name == "gt" || name == "amp" ? name : std::string_view();
}

// The start of a region, with a space for each tag.
std::string withoutMarkup(std::string_view text) {
  std::string words;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char next = at + 1 < text.size() ? text[at + 1] : '/';
    if (text[at] == '<' && (isAsciiLetter(next) || next == '/' || next == '!' || next == '?')) {
      at = std::min(text.find('>', at), text.size());
      if (!words.ends_with(' ')) words += ' ';
    } else if (const std::string_view entity = entityAt(text.substr(at)); !entity.empty()) {
      words += lettersOfEntity(entity);
      at += entity.size() + 1;
    } else if (static_cast<unsigned char>(text[at]) > ' ') {
      words += text[at];
    } else if (!words.ends_with(' ')) {
      words += ' ';
    }
  }
  return words;
}

class RegionVocabulary final : public Vocabulary {
 public:
  explicit RegionVocabulary(Database& database) : database_(database) {}

  bool hasLabels(NodeId folder) const override { return has(folder, Role::set) || isNest(folder); }

  // A subject is a region's set, its slot, and the origin of the set's numbering.
  std::optional<NodeId> subjectOf(NodeId folder, std::string_view name, const Node& entry) const override {
    const auto subject = [this](SetIndex set, Slot slot) {
      return NodeId{set, slot, database_.sets[set].members->origin};
    };
    if (has(entry.id(), Role::region)) {
      const auto set = static_cast<SetIndex>(folder.index);
      return subject(set, database_.sets[set].members->find(name).value());
    }
    const auto structure = has(entry.id(), Role::nest) ? structureOf(entry.id()) : nullptr;
    if (!structure) return std::nullopt;
    return std::apply(subject, structure->regionAt(Structure::indexIn(entry.id())));
  }

  // Most regions have their words near the start, but some have a long header of tags.
  std::string labelOf(NodeId subject) const override {
    constexpr std::size_t mostWords = 3;
    constexpr std::size_t enoughForThem = 40;
    const Span span = database_.sets[subject.role].members->spans.at(subject.owner);
    const auto [start, end] = database_.text->partOf(span);
    std::string words;
    for (const std::uint64_t length : {128, 4096}) {
      const std::string stored = database_.text->read(start, std::min(end, start + length));
      words = withoutMarkup(asUtf8(end - start > length ? wholeCharacters(stored) : stored));
      if (end - start <= length || words.size() >= enoughForThem) break;
    }
    return labelFrom(words, mostWords);
  }

  std::string withLabel(NodeId folder, std::string_view name, std::string_view label) const override {
    return isNest(folder) ? std::string(name) += label : Vocabulary::withLabel(folder, name, label);
  }

  // In `structure/` a label follows the name of a set, which may itself have dashes.
  std::string withoutLabel(NodeId folder, std::string_view name) const override {
    if (!isNest(folder)) return Vocabulary::withoutLabel(folder, name);
    const auto structure = splitPosition(name) ? structureOf(folder) : nullptr;
    if (!structure) return std::string(name);
    for (std::size_t end = name.find('-'); end != std::string_view::npos;) {
      end = name.find('-', end + 1);
      if (structure->findChild(Structure::indexIn(folder), name.substr(0, end)))
        return std::string(name.substr(0, end));
    }
    return std::string(name);
  }

  Suffixes suffixes() const override { return {&regionSuffix, 1}; }

 private:
  static bool has(NodeId id, Role role) { return id.role == static_cast<std::uint32_t>(role); }
  static bool isNest(NodeId id) { return has(id, Role::nest) || has(id, Role::structure); }

  // Null for a folder of a nesting that an edit has replaced.
  std::shared_ptr<const Structure> structureOf(NodeId folder) const {
    auto structure = database_.structure();
    return has(folder, Role::structure) || structure->owns(folder) ? structure : nullptr;
  }

  Database& database_;
};

}  // namespace

VocabularyPtr makeVocabulary(Database& database) { return std::make_shared<RegionVocabulary>(database); }

}  // namespace relicfs::xpat
