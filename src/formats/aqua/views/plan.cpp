#include "plan.h"

#include <algorithm>
#include <map>
#include <ranges>

#include "../edits/actions.h"
#include "../edits/rules.h"
#include "../nodes/nodes.h"
#include "relicfs/tree/model/sequence.h"
#include "relicfs/tree/text/text.h"
#include "rendering.h"

namespace relicfs::aqua {
namespace {

using Part = Statement::Part;

bool isString(Type type) { return type == Type::atom || type == Type::text; }

// Whether a thing of one type can become one of another, as by renaming it in the tree.
bool canBecome(Type was, Type type) {
  if (!isFolder(was) || !isFolder(type)) return isFolder(was) == isFolder(type);
  return was == type || (!hasKeys(was) && !hasKeys(type));
}

Part partOf(const Entry& entry) {
  if (entry.isHidden) return Part::setter;
  return entry.isLink ? Part::link : Part::home;
}

Position positionIn(const Entry& cell) { return splitPosition(cell.name).value().position; }

// It recurses as deep as the new graph goes, and refuses more than mostLevels.
class Planner {
 public:
  Planner(Model& model, const NotatedLines& after)
      : model_(model),
        oldText_(showGraph(model, &shown_)),
        before_(oldText_),
        after_(after),
        origins_(matchNotatedLines(before_, after)),
        isUsed_(before_.size()) {}

  Plan run() {
    visit({topLine, top, top, model_.dialectOf(top), levelsOf(Type::stream), true, true}, {});
    for (const auto& [link, label] : links_) {
      const auto home = labels_.find(label);
      if (label != topWord && home == labels_.end())
        throw LineRefused(after_[link->line].number,
                          "no line has the label " + excerpt(label) + " that this link leads to");
      link->target = label == topWord ? nullptr : home->second;
      link->next.thing = label == topWord ? top : link->target->next.thing;
    }
    for (const LineIndex old : mayLeave_) {
      if (!isUsed_[old]) plan_.leaving.push_back(entryOf(old));
    }
    return std::move(plan_);
  }

 private:
  // A folder whose lines are being gone through.
  struct Scope {
    LineIndex line;
    Ref thing;
    Ref stream;
    Dialect dialect;
    // Those that it and the folders above it take.
    std::size_t levels;
    bool isKeyed;
    // Whether it is the thing of its line's origin.
    bool isOld;
    // Whether it may stand deeper than it did.
    bool isDisplaced = false;
  };

  struct Child {
    LineIndex line;
    // Null while it is known to need no change.
    Wanted* wanted = nullptr;
    bool stays = true;
  };

  struct Keyed {
    Wanted* wanted;
    std::optional<KeyUse> getter;
  };
  using Keys = std::map<KeyUse, Keyed>;

  Entry entryOf(LineIndex old) const {
    return model_.table(shown_[old].owner)->at(shown_[old].place).value();
  }

  // Whether a dictionary has the same slots in the same order, so that no line bears on another.
  bool isSettled(const Scope& scope, const std::vector<LineIndex>& lines, const Statement& head) const {
    if (!scope.isOld || head.fields[0] || model_.slots(scope.thing)->hasActions() ||
        model_.slots(scope.thing)->size() != lines.size()) {
      return false;
    }
    return std::ranges::all_of(lines, [&](LineIndex line) {
      const LineOrigin& origin = origins_[line];
      return origin.stays &&
             (origin.isIntact || headOf(before_[origin.line].text) == headOf(after_[line].text));
    });
  }

  bool needsNoLook(const Scope& scope, LineIndex line) const {
    const LineOrigin& origin = origins_[line];
    if (!scope.isOld || !origin.isIntact || !origin.stays || shown_[origin.line].hasLabels) return false;
    return !scope.isDisplaced ||
           scope.levels + model_.extentOf(entryOf(origin.line).thing).height <= mostLevels;
  }

