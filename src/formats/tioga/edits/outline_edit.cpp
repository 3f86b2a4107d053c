#include "outline_edit.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "../styles.h"
#include "relicfs/tree/diff.h"
#include "relicfs/tree/names.h"

namespace relicfs::tioga {
namespace {

class OutlineEdit {
 public:
  OutlineEdit(Model& model, Outline saved) : model_(model), after_(std::move(saved)) {
    std::string buffer;
    model.walk([&](Index index, std::size_t depth, bool /*hasChildren*/) {
      if (depth == 0) return;
      before_.push_back({depth - 1, std::string(model.text(index, buffer))});
      oldNodes_.push_back(index);
    });
    match_ = matchOutlines(before_, after_);
    nodes_ = model.memories().discards.itemsFor(
        after_, match_, oldNodes_,
        [&](Index index, const std::string& text) { return model.text(index, buffer) == text; });
  }

  // Works out the content of every changed and new line. Nothing after this can be refused.
  void prepare() {
    for (const OutlineMatch::Rewrite& piece : match_.rewrites) {
      std::vector<Paragraph> from;
      from.reserve(piece.oldCount);
      for (std::size_t i = 0; i < piece.oldCount; ++i)
        from.push_back(model_.copyOf(oldNodes_[piece.oldStart + i]));
      std::vector<Paragraph> into(piece.newCount, newLike(from.front()));
      into.front() = from.front();
      setTexts(from, piece.newStart, std::move(into));
    }
    for (std::size_t line = 0; line < after_.size(); ++line) {
      if (nodes_[line] && !match_.origins[line]) contents_.erase(line);
      if (nodes_[line] || contents_.contains(line)) continue;
      const auto model = neighbourOf(line);
      Paragraph made = model ? newLike(contentOf(*model)) : Paragraph();
      // New lines in a row are all of one kind.
      if (made.comment && !newComments_.contains(*model)) made.comment = isAmongComments(line);
      if (made.comment) newComments_.insert(line);
      setTexts({}, line, {std::move(made)});
    }
  }

  Undo apply(Changes& changes) {
    const Model::Stamp before = model_.stamp();
    std::map<Index, std::vector<Index>> families{{0, {}}};
    std::vector<Index> ancestors{0};
    for (std::size_t line = 0; line < after_.size(); ++line) {
      const Index index = placeContent(line, changes);
      ancestors.resize(after_[line].level + 1);
      families[ancestors.back()].push_back(index);
      families.try_emplace(index);
      ancestors.push_back(index);
    }
    for (const auto& [parent, children] : families) arrange(parent, children, changes);
    if (undos_.empty()) return {};
    if (!newComments_.empty()) {
      model_.memories().remarks.push_back(fmt::format(
          "new lines of the outline that are comments, like those around them: {}, such as line {}; remove a "
          "node's file `comment` to make it code",
          newComments_.size(), after_[*newComments_.begin()].line));
    }
    model_.memories().discards.note(before_, oldNodes_, nodes_);
    changes.add(nodeId(Role::outline));
    return [&model = model_, undos = std::move(undos_), before, after = model_.stamp()](Changes& undone) {
      if (model.stamp() != after) return false;
      for (std::size_t i = undos.size(); i-- > 0;) undos[i](undone);
      model.restamp(before);
      undone.add(nodeId(Role::outline));
      return true;
    };
  }

 private:
  static Paragraph newLike(const Paragraph& model) {
    return {.format = model.format, .comment = model.comment};
  }

  Paragraph contentOf(std::size_t line) const {
    const auto made = contents_.find(line);
    return made != contents_.end() ? made->second : model_.copyOf(nodes_[line].value());
  }

  // The nearest line above that is at `level` or further out.
  std::optional<std::size_t> lineAbove(std::size_t line, std::size_t level) const {
    while (line-- > 0) {
      if (after_[line].level <= level) return line;
    }
    return std::nullopt;
  }

