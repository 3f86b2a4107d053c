#include "text_edit.h"

#include <algorithm>
#include <map>
#include <memory>
#include <unordered_set>
#include <utility>

#include "../nodes.h"
#include "../spelling.h"
#include "../writer.h"
#include "lines.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/limits.h"
#include "relicfs/tree/text/text.h"
#include "word_list.h"

namespace relicfs::golded {
namespace {

// Parts of a model in another state. Exchanging them with the model's makes an edit, or takes it back.
struct Parts {
  void exchange(Model& model, Changes& changes) {
    for (auto& [index, object] : objects) {
      Object old = model.copyOf(index);
      for (const Role role : {Role::folder, Role::value, Role::name, Role::id}) report(changes, role, index);
      model.set(index, std::exchange(object, std::move(old)));
    }
    for (auto& [list, order] : orders) {
      report(changes, Role::folder, list);
      model.swapOrder(list, order);
    }
    if (!trailer) return;
    report(changes, Role::text, 0);
    std::string old(model.trailer());
    model.setTrailer(std::exchange(*trailer, std::move(old)));
  }

  std::vector<std::pair<Index, Object>> objects;
  std::vector<std::pair<Index, std::optional<Sequence>>> orders;
  std::optional<std::string> trailer;
};

// Whether an entry can go on showing an object under that name.
bool describes(std::string_view name, const Object& object) {
  const Label label = parseLabel(name).value();
  return label.id() == object.id && (label.type == Type::list || (label.type == object.type && !object.name));
}

// Among entries of one position a name may be taken, and the number that then sets it apart must stand before
// its suffix.
void insertRun(Sequence& order, std::optional<Index> previous, const std::vector<Sequence::Entry>& labels) {
  if (labels.empty()) return;
  order.insertAfter(previous, labels);
  for (const auto& [label, object] : labels) {
    if (parseLabel(order.nameOf(object))) continue;
    Sequence::Taken taken = order.take(object);
    const std::size_t dot = label.rfind('.');
    const std::string stem = taken.entry.name.substr(0, taken.entry.name.find('-')) + label.substr(0, dot);
    std::size_t use = 1;
    do {
      taken.entry.name = fmt::format("{}-{}{}", stem, ++use, label.substr(dot));
    } while (!order.restore(taken));
  }
}

class TextEdit {
 public:
  TextEdit(Model& model, std::string_view text)
      : model_(model), oldText_(showRegistry(model, &oldObjects_)), before_(oldText_), after_(text) {}

  // Changes nothing that the registry shows.
  Parts plan() {
    if (!after_.hasChildren(topLine))
      throw LineRefused(1, "the text is empty, but a file needs its root, such as the line \"0:\"");
    matchLines();
    parseLines();
    if (std::string trailer = parseTrailer(after_); trailer != model_.trailer())
      parts_.trailer = std::move(trailer);
    for (const auto& [line, object] : parsed_) {
      if (origins_[line].line == noLine) added_.emplace(line, model_.add(object));
    }
    for (const auto& [line, object] : parsed_) arrange(line, object);
    for (auto& [line, object] : parsed_) {
      if (origins_[line].line == noLine || model_.object(objectOf(line)) == viewOf(object)) continue;
      remarkOnOrder(line, object);
      parts_.objects.emplace_back(objectOf(line), std::move(object));
    }
    return std::move(parts_);
  }

 private:
  // The root is always the root.
  void matchLines() {
    origins_ = matchNotatedLines(before_, after_);
    if (origins_[1].line != 1) origins_[1] = {1};
    for (LineIndex line = 2; line < after_.size(); ++line) {
      const LineIndex old = origins_[line].line;
      if (old == 1) origins_[line] = {};
    }
  }

  Object parse(LineIndex line) const {
    const LineIndex old = origins_[line].line;
    const ObjectView was = old != noLine ? model_.object(oldObjects_[old]) : ObjectView();
    const auto list = was.type == Type::data ? readWordList(was.value) : std::nullopt;
    if (!list) return parseObject(after_, line, Extent::whole);
    return parseObject(after_, line, Extent::whole, [&](LineIndex row) {
      const std::size_t index = std::size_t{origins_[row].line} - old - 1;
      return origins_[row].isIntact && index < list->words.size() ? storedBytesOf(list->words[index]) : "";
    });
  }

  void parseLines() {
    const bool mayBeTooDeep = after_.greatestDepth() > limits::depth + 1;
    for (LineIndex line = 1; line != after_[1].end;) {
      // A word's line has no object to hand on.
      if (origins_[line].line != noLine && oldObjects_[origins_[line].line] == noObject) origins_[line] = {};
      const bool isParsed = !origins_[line].isIntact || mayBeTooDeep;
      const bool isList =
          isParsed && parsed_.emplace_hint(parsed_.end(), line, parse(line))->second.type == Type::list;
      line = isList ? line + 1 : after_[line].end;
    }
  }

  Index objectOf(LineIndex line) const {
    return origins_[line].line == noLine ? added_.at(line) : oldObjects_[origins_[line].line];
  }