  void visit(const Scope& scope, const Statement& head) {
    const std::vector<LineIndex> lines = after_.childrenOf(scope.line);
    const bool maySkip = !scope.isKeyed || isSettled(scope, lines, head);
    std::vector<Child> children;
    children.reserve(lines.size());
    Keys keys;
    if (scope.isKeyed) wantFields(scope, head, keys);
    for (const LineIndex line : lines) {
      if (maySkip && needsNoLook(scope, line)) {
        isUsed_[origins_[line].line] = true;
        children.push_back({line});
      } else {
        children.push_back(after_.at(line, [&] { return wantLine(scope, line, keys); }));
      }
    }
    if (scope.isOld)
      std::ranges::copy(before_.childrenOf(origins_[scope.line].line), std::back_inserter(mayLeave_));
    if (!scope.isKeyed) return placeCells(scope, children);
    if (!maySkip) relateKeys(keys);
    rankSlots(children);
  }

  // An instruction's own line keeps the slots that it had, in their order.
  void wantFields(const Scope& scope, const Statement& head, Keys& keys) {
    for (std::size_t i = 0; i < instructionKeys.size(); ++i) {
      std::optional<Entry> old;
      if (scope.isOld && shown_[origins_[scope.line].line].fields[i]) {
        model_.table(scope.thing)->forEach([&](const Entry& slot) {
          if (slot.key == instructionKeys[i]) old = slot;
        });
      }
      if (old && !head.fields[i]) plan_.leaving.push_back(*old);
      if (!head.fields[i]) continue;
      const Statement field{.key = KeyUse(instructionKeys[i], 1), .value = *head.fields[i]};
      Wanted& wanted = want(scope, scope.line, field, old);
      if (!old) wanted.next.rank = model_.newNumber();
      keys.emplace(*field.key, Keyed{&wanted});
    }
  }

  Child wantLine(const Scope& scope, LineIndex line, Keys& keys) {
    const Statement statement = parseStatement(after_, line, scope.isKeyed);
    const LineOrigin& origin = origins_[line];
    std::optional<Entry> old;
    if (origin.line != noLine && shown_[origin.line].place != none &&
        model_.streamOf(shown_[origin.line].owner) == scope.stream) {
      old = entryOf(origin.line);
      isUsed_[origin.line] = true;
    }
    if (const auto other = statement.key ? keys.find(*statement.key) : keys.end(); other != keys.end()) {
      refuseTakenKey(*statement.key, after_[other->second.wanted->line].number);
    }
    Wanted& wanted = want(scope, line, statement, old);
    if (statement.key) {
      keys.emplace(
          *statement.key,
          Keyed{&wanted, statement.part == Part::setter ? std::optional(statement.getter) : std::nullopt});
    }
    noteLabel(statement, wanted);
    const bool hasMoved = !old || old->owner != scope.thing;
    if (statement.holdsEntries()) {
      const Type type = statement.value.type;
      const Ref thing = wanted.next.thing;
      const bool isOld = old && old->thing == thing;
      visit({line, thing, type == Type::stream ? thing : scope.stream, model_.dialectOf(thing),
             scope.levels + levelsOf(type), hasKeys(type), isOld,
             scope.isDisplaced || hasMoved || model_.type(thing) != type},
            statement);
    }
    return {line, &wanted, origin.stays && !hasMoved};
  }

  void noteLabel(const Statement& statement, Wanted& wanted) {
    if (statement.part == Part::link) links_.emplace_back(&wanted, statement.label);
    if (statement.part != Part::home || statement.label.empty()) return;
    if (const auto [other, isNew] = labels_.emplace(statement.label, &wanted); !isNew) {
      throw Refused("line {} has the label {} already", after_[other->second->line].number,
                    excerpt(statement.label));
    }
  }

