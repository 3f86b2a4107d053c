#include "labelled_nodes.h"

#include <algorithm>

#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/paths.h"
#include "relicfs/tree/text/text.h"
#include "respelt_value.h"

namespace relicfs {
namespace {

class LabelledFolder final : public Folder, public std::enable_shared_from_this<LabelledFolder> {
 public:
  using Ptr = std::shared_ptr<const LabelledFolder>;

  // `parent` is null for the top.
  LabelledFolder(Labelling& labelling, FolderPtr plain, Ptr parent)
      : labelling_(labelling), plain_(std::move(plain)), parent_(std::move(parent)) {}

  NodeId id() const override { return plain_->id(); }
  Traits traits() const override { return plain_->traits(); }
  std::optional<Time> modified() const override { return plain_->modified(); }
  std::optional<std::size_t> folderCount() const override { return plain_->folderCount(); }
  std::string pattern() const override { return plain_->pattern(); }

  void list(const Visitor& visit) const override {
    for (const TopLink& link : topLinks()) visit(link.name);
    if (!hasLabels_) {
      return plain_->list([&, folder = id()](std::string_view plain) {
        if (names_.lists(folder, plain)) visit(plain);
      });
    }
    plain_->list([&](std::string_view plain) {
      if (const NodePtr entry = plain_->find(plain)) visit(names_.nameOf(*plain_, plain, *entry));
    });
  }

  NodePtr find(std::string_view name) const override {
    for (const TopLink& link : topLinks()) {
      if (link.name == name) return link.link;
    }
    if (!hasLabels_) return wrap(plain_->find(name), nullptr);
    const Meaning meaning = names_.meaningOf(*plain_, name);
    return meaning.isExact ? wrap(meaning.entry, meaning.respelling) : nullptr;
  }

  std::string nameMeantBy(std::string_view name) const override {
    const Meaning meaning = meaningOf(name);
    return meaning.entry ? names_.nameOf(*plain_, meaning.plain, *meaning.entry) : std::string();
  }

  bool isOrdered(std::string_view name) const override { return plain_->isOrdered(meaningOf(name).plain); }

  // Programs name their side files by adding a dot or a tilde, which must not pass for part of a label.
  bool fits(std::string_view name, Kind kind) const override {
    const std::string plain = meaningOf(name).plain;
    const auto marksIn = [](std::string_view text) {
      return std::ranges::count(text, '.') + std::ranges::count(text, '~');
    };
    return (kind == Kind::folder || marksIn(name) == marksIn(plain)) && plain_->fits(plain, kind);
  }

  void screen(std::string_view name, std::string_view start) const override {
    const Meaning meaning = meaningOf(name);
    if (meaning.entry && !meaning.isExact) throw Refused("{}", whyTaken(meaning));
    plain_->screen(meaning.plain, meaning.respelling != nullptr ? "" : start);
    if (meaning.respelling == nullptr) return;
    const NodePtr there = find(name);
    if (!there || !there->asValue()->read().starts_with(start)) meaning.respelling->screen(start);
  }

  void addValue(std::string_view name, std::string_view bytes, Changes& changes) override {
    const Meaning meaning = meaningOf(name);
    if (meaning.entry) throw Refused("{}", whyTaken(meaning));
    const std::string respelt = meaning.respelling != nullptr ? meaning.respelling->parse(bytes, "") : "";
    try {
      plain_->addValue(meaning.plain, meaning.respelling != nullptr ? respelt : bytes, changes);
    } catch (const NotYet&) {
      if (hasLabels_) names_.promise(id(), meaning.plain, name);
      throw;
    }
    giveName(meaning.plain, name);
  }

  void addLink(std::string_view name, Node& target, Changes& changes) override {
    const Meaning meaning = meaningOf(name);
    if (meaning.entry) throw Error(EEXIST, "{}", whyTaken(meaning));
    plain_->addLink(meaning.plain, plainNodeOf(target), changes);
    giveName(meaning.plain, name);
  }

  void addFolder(std::string_view name, Changes& changes) override {
    const Meaning meaning = meaningOf(name);
    if (meaning.entry && !names_.isVacant(*meaning.entry)) throw Error(EEXIST, "{}", whyTaken(meaning));
    plain_->addFolder(meaning.plain, changes);
    if (meaning.entry) reportRelabelling(changes);
    giveName(meaning.plain, name);
  }

  // The entry comes back under this name, even if it has had another in between.
  Undo remove(std::string_view name, Changes& changes) override {
    const Meaning meaning = meaningOf(name);
    Undo undo = plain_->remove(meaning.plain, changes);
    if (!undo || !meaning.entry) return undo;
    return [&names = names_, folder = plain_, plain = meaning.plain, name = std::string(name),
            undo = std::move(undo)](Changes& undone) {
      if (!undo(undone)) return false;
      if (const NodePtr back = folder->find(plain)) names.give(back->id(), plain, name);
      return true;
    };
  }