  bool staysIn(LineIndex child, LineIndex parent) const {
    return origins_[child].stays && before_[origins_[child].line].parent == origins_[parent].line;
  }

  // Whether a list has the same children as before, and none may need another name.
  bool keepsEntries(LineIndex list, const std::vector<LineIndex>& children) const {
    return children.size() == model_.childCount(objectOf(list)) &&
           std::ranges::all_of(children, [&](LineIndex child) {
             if (!staysIn(child, list)) return false;
             if (origins_[child].isIntact) return true;
             const ObjectView old = model_.object(objectOf(child));
             const Object& now = parsed_.at(child);
             return old.id == now.id && old.type == now.type && (old.name || !now.name);
           });
  }

  void arrange(LineIndex line, const Object& object) {
    const auto children = object.type == Type::list ? after_.childrenOf(line) : std::vector<LineIndex>();
    if (keepsEntries(line, children)) return;
    const Index list = objectOf(line);
    Sequence order = model_.rearranged(list) != nullptr ? *model_.rearranged(list)
                     : origins_[line].line == noLine    ? Sequence(children.size())
                                                        : originalOrder(model_, list);
    std::unordered_set<Index> leaving;
    model_.forEachChild(list, [&](Index child) { leaving.insert(child); });
    for (const LineIndex child : children) {
      if (staysIn(child, line)) leaving.erase(objectOf(child));
    }
    for (const Index child : leaving) order.take(child);
    std::optional<Index> previous;
    std::vector<Sequence::Entry> arriving;
    for (const LineIndex child : children) {
      if (staysIn(child, line) && keepPlace(order, child)) {
        insertRun(order, previous, std::exchange(arriving, {}));
        previous = objectOf(child);
        continue;
      }
      const auto parsed = parsed_.find(child);
      arriving.push_back(
          {labelOf(parsed != parsed_.end() ? viewOf(parsed->second) : model_.object(objectOf(child))),
           objectOf(child)});
    }
    insertRun(order, previous, arriving);
    parts_.orders.emplace_back(list, std::move(order));
  }

  // Renames an entry at its position if it must be. If that name is taken, it leaves the order.
  bool keepPlace(Sequence& order, LineIndex line) const {
    if (origins_[line].isIntact || describes(order.nameOf(objectOf(line)), parsed_.at(line))) return true;
    Sequence::Taken taken = order.take(objectOf(line));
    std::string& name = taken.entry.name;
    name = name.substr(0, name.find('-')) + labelOf(viewOf(parsed_.at(line)));
    return order.restore(taken);
  }

  void remarkOnOrder(LineIndex line, const Object& object) {
    const ObjectView old = model_.object(objectOf(line));
    if (old.type != Type::data || object.type != Type::data) return;
    if (const std::string lost = lostOrder(old.value, object.value); !lost.empty())
      model_.remarks.push_back(fmt::format("the word list at line {} {}", after_[line].number, lost));
  }

  Model& model_;
  std::vector<Index> oldObjects_;
  const std::string oldText_;
  const NotatedLines before_;
  const NotatedLines after_;
  std::vector<LineOrigin> origins_;
  // By line: the objects that are not intact, and the indexes of the new ones.
  std::map<LineIndex, Object> parsed_;
  std::map<LineIndex, Index> added_;
  Parts parts_;
};

// Tells whether a model is still as an exchange of parts has left it.
class Witness {
 public:
  Witness(const Model& model, const Parts& parts) : parts_(parts), seen_(look(model)) {}

  bool agrees(const Model& model) const { return look(model) == seen_; }

 private:
  // An old order is only safe to put back into the very tree that came of it.
  std::uint64_t look(const Model& model) const {
    std::string state = parts_.orders.empty() ? std::string(model.trailer()) : write(model);
    for (const auto& part : parts_.objects) {
      const ObjectView object = model.object(part.first);
      state += fmt::format("{} {} {} {} {}/{}\n", object.id, static_cast<int>(object.type),
                           model.childCount(part.first), object.name.has_value(), object.name.value_or(""),
                           fingerprintOf(object.value));
    }
    for (const auto& part : parts_.orders)
      model.forEachChild(part.first, [&](Index child) { state += std::to_string(child) + ' '; });
    return fingerprintOf(state);
  }

  const Parts& parts_;
  std::uint64_t seen_;
};

}  // namespace

Undo saveText(Model& model, std::string_view bytes, Changes& changes) {
  std::string respelt;
  const std::string_view text = parseNotationText(bytes, respelt);
  const auto parts = std::make_shared<Parts>(TextEdit(model, text).plan());
  if (parts->objects.empty() && parts->orders.empty() && !parts->trailer) return {};
  parts->exchange(model, changes);
  return [&model, parts, witness = Witness(model, *parts)](Changes& undone) {
    if (!witness.agrees(model)) return false;
    parts->exchange(model, undone);
    return true;
  };
}

}  // namespace relicfs::golded