  // All about an entry but its order among its neighbours and what it leads to.
  Wanted& want(const Scope& scope, LineIndex line, const Statement& statement,
               const std::optional<Entry>& old) {
    const bool keepsEntry = old && partOf(*old) == statement.part &&
                            (!old->isHome() || canBecome(model_.type(old->thing), statement.value.type));
    Entry next = old.value_or(Entry());
    next.isLink = statement.part == Part::link;
    next.isHidden = statement.part == Part::setter;
    if (next.isHome()) next.thing = wantThing(scope, statement, keepsEntry ? &*old : nullptr);
    if (!keepsEntry) next.place = next.isHome() ? next.thing : model_.newNumber();
    if (!keepsEntry || old->owner != scope.thing) next.item = next.isHome() ? model_.newNumber() : none;
    if (statement.action != next.action) requireAction(statement.action, scope.dialect);
    next.action = statement.action;
    next.owner = scope.thing;
    name(scope, statement, old, next);
    return plan_.entries.emplace_back(
        Wanted{line, old ? std::make_unique<Entry>(*old) : nullptr, std::move(next)});
  }

  // A cell that is new in its place gets its suffix alone for now.
  static void name(const Scope& scope, const Statement& statement, const std::optional<Entry>& old,
                   Entry& next) {
    const std::string_view suffix = next.isLink ? linkSuffix : suffixOf(statement.value.type);
    const bool isHere = old && old->owner == scope.thing;
    const auto key = statement.key ? std::optional(statement.key->first) : std::nullopt;
    if (isHere && key == old->key && partOf(*old) == statement.part &&
        std::string_view(old->name).substr(old->stem().size()) == suffix &&
        (!key || splitUse(old->stem()).overlong || splitUse(old->stem()).use == statement.key->second)) {
      return;
    }
    next.alias.clear();
    if (key != next.key) {
      if (key) requireKey(*key, scope.dialect);
      next.key = key;
      next.keySite = none;
    }
    if (key) {
      const std::string first = KeyNamer(suffixes()).stem(*key);
      NumberedStem stem = splitUse(first);
      stem.use = statement.key->second;
      next.name = joinUse(stem);
    } else {
      const std::string_view rest = isHere ? splitPosition(old->name).value().rest : std::string_view();
      next.name = isHere ? old->name.substr(0, old->name.size() - rest.size()) : "";
    }
    next.name += suffix;
  }

  // `home` is the entry whose thing it stays, or null.
  Ref wantThing(const Scope& scope, const Statement& statement, const Entry* home) {
    const Type type = statement.value.type;
    const bool isBare = home != nullptr && type == Type::text && model_.isBareText(home->thing);
    if (scope.levels + (isBare ? 0 : levelsOf(type)) > mostLevels) refuseDepth();
    if (home == nullptr || model_.type(home->thing) != type) requireType(model_, scope.thing, type);
    OwnedContent content{type, {}, statement.listName.has_value()};
    if (content.named || !isFolder(type)) content.bytes = stored(scope, statement, home);
    if (home == nullptr) return model_.create(std::move(content), scope.stream);
    if (content.view() != model_.content(home->thing))
      plan_.contents.emplace_back(home->thing, std::move(content));
    return home->thing;
  }

  std::string stored(const Scope& scope, const Statement& statement, const Entry* home) const {
    const Type type = statement.listName ? Type::atom : statement.value.type;
    const std::string& text = statement.listName ? *statement.listName : statement.value.text;
    const Type was = home != nullptr ? model_.type(home->thing) : Type::nil;
    const bool keepsType = home != nullptr && was == statement.value.type;
    Spelling spelling = keepsType ? spellingOf(model_, home->thing) : Spelling{type, scope.dialect};
    if (!isString(type)) return spelling.parse(text);
    if (isString(was)) spelling.isLatin1 = spellingOf(model_, home->thing).isLatin1;
    // Under another key or type, it may be another text altogether.
    const bool isSameValue = keepsType && (!statement.key || home->key == statement.key->first);
    if (spelling.isLatin1 && isSameValue) stringToLatin1(text);
    if (!isSameValue) spelling.isLatin1 = spelling.isLatin1 && fitsLatin1(text);
    return spelling.store(text);
  }

