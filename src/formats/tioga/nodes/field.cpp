// Shows a node's own files, which are `text`, `format`, `comment` and `looks`, and takes what is saved to
// them.
#include <array>
#include <utility>

#include "../spelling.h"
#include "../styles.h"
#include "nodes.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::tioga {
namespace {

constexpr std::array<std::pair<std::string_view, Role>, 4> fieldNames{
    {{"text", Role::text}, {"format", Role::format}, {"comment", Role::comment}, {"looks", Role::looks}}};

void requireNoText(std::string_view text) {
  if (!trim(text).empty())
    throw Refused("comment is an empty file that marks the node; its words go in text");
}

class Field final : public Value {
 public:
  Field(Model& model, Index index, Role role) : model_(model), index_(index), role_(role) {}

  NodeId id() const override { return nodeId(role_, index_); }
  Traits traits() const override { return {.permanent = role_ == Role::text}; }

  std::string read() const override {
    std::string text;
    if (role_ == Role::text) return showValue(std::string(model_.text(index_, text)));
    if (role_ == Role::looks) return showLooks(model_.view(index_).runs);
    if (role_ == Role::format) appendDecoded(text, model_.view(index_).format, model_.delimiter());
    return showValue(std::move(text));
  }

  Undo write(std::string_view bytes, Changes& changes) override {
    const Paragraph old = model_.copyOf(index_);
    Paragraph now = old;
    if (role_ == Role::text) {
      const Codes codes = encode(parseValue(bytes), model_.delimiter());
      if (codes == codesOf(old)) return {};
      rewrite({&old, 1}, {&codes, 1}, {&now, 1});
      // A restore may bring the looks first, and they are then meant for this text already.
      if (stoodTogether(model_, index_, now.text, old.runs)) {
        now.runs = parseLooks(showLooks(old.runs), now.text.size());
        now.hasRuns = true;
      }
    } else if (role_ == Role::format) {
      now.format = parseFormat(parseValue(bytes), model_.delimiter());
      if (now.format == old.format) return {};
    } else if (role_ == Role::comment) {
      requireNoText(parseText(bytes));
      if (std::exchange(now.comment, true)) return {};
    } else {
      const std::string text = parseText(bytes);
      now.runs = parseLooks(text, old.awaitsText ? greatestLength : old.text.size());
      if (old.awaitsText && !now.runs.empty()) throw NotYet("the node has no text yet");
      if (showLooks(now.runs) == showLooks(old.runs)) return {};
      now.hasRuns = !now.runs.empty();
    }
    return replaceParagraph(model_, index_, std::move(now), changes);
  }

 private:
  Model& model_;
  Index index_;
  Role role_;
};

// Gives `to` what `from` has for an optional field.
void copyField(Role role, const Paragraph& from, Paragraph& to) {
  if (role == Role::format) to.format = from.format;
  if (role == Role::comment) to.comment = from.comment;
  if (role == Role::looks) std::tie(to.hasRuns, to.runs) = std::tie(from.hasRuns, from.runs);
}

}  // namespace

ValuePtr makeField(Model& model, Index index, Role role) {
  return std::make_shared<Field>(model, index, role);
}

std::optional<Role> fieldNamed(std::string_view name) {
  const auto* const found =
      std::ranges::find_if(fieldNames, [&](const auto& field) { return field.first == name; });
  return found == fieldNames.end() ? std::nullopt : std::optional(found->second);
}

std::string_view nameOfField(Role role) {
  return std::ranges::find_if(fieldNames, [&](const auto& field) { return field.second == role; })->first;
}

bool isSet(const ParagraphView& paragraph, Role role) {
  if (role == Role::format) return !paragraph.format.empty();
  if (role == Role::comment) return paragraph.comment;
  return role == Role::text || paragraph.hasLooks();
}

void screenField(const Model& model, Index index, Role role, std::string_view start) {
  if (role == Role::text) encode(parseValueStart(start), model.delimiter());
  if (role == Role::format) parseFormat(parseValueStart(start), model.delimiter());
  if (role == Role::comment) requireNoText(parseValueStart(start));
  if (role == Role::looks) {
    const ParagraphView paragraph = model.view(index);
    parseLooks(parseCompleteLines(start), paragraph.awaitsText ? greatestLength : paragraph.text.size());
  }
}

Undo clearField(Model& model, Index index, Role role, Changes& changes) {
  Paragraph old = model.copyOf(index);
  Paragraph cleared = old;
  copyField(role, {}, cleared);
  const Undo exactly = replaceParagraph(model, index, std::move(cleared), changes);
  return [&model, index, role, exactly, old = std::move(old)](Changes& undone) {
    if (exactly(undone)) return true;
    Paragraph now = model.copyOf(index);
    if (isSet(model.view(index), role) || (role == Role::looks && now.text != old.text)) return false;
    copyField(role, old, now);
    replaceParagraph(model, index, std::move(now), undone);
    return true;
  };
}

}  // namespace relicfs::tioga
