// Gives a node new content, reports which of its files show differently, and makes the Undo for that.
#include "../nodes/nodes.h"
#include "../spelling.h"

#include "relicfs/store/bytes.h"

namespace relicfs::tioga {
namespace {

const Property* withSerial(const Paragraph& paragraph, std::uint32_t serial) {
  const auto found = std::ranges::find(paragraph.properties, serial, &Property::serial);
  return found == paragraph.properties.end() ? nullptr : &*found;
}

void reportProperties(Index index, const Paragraph& from, const Paragraph& to, Changes& changes) {
  for (const Property& property : from.properties) {
    const Property* other = withSerial(to, property.serial);
    if (other != nullptr && other->value == property.value && other->fileName == property.fileName) continue;
    const bool isSets = property.name == charSetsName;
    changes.add(isSets ? nodeId(Role::text, index) : nodeId(Role::property, index, property.serial));
    if (isSets) changes.add(nodeId(Role::outline));
    if (!isSets && (other == nullptr || other->fileName != property.fileName))
      changes.add(nodeId(Role::props, index));
  }
}

void reportDifference(Index index, const Paragraph& old, const Paragraph& now, Changes& changes) {
  const std::size_t reported = changes.nodes.size();
  if (old.text != now.text) {
    changes.add(nodeId(Role::text, index));
    changes.add(nodeId(Role::outline));
  }
  if (old.format != now.format) changes.add(nodeId(Role::format, index));
  if (old.runs != now.runs) changes.add(nodeId(Role::looks, index));
  if (old.format.empty() != now.format.empty() || old.comment != now.comment ||
      old.hasLooks() != now.hasLooks() || old.showsProps() != now.showsProps()) {
    changes.add(nodeId(Role::folder, index));
  }
  reportProperties(index, old, now, changes);
  reportProperties(index, now, old, changes);
  if (changes.nodes.size() != reported) reportTextAndPage(changes);
}

std::uint64_t hashOfStyledText(Index index, std::string_view text, const std::vector<Run>& runs) {
  return fingerprintOf(std::to_string(index) + ':' + showLooks(runs) + ':' += text);
}

}  // namespace

bool stoodTogether(Model& model, Index index, std::string_view text, const std::vector<Run>& runs) {
  return model.memories().styledTexts.contains(hashOfStyledText(index, text, runs));
}

Undo replaceParagraph(Model& model, Index index, Paragraph paragraph, Changes& changes) {
  Paragraph old = model.copyOf(index);
  if (old.hasLooks()) model.memories().styledTexts.insert(hashOfStyledText(index, old.text, old.runs));
  const Model::Stamp before = model.stamp(index);
  const Model::Stamp documentBefore = model.stamp();
  reportDifference(index, old, paragraph, changes);
  model.set(index, std::move(paragraph));
  return
      [&model, index, before, documentBefore, after = model.stamp(), old = std::move(old)](Changes& undone) {
        if (model.stamp(index) != after) return false;
        const bool wasLast = model.stamp() == after;
        replaceParagraph(model, index, old, undone);
        model.restamp(index, before);
        if (wasLast) model.restamp(documentBefore);
        return true;
      };
}

}  // namespace relicfs::tioga