  // Checks the numbers of repeated keys, and finds each setter's getter.
  void relateKeys(const Keys& keys) const {
    for (const auto& item : keys) {
      const KeyUse& key = item.first;
      const Keyed& slot = item.second;
      after_.at(slot.wanted->line, [&] {
        const KeyUse repeat(key.first, key.second - 1);
        if (key.second > 1 && (!keys.contains(repeat) || keys.at(repeat).wanted->line < slot.wanted->line)) {
          throw Refused("{} repeats the key of {}, which must be there and stand below it",
                        excerpt(stemOf(key)), excerpt(stemOf(repeat)));
        }
        if (!slot.getter) return;
        const auto getter = keys.find(*slot.getter);
        if (getter == keys.end() || getter->second.getter) {
          throw Refused("this sets {}, but its dictionary has no value with that key",
                        excerpt(stemOf(*slot.getter)));
        }
        slot.wanted->target = getter->second.wanted;
      });
    }
  }

  // A new number is greater than any rank so far.
  void rankSlots(const std::vector<Child>& children) {
    std::int64_t last = INT64_MIN;
    for (const Child& child : children) {
      if (child.wanted == nullptr) continue;
      Entry& slot = child.wanted->next;
      if (!child.stays || slot.rank <= last) slot.rank = model_.newNumber();
      last = slot.rank;
    }
  }

  Entry& cellOf(Child& child) {
    if (child.wanted == nullptr) {
      const Entry cell = entryOf(origins_[child.line].line);
      child.wanted = &plan_.entries.emplace_back(Wanted{child.line, std::make_unique<Entry>(cell), cell});
    }
    return child.wanted->next;
  }

  // Gives each run of cells that do not stay positions between those of its neighbours.
  void placeCells(const Scope& scope, std::vector<Child>& children) {
    const std::size_t count = scope.isOld ? model_.table(scope.thing)->size() : children.size();
    for (std::size_t first = 0, end = 0; first < children.size(); first = std::max(end, first + 1)) {
      if (children[first].stays) continue;
      std::vector<Sequence::Entry> run;
      for (end = first; end < children.size() && !children[end].stays; ++end)
        run.push_back({"", children[end].line});
      Sequence order(count);
      if (first != 0) order.insert(cellOf(children[first - 1]).name, topLine);
      if (end != children.size()) order.insert(cellOf(children[end]).name, noLine);
      order.insertAfter(first != 0 ? std::optional(topLine) : std::nullopt, run);
      for (std::size_t i = first; i < end; ++i) {
        Entry& cell = cellOf(children[i]);
        cell.name = order.nameOf(children[i].line) + std::string(splitSuffix(cell.name, suffixes()).suffix);
        cell.alias.clear();
        cell.rank = model_.newNumber();
      }
      // Where there was no room, the cells that share the position must arrive again to stay behind.
      for (; end < children.size() && children[end].stays &&
             positionIn(cellOf(children[end])) == positionIn(cellOf(children[end - 1]));
           ++end) {
        cellOf(children[end]).rank = model_.newNumber();
      }
    }
  }

  Model& model_;
  std::vector<ShownLine> shown_;
  const std::string oldText_;
  const NotatedLines before_;
  const NotatedLines& after_;
  const std::vector<LineOrigin> origins_;
  // By old line: whether a new one answers for its entry.
  std::vector<bool> isUsed_;
  // The old lines of the folders that were gone through.
  std::vector<LineIndex> mayLeave_;
  std::map<std::string, const Wanted*> labels_;
  std::vector<std::pair<Wanted*, std::string>> links_;
  Plan plan_;
};

}  // namespace

Plan planText(Model& model, const NotatedLines& lines) { return Planner(model, lines).run(); }

}  // namespace relicfs::aqua