  bool move(std::string_view name, Folder& to, std::string_view newName, Changes& changes) override {
    auto* goal = dynamic_cast<LabelledFolder*>(&to);
    if (goal == nullptr) return false;
    const Meaning from = meaningOf(name);
    const Meaning next = goal->meaningOf(newName);
    const bool staysPut = goal->id() == id() && next.plain == from.plain;
    if (next.entry && !staysPut) throw Error(EEXIST, "{}", goal->whyTaken(next));
    if (from.respelling != next.respelling) {
      // To another type it is the text that goes, and not the value.
      if (!from.entry || !from.plain.ends_with(suffixIn(next)) || !next.plain.ends_with(suffixIn(from)))
        return false;
      if (next.respelling != nullptr) next.respelling->require(from.entry->asValue()->read());
    }
    if (!staysPut && !plain_->move(from.plain, *goal->plain_, next.plain, changes)) return false;
    if (staysPut) reportRelabelling(changes);
    if (from.respelling != next.respelling) changes.add(from.entry->id());
    goal->giveName(next.plain, newName);
    return true;
  }

  // A relative path from this folder, with the label of each entry on its way.
  std::string labelledPath(std::string_view path) const;

  static Node& plainNodeOf(Node& node) {
    auto* folder = dynamic_cast<LabelledFolder*>(&node);
    return folder != nullptr ? *folder->plain_ : node;
  }

 private:
  using Meaning = LabelledNames::Meaning;

  // Where there are no labels a name means itself, and its entry is not looked for.
  Meaning meaningOf(std::string_view name) const {
    return hasLabels_ ? names_.meaningOf(*plain_, name) : Meaning{std::string(name)};
  }

  static std::string_view suffixIn(const Meaning& meaning) {
    return meaning.respelling != nullptr ? meaning.respelling->plainSuffix() : "";
  }

  std::string whyTaken(const Meaning& meaning) const {
    return fmt::format("that entry is there, and is called {}; a label does not make another",
                       printable(names_.nameOf(*plain_, meaning.plain, *meaning.entry)));
  }

  void giveName(const std::string& plain, std::string_view name) const {
    if (const NodePtr entry = hasLabels_ ? plain_->find(plain) : nullptr)
      names_.give(entry->id(), plain, name);
  }

  // The format knows nothing of it, and any link's target may hold the name.
  void reportRelabelling(Changes& changes) const {
    changes.add(id());
    changes.addBelow(labelling_.plain.root()->id());
  }

  std::span<const TopLink> topLinks() const {
    if (parent_) return {};
    if (!labelling_.topLinks) labelling_.topLinks = topLinksOf(labelling_.plain);
    return *labelling_.topLinks;
  }

  NodePtr wrap(const NodePtr& entry, const Respelling* respelling) const;

  Labelling& labelling_;
  LabelledNames& names_ = labelling_.names;
  FolderPtr plain_;
  Ptr parent_;
  bool hasLabels_ = names_.hasLabels(*plain_);
};

class LabelledLink final : public Link {
 public:
  LabelledLink(std::shared_ptr<Link> plain, LabelledFolder::Ptr folder)
      : plain_(std::move(plain)), folder_(std::move(folder)) {}

  NodeId id() const override { return plain_->id(); }
  Traits traits() const override { return plain_->traits(); }
  std::optional<Time> modified() const override { return plain_->modified(); }

  std::string target() const override { return folder_->labelledPath(plain_->target()); }
  void retarget(Node& target, Changes& changes) override {
    plain_->retarget(LabelledFolder::plainNodeOf(target), changes);
  }

 private:
  std::shared_ptr<Link> plain_;
  LabelledFolder::Ptr folder_;
};

NodePtr LabelledFolder::wrap(const NodePtr& entry, const Respelling* respelling) const {
  if (!entry) return nullptr;
  if (entry->kind() == Kind::folder)
    return std::make_shared<LabelledFolder>(labelling_, std::static_pointer_cast<Folder>(entry),
                                            shared_from_this());
  if (entry->kind() == Kind::link)
    return std::make_shared<LabelledLink>(std::static_pointer_cast<Link>(entry), shared_from_this());
  return respelling != nullptr ? makeRespeltValue(std::static_pointer_cast<Value>(entry), *respelling)
                               : entry;
}

std::string LabelledFolder::labelledPath(std::string_view path) const {
  const LabelledFolder* start = this;
  std::string labelled;
  for (; path.starts_with("../") && start->parent_; path.remove_prefix(3)) {
    start = start->parent_.get();
    labelled += "../";
  }
  for (FolderPtr folder = start->plain_; folder;) {
    const std::string_view plain = path.substr(0, path.find('/'));
    const bool hasLabels = names_.hasLabels(*folder);
    if (plain == path && !hasLabels) break;
    NodePtr entry = plain == controlFolderName && !start->parent_ && folder == start->plain_
                        ? labelling_.plain.annex()
                        : folder->find(plain);
    if (!entry) break;
    hasLabels ? labelled += names_.nameOf(*folder, plain, *entry) : labelled += plain;
    if (plain == path) return labelled;
    labelled += '/';
    path.remove_prefix(plain.size() + 1);
    if (entry->kind() == Kind::link) entry = resolve(folder, plain).value_or(Located()).node;
    folder = entry && entry->kind() == Kind::folder ? std::static_pointer_cast<Folder>(entry) : nullptr;
  }
  return labelled += path;
}

}  // namespace

FolderPtr makeLabelledTop(Labelling& labelling) {
  return std::make_shared<LabelledFolder>(labelling, labelling.plain.root(), nullptr);
}

FolderPtr makeLabelledAnnex(Labelling& labelling) {
  FolderPtr annex = labelling.plain.annex();
  if (!annex) return nullptr;
  return std::make_shared<LabelledFolder>(
      labelling, std::move(annex),
      std::make_shared<LabelledFolder>(labelling, labelling.plain.root(), nullptr));
}

}  // namespace relicfs
