#include "rendering.h"

#include <algorithm>
#include <ranges>
#include <unordered_map>

#include "../edits/actions.h"
#include "../edits/sharing.h"
#include "../spelling.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::aqua {
namespace {

// It recurses as deep as the graph's homes go, which is at most mostLevels.
class GraphPrinter {
 public:
  GraphPrinter(const Model& model, std::vector<ShownLine>* lines) : model_(model), lines_(lines) {}

  std::string run() {
    forEachTangle(model_, top, [&](const Entry& entry) {
      if (entry.isLink) labels_.try_emplace(entry.thing);
    });
    if (lines_ != nullptr) lines_->emplace_back();
    printSlots(*slotsOf(top), {}, 0);
    return std::move(out_);
  }

 private:
  // The slots that an instruction's line holds; the others are null.
  using Fields = std::array<const Entry*, instructionKeys.size()>;
  // By place; empty if the slots' own names will do.
  using Stems = std::unordered_map<Ref, std::string>;

  // Links that share a data item are only known to their own dictionary.
  std::shared_ptr<const Slots> slotsOf(Ref dictionary) {
    auto slots = model_.slots(dictionary);
    if (!slots->mayShareItems()) return slots;
    for (const Entry& slot : slots->entries()) {
      if (slot.isLink) labels_.try_emplace(slot.thing);
    }
    return slots;
  }

  // A name in the tree may be shortened, or count repeats of its key that are gone.
  static Stems respell(const Slots& slots) {
    Stems stems;
    if (std::ranges::all_of(slots.entries(), [](const Entry& slot) {
          return slot.stem() == *slot.key && isUtf8(slot.name) && slot.name.find('%') == std::string::npos;
        }))
      return stems;
    std::unordered_map<std::string_view, std::size_t> uses;
    for (const Entry& slot : std::views::reverse(slots.entries()))
      stems[slot.place] = stemOf({*slot.key, ++uses[*slot.key]});
    return stems;
  }

  void printSlots(const Slots& slots, const Fields& fields, std::size_t level) {
    const Stems stems = respell(slots);
    const auto stem = [&](const Entry& slot) {
      return stems.empty() ? slot.stem() : std::string_view(stems.at(slot.place));
    };
    for (const Entry& slot : slots.entries()) {
      if (std::ranges::count(fields, &slot) != 0) continue;
      if (!slot.isHidden) {
        printEntry(slot, stem(slot), level);
        continue;
      }
      startLine(slot, level);
      appendWordOrQuoted(out_, stem(slot));
      out_ += fmt::format(" {} {} {} ", actionWord, slot.action, setsWord);
      appendWordOrQuoted(out_, stem(getterOf(slots, slot)));
      out_ += '\n';
    }
  }

  void startLine(const Entry& entry, std::size_t level) {
    out_.append(level, '\t');
    if (lines_ != nullptr) lines_->push_back({entry.owner, entry.place});
  }

  void printEntry(const Entry& entry, std::string_view stem, std::size_t level) {
    const std::size_t line = lines_ != nullptr ? lines_->size() : 0;
    const std::size_t labelsBefore = labelsPrinted_;
    const Content content = model_.content(entry.thing);
    startLine(entry, level);
    if (entry.isLink || entry.key || content.type != Type::dictionary ||
        !printInstruction(entry.thing, level)) {
      std::string name(stem);
      name += entry.isLink ? linkSuffix : suffixOf(content.type);
      appendWordOrQuoted(out_, name.empty() ? unnamedCell : std::string_view(name));
      if (!entry.isLink && content.named) appendQuoted(out_ += ' ', asUtf8(content.bytes));
      if (entry.action != 0) out_ += fmt::format(" {} {}", actionWord, entry.action);
      if (entry.isLink) (out_ += ' ') += arrowWord;
      printLabel(entry.thing);
      if (entry.isLink) out_ += '\n';
      if (!entry.isLink) printContent(entry.thing, content, level);
    }
    if (lines_ != nullptr) (*lines_)[line].hasLabels = labelsPrinted_ != labelsBefore;
  }