  // The first sibling below a new line that is not new itself.
  std::optional<std::size_t> siblingBelow(std::size_t line) const {
    const std::size_t level = after_[line].level;
    for (std::size_t i = line + 1; i < after_.size() && after_[i].level >= level; ++i) {
      if (after_[i].level == level && (nodes_[i] || contents_.contains(i))) return i;
    }
    return std::nullopt;
  }

  // The sibling above a new line, or the first old one below, or its parent.
  std::optional<std::size_t> neighbourOf(std::size_t line) const {
    const std::size_t level = after_[line].level;
    const auto above = lineAbove(line, level);
    if (above && after_[*above].level == level) return above;
    const auto below = siblingBelow(line);
    return below ? below : above;
  }

  // Whether a new line whose neighbour is a comment stands between two, or inside one and beside no code. The
  // outline does not show what is a comment, and the compiler skips those, so any doubt makes it code.
  bool isAmongComments(std::size_t line) const {
    const std::size_t level = after_[line].level;
    const auto above = lineAbove(line, level);
    const auto below = siblingBelow(line);
    if (below && !contentOf(*below).comment) return false;
    if (below && above && after_[*above].level == level) return true;
    return level != 0 && contentOf(lineAbove(line, level - 1).value()).comment;
  }

  void setTexts(std::span<const Paragraph> from, std::size_t firstLine, std::vector<Paragraph> into) {
    std::vector<Codes> texts;
    texts.reserve(into.size());
    for (std::size_t i = 0; i < into.size(); ++i)
      texts.push_back(encode(after_[firstLine + i].text, model_.delimiter()));
    rewrite(from, texts, into);
    for (std::size_t i = 0; i < into.size(); ++i) contents_[firstLine + i] = std::move(into[i]);
  }

  Index placeContent(std::size_t line, Changes& changes) {
    const auto content = contents_.find(line);
    if (!nodes_[line]) return model_.add(std::move(content->second));
    const Index index = *nodes_[line];
    if (content != contents_.end())
      undos_.push_back(replaceParagraph(model_, index, std::move(content->second), changes));
    return index;
  }

  // The children that stay in order keep their names.
  void arrange(Index parent, const std::vector<Index>& wanted, Changes& changes) {
    const std::vector<Index> present = model_.children(parent);
    if (present == wanted) return;
    Sequence& order = model_.rearrange(parent);
    undos_.emplace_back([&model = model_, parent, old = order](Changes& undone) {
      model.rearrange(parent) = old;
      undone.add(nodeId(Role::folder, parent));
      return true;
    });
    const Hunks hunks = diffTokens(present, wanted);
    for (const Hunk& hunk : hunks) {
      for (std::size_t i = hunk.oldStart; i < hunk.oldEnd(); ++i) order.take(present[i]);
    }
    for (const Hunk& hunk : hunks) {
      std::vector<Sequence::Entry> arrivals;
      arrivals.reserve(hunk.newLength);
      for (std::size_t i = hunk.newStart; i < hunk.newEnd(); ++i)
        arrivals.push_back({hint(model_.view(wanted[i]).text), wanted[i]});
      if (!arrivals.empty())
        order.insertAfter(hunk.newStart == 0 ? std::nullopt : std::optional(wanted[hunk.newStart - 1]),
                          arrivals);
    }
    changes.add(nodeId(Role::folder, parent));
  }

  Model& model_;
  Outline before_;
  Outline after_;
  std::vector<Index> oldNodes_;
  OutlineMatch match_;
  // By line, the node that it keeps or gets back.
  Discards::Items nodes_;
  // By line, for the lines that are changed or new.
  std::map<std::size_t, Paragraph> contents_;
  std::set<std::size_t> newComments_;
  std::vector<Undo> undos_;
};

}  // namespace

Undo applyOutline(Model& model, Outline saved, Changes& changes) {
  OutlineEdit edit(model, std::move(saved));
  edit.prepare();
  return edit.apply(changes);
}

}  // namespace relicfs::tioga
