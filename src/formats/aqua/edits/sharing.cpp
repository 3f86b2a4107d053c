#include "sharing.h"

#include <algorithm>
#include <deque>

#include "relicfs/tree/model/error.h"
#include "rules.h"

namespace relicfs::aqua {
namespace {

// The entry under the suffix for its new part. In a list, that name may be taken.
Entry recast(const Model& model, Entry entry, bool asLink) {
  const std::string_view suffix = asLink ? linkSuffix : suffixOf(model.type(entry.thing));
  std::string stem(entry.stem());
  // Without a suffix after it, the end of a stem that a user typed could read as one.
  if (const TypedName split = splitSuffix(stem, suffixes()); suffix.empty() && !split.suffix.empty()) {
    stem.replace(split.stem.size(), 1, "%2E");
  }
  entry.name = stem + std::string(suffix);
  for (std::size_t use = 2; !entry.key && model.find(entry.owner, entry.name); ++use) {
    entry.name = fmt::format("{}-{}{}", stem, use, suffix);
  }
  entry.isLink = asLink;
  entry.alias.clear();
  return entry;
}

// Finds new homes for things that are out of the tree.
class Rehouser {
 public:
  Rehouser(Transaction& edit, bool keepNames) : edit_(edit), model_(edit.model()), keepNames_(keepNames) {}

  void rehouse(Ref thing, Heir heir) {
    if (model_.isInTree(thing)) return;
    std::vector<Entry> uses = model_.usesOf(thing);
    if (heir == Heir::last) std::ranges::reverse(uses);
    const auto use =
        std::ranges::find_if(uses, [&](const Entry& entry) { return model_.isInTree(entry.owner); });
    if (use != uses.end()) mend(*use);
  }

  void mend(const Entry& start) {
    for (std::deque<Entry> todo{start}; !todo.empty(); todo.pop_front()) {
      const Entry& entry = todo.front();
      if (entry.isLink && model_.isInTree(entry.thing)) {
        requireLinkable(model_, entry);
        continue;
      }
      if (entry.isLink) promote(entry);
      forEachTangle(model_, entry.thing, [&](const Entry& below) {
        if (below.isLink) todo.push_back(below);
      });
    }
  }

 private:
  void promote(const Entry& link) {
    requireHeadroom(model_, link.owner, model_.extentOf(link.thing).height);
    if (const auto old = model_.home(link.thing)) {
      edit_.detach(*old);
      edit_.attach(recast(model_, *old, true));
    }
    edit_.detach(link);
    Entry home = recast(model_, link, false);
    if (keepNames_) home.alias = link.name;
    edit_.attach(home);
  }

  Transaction& edit_;
  const Model& model_;
  bool keepNames_;
};

}  // namespace

void forEachTangle(const Model& model, Ref thing, const Table::Visitor& visit) {
  for (std::deque<Ref> todo{thing}; !todo.empty(); todo.pop_front()) {
    if (!model.extentOf(todo.front()).entangled) continue;
    model.table(todo.front())->forEach([&](const Entry& entry) {
      if (entry.isHidden) return;
      if (entry.isLink || model.mayBeShared(entry.thing)) visit(entry);
      if (!entry.isLink && isFolder(model.type(entry.thing))) todo.push_back(entry.thing);
    });
  }
}

void rescue(Transaction& edit, Ref thing, Heir heir) {
  Rehouser rehouser(edit, true);
  rehouser.rehouse(thing, heir);
  if (edit.model().isInTree(thing)) return;
  std::vector<Ref> shared;
  forEachTangle(edit.model(), thing, [&](const Entry& entry) {
    if (!entry.isLink) shared.push_back(entry.thing);
  });
  for (const Ref inner : shared) rehouser.rehouse(inner, heir);
}

void mendLinks(Transaction& edit, const Entry& entry) { Rehouser(edit, true).mend(entry); }

void requireLinkable(const Model& model, const Entry& link) {
  const Ref stream = model.streamOf(link.owner);
  if (model.canRefer(stream, link.thing)) return;
  if (const auto home = model.home(link.thing); home && home->item == link.item) return;
  const Type type = model.type(link.thing);
  if (model.streamOf(link.thing) != stream)
    throw Refused("a link cannot lead into or out of a nested stream");
  const Layout layout = model.dialectOf(link.owner).layout;
  const bool isBlock = (type == Type::blob || type == Type::array) && layout == Layout::cel;
  throw Refused(
      "{}, so {}",
      isBlock ? "the original refuses a reference to a blob or a bare array"
              : fmt::format("this {} value is no object that can be referred to", suffixOf(type)),
      layout == Layout::pairs ? "it cannot have links" : "its links can only be keys of its own dictionary");
}

void houseHiddenObjects(Model& model) {
  const Source& source = model.source();
  if (!source.mayHideObjects || source.references.empty()) return;
  try {
    Transaction edit(model);
    Rehouser rehouser(edit, false);
    for (const Source::Object& object : source.objects) {
      if (object.lastReference != none) rehouser.rehouse(object.begin, Heir::first);
    }
    Changes ignored;
    edit.commit(ignored);
  } catch (const Refused& refusal) {
    throw Damaged("an object that is defined in padding cannot be shown: {}", refusal.what());
  }
}

}  // namespace relicfs::aqua
