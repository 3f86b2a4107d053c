#include "outline_edit.h"

#include <fmt/core.h>

#include <set>

#include "../styles.h"
#include "reshape.h"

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
      oldPlaces_.push_back({index, static_cast<std::uint32_t>(depth - 1)});
    });
    match_ = matchOutlines(before_, after_);
    for (const LineMatch::Rewrite& rewrite : match_.rewrites) {
      const OutlineItem& was = before_[rewrite.oldStart];
      const OutlineItem& is = after_[rewrite.newStart];
      if (is.level < was.level && hasSpacesForTabs(was.text, is.text, was.level - is.level))
        refuseSpacesForTabs(is.line);
    }
    nodes_ = model.memories().discards.itemsFor(
        after_, match_, oldNodes_,
        [&](Index index, const std::string& text) { return model.text(index, buffer) == text; });
    for (std::size_t line = 0; line < after_.size(); ++line)
      places_.push_back({nodes_[line].value_or(noNode), static_cast<std::uint32_t>(after_[line].level)});
  }

  // Works out the content of every changed and new line. Nothing after this can be refused.
  void prepare() {
    for (const LineMatch::Rewrite& piece : match_.rewrites) {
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
      const auto model = neighbourOf(places_, line, isSettled());
      Paragraph made = model ? newLike(contentOf(*model)) : Paragraph();
      // New lines in a row are all of one kind.
      if (made.comment && !newComments_.contains(*model)) made.comment = isAmongComments(line);
      if (made.comment) newComments_.insert(line);
      setTexts({}, line, {std::move(made)});
    }
  }

  Undo apply(Changes& changes) {
    Undo undo = reshape(model_, oldPlaces_, std::move(places_), std::move(contents_), changes);
    if (!undo) return {};
    if (!newComments_.empty()) {
      model_.memories().remarks.push_back(fmt::format(
          "new lines of the outline that are comments, like those around them: {}, such as line {}; remove a "
          "node's file `comment` to make it code",
          newComments_.size(), after_[*newComments_.begin()].line));
    }
    model_.memories().discards.note(before_, oldNodes_, nodes_);
    return alsoForgetting(model_.memories().discards, std::move(undo));
  }

 private:
  static Paragraph newLike(const Paragraph& model) {
    return {.format = model.format, .comment = model.comment};
  }

  Paragraph contentOf(std::size_t line) const {
    const auto made = contents_.find(line);
    return made != contents_.end() ? made->second : model_.copyOf(nodes_[line].value());
  }

  IsSettled isSettled() const {
    return [this](std::size_t line) { return nodes_[line] || contents_.contains(line); };
  }

  // Whether a new line whose neighbour is a comment stands between two, or inside one and beside no code. The
  // outline does not show what is a comment, and the compiler skips those, so any doubt makes it code.
  bool isAmongComments(std::size_t line) const {
    const std::size_t level = after_[line].level;
    const auto above = placeAbove(places_, line, level);
    const auto below = siblingBelow(places_, line, isSettled());
    if (below && !contentOf(*below).comment) return false;
    if (below && above && after_[*above].level == level) return true;
    return level != 0 && contentOf(placeAbove(places_, line, level - 1).value()).comment;
  }

  void setTexts(std::span<const Paragraph> from, std::size_t firstLine, std::vector<Paragraph> into) {
    std::vector<Codes> texts;
    texts.reserve(into.size());
    for (std::size_t i = 0; i < into.size(); ++i)
      texts.push_back(encode(after_[firstLine + i].text, model_.delimiter()));
    rewrite(from, texts, into);
    for (std::size_t i = 0; i < into.size(); ++i) contents_[firstLine + i] = std::move(into[i]);
  }

  Model& model_;
  Outline before_;
  Outline after_;
  std::vector<Index> oldNodes_;
  Places oldPlaces_;
  Places places_;
  LineMatch match_;
  // By line, the node that it keeps or gets back.
  Discards::Items nodes_;
  // By line, for the lines that are changed or new.
  Contents contents_;
  std::set<std::size_t> newComments_;
};

}  // namespace

Undo applyOutline(Model& model, Outline saved, Changes& changes) {
  OutlineEdit edit(model, std::move(saved));
  edit.prepare();
  return edit.apply(changes);
}

}  // namespace relicfs::tioga