  // A label is a few words of its target's key, and a number if another has those.
  void printLabel(Ref thing) {
    const auto found = labels_.find(thing);
    if (found == labels_.end()) return;
    std::string& label = found->second;
    if (thing == top) label = topWord;
    if (label.empty()) {
      label = hint(model_.home(thing).value().key.value_or("cell"));
      if (label.empty()) label = "-value";
      label[0] = labelMark;
      if (const std::size_t use = ++labelUses_[label]; use > 1) label += '_' + std::to_string(use);
    }
    (out_ += ' ') += label;
    ++labelsPrinted_;
  }

  void printScalar(const Content& content) {
    if (content.type == Type::atom || content.type == Type::text)
      return appendQuoted(out_, asUtf8(content.bytes));
    out_ += content.type == Type::nil ? "nil" : trim(show(content.type, content.bytes));
  }

  void printContent(Ref thing, const Content& content, std::size_t level) {
    out_ += isFolder(content.type) ? ":\n" : " = ";
    if (hasKeys(content.type)) return printSlots(*slotsOf(thing), {}, level + 1);
    if (isFolder(content.type))
      return model_.table(thing)->forEach([&](const Entry& cell) { printEntry(cell, {}, level + 1); });
    if (content.type != Type::blob) {
      printScalar(content);
      out_ += '\n';
      return;
    }
    (out_ += bytesWord) += '\n';
    const std::size_t start = out_.size();
    appendByteRows(out_, level + 1, content.bytes);
    if (lines_ != nullptr)
      lines_->resize(lines_->size() + std::ranges::count(std::string_view(out_).substr(start), '\n'));
  }

  // Whether an instruction's line can say all about one of its slots.
  bool fitsLine(const Slots& slots, const Entry& slot, bool isOperand) const {
    if (!slot.isHome() || slot.action != 0 || labels_.contains(slot.thing) ||
        (slots.hasActions() && slots.sharing(slot.item).size() != 1) ||
        std::ranges::count(slots.entries(), slot.key, &Entry::key) != 1) {
      return false;
    }
    const Content content = model_.content(slot.thing);
    if (!isOperand) return content.type == Type::atom && isInstructionWord(content.bytes);
    // Neither inf nor nan starts as a number does.
    return content.type == Type::atom || content.type == Type::integer ||
           (content.type == Type::real && show(content.type, content.bytes).find('n') == std::string::npos);
  }

  bool printInstruction(Ref dictionary, std::size_t level) {
    const auto slots = slotsOf(dictionary);
    Fields fields{};
    std::size_t count = 0;
    for (std::size_t i = 0; i < fields.size(); ++i) {
      const auto all = slots->entries();
      const auto slot =
          std::ranges::find_if(all, [&](const Entry& entry) { return entry.key == instructionKeys[i]; });
      const bool isOperand = i + 1 == fields.size();
      const bool fits = slot != all.end() && fitsLine(*slots, *slot, isOperand);
      if (!fits && i == 0) return false;
      if (!fits) continue;
      fields[i] = &*slot;
      if (count++ != 0) out_ += ' ';
      if (lines_ != nullptr) lines_->back().fields.set(i);
      if (isOperand) printScalar(model_.content(fields[i]->thing));
      if (!isOperand) out_ += model_.content(fields[i]->thing).bytes;
    }
    printLabel(dictionary);
    out_ += count == slots->size() ? "\n" : ":\n";
    if (count != slots->size()) printSlots(*slots, fields, level + 1);
    return true;
  }

  const Model& model_;
  std::vector<ShownLine>* lines_;
  std::string out_;
  // By each thing that a link leads to. A label is empty until it is first printed.
  std::unordered_map<Ref, std::string> labels_;
  std::unordered_map<std::string, std::size_t> labelUses_;
  std::size_t labelsPrinted_ = 0;
};

}  // namespace

std::string showGraph(const Model& model, std::vector<ShownLine>* lines) {
  return GraphPrinter(model, lines).run();
}

}  // namespace relicfs::aqua
