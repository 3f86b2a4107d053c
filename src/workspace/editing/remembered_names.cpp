#include "remembered_names.h"

#include "../documents/open_document.h"
#include "relicfs/tree/model/error.h"

namespace relicfs {

RememberedNames::Memory& RememberedNames::memoryOf(const Spot& spot) {
  return memories_.try_emplace(spot.document, *spot.document).first->second;
}

const RememberedNames::Memory* RememberedNames::findMemory(const Spot& spot) const {
  const auto found = memories_.find(spot.document);
  return found == memories_.end() ? nullptr : &found->second;
}

StepPtr RememberedNames::stepToAmend(Memory& memory, const Spot& spot, InodeNumber file) {
  if (const auto draft = drafts_.find(file);
      draft != drafts_.end() && draft->second.second->key == spot.key())
    return draft->second.second;
  const auto emptied = memory.emptied.find(spot.key());
  if (emptied == memory.emptied.end()) return nullptr;
  // Another edit may have given it a text since.
  const NodePtr node = spot.find();
  return !node || node->asValue()->size() == 0 ? emptied->second : nullptr;
}

void RememberedNames::write(const Spot& spot, const SharedBytes& bytes, const Writer& writer,
                            Outcome& outcome) {
  Memory& memory = memoryOf(spot);
  const Spot::Key key = spot.key();
  StepPtr step = stepToAmend(memory, spot, writer.file);
  if (!step || !memory.steps.amend(step, spot, bytes, outcome)) {
    if (!spot.find()) {
      if (!spot.folder->fits(spot.name, Kind::value))
        throw Refused("this folder takes {}", spot.folder->pattern());
      spot.folder->addValue(spot.name, *bytes, outcome.edited);
      drafts_.erase(writer.file);
      return noteOtherEdit(spot);
    }
    step = std::make_shared<Step>(Step{.bytes = bytes});
    memory.steps.make(step, spot, outcome.edited);
  }
  memory.removed.erase(key);
  step->emptied && step->undo ? void(memory.emptied[key] = step) : void(memory.emptied.erase(key));
  writer.link ? void(memory.standIns[*writer.link] = step) : memory.standIns.clear();
  if (writer.file != 0) drafts_[writer.file] = {spot.document, step};
}

void RememberedNames::noteUnchanged(const Spot& spot) {
  if (findMemory(spot) == nullptr) return;
  std::erase_if(memoryOf(spot).standIns,
                [key = spot.key()](const auto& entry) { return entry.second->key == key; });
}

void RememberedNames::remove(const Spot& spot, Outcome& outcome, std::optional<Duration> when) {
  Memory& memory = memoryOf(spot);
  const Spot::Key key = spot.key();
  const auto step = std::make_shared<Step>(Step{.time = when.value_or(clock_.elapsed())});
  memory.steps.make(step, spot, outcome.edited);
  memory.removed[key] = step;
}

void RememberedNames::noteOtherEdit(const Spot& spot) {
  if (findMemory(spot) == nullptr) return;
  Memory& memory = memoryOf(spot);
  memory.steps.cutOff();
  memory.standIns.clear();
  memory.removed.erase(spot.key());
  memory.emptied.erase(spot.key());
}

std::optional<Kind> RememberedNames::removedKind(const Spot& spot) const {
  const Memory* memory = findMemory(spot);
  if (memory == nullptr) return std::nullopt;
  const auto removed = memory->removed.find(spot.key());
  return removed == memory->removed.end() || spot.find() ? std::nullopt
                                                         : std::optional(removed->second->kind);
}

bool RememberedNames::wasEmptied(const Spot& spot) const {
  const Memory* memory = findMemory(spot);
  return memory != nullptr && memory->emptied.contains(spot.key());
}

std::optional<Duration> RememberedNames::takeBackRemoval(const Spot& spot, Outcome& outcome) {
  if (!removedKind(spot)) return std::nullopt;
  Memory& memory = memoryOf(spot);
  const StepPtr step = memory.removed.at(spot.key());
  const bool undone = memory.steps.takeBack(step, outcome);
  memory.removed.erase(step->key);
  return undone ? std::optional(step->time) : std::nullopt;
}

std::optional<std::string> RememberedNames::takeBackStandIn(const Spot& link, Outcome& outcome) {
  if (findMemory(link) == nullptr) return std::nullopt;
  Memory& memory = memoryOf(link);
  const auto taken = memory.standIns.extract(link.key());
  if (taken.empty() || !taken.mapped()->undo || !memory.steps.takeBack(taken.mapped(), outcome))
    return std::nullopt;
  return *taken.mapped()->bytes;
}

void RememberedNames::forgetStandIn(const Spot& link) {
  if (findMemory(link) != nullptr) memoryOf(link).standIns.erase(link.key());
}

bool RememberedNames::wasLostToEmptying(const Spot& spot, std::string_view text, bool isWhole,
                                        Outcome& outcome) {
  if (findMemory(spot) == nullptr || memoryOf(spot).emptied.empty()) return false;
  const auto heldIt = [&] {
    const auto found = spot.document->follow(spot.path);
    const Value* value = found ? found->node->asValue() : nullptr;
    return value != nullptr && (!isWhole || value->size() == text.size()) &&
           value->readPart(0, text.size()) == text;
  };
  return memoryOf(spot).steps.heldBeforeEmptying(heldIt, outcome);
}

OpenDocument* RememberedNames::documentOfDraft(InodeNumber file) const {
  const auto draft = drafts_.find(file);
  if (draft != drafts_.end()) return draft->second.first;
  const auto returned = returns_.find(file);
  return returned == returns_.end() ? nullptr : returned->second.first;
}

bool RememberedNames::wouldAmend(const Spot& spot, InodeNumber file) {
  const StepPtr step = findMemory(spot) != nullptr ? stepToAmend(memoryOf(spot), spot, file) : nullptr;
  return step && step->undo;
}

void RememberedNames::noteReturn(InodeNumber file, OpenDocument& document, bool stands) {
  if (file != 0) returns_[file] = {&document, stands ? document.unsaved().edits() : 0};
}

bool RememberedNames::endsInReturn(InodeNumber file) const {
  const auto returned = returns_.find(file);
  return returned != returns_.end() && returned->second.second == returned->second.first->unsaved().edits();
}

void RememberedNames::takeBackDraft(InodeNumber file, Outcome& outcome) {
  returns_.erase(file);
  if (!drafts_.contains(file)) return;
  const auto [document, step] = drafts_.extract(file).mapped();
  memories_.at(document).steps.takeBack(step, outcome);
}

void RememberedNames::endDraft(InodeNumber file) {
  returns_.erase(file);
  const OpenDocument* document = documentOfDraft(file);
  drafts_.erase(file);
  if (document != nullptr) memories_.at(document).steps.trim();
}

void RememberedNames::letGo(const OpenDocument& document) {
  std::erase_if(drafts_, [&](const auto& entry) { return entry.second.first == &document; });
  std::erase_if(returns_, [&](const auto& entry) { return entry.second.first == &document; });
  memories_.erase(&document);
}

}  // namespace relicfs
