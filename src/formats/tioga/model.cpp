#include "model.h"

#include <numeric>

#include "relicfs/tree/names/names.h"
#include "spelling.h"
#include "styles.h"

namespace relicfs::tioga {

Model::Model(Parsed parsed, bool isProgram)
    : parsed_(std::make_shared<const Parsed>(std::move(parsed))),
      isProgram_(isProgram),
      isEdited_(parsed_->records.size()) {
  delimiter_ = delimiterOf(view(0));
}

const Paragraph* Model::edited(Index index) const {
  return isEdited_[index] ? edits_.at(index).paragraph.get() : nullptr;
}

void Model::view(Index index, ParagraphView& into) const {
  const Paragraph* edit = edited(index);
  if (edit == nullptr) return parsed_->decode(index, into);
  into = {edit->format,  {},         edit->comment,    edit->text,
          edit->hasRuns, edit->runs, edit->awaitsText, edit->keepsProps};
  for (const Property& property : edit->properties) {
    into.properties.push_back({property.name, property.value, property.serial, property.fileName});
  }
}

ParagraphView Model::view(Index index) const {
  ParagraphView result;
  view(index, result);
  return result;
}

Paragraph Model::copyOf(Index index) const {
  if (const Paragraph* edit = edited(index)) return *edit;
  ParagraphView old = view(index);
  Paragraph copy{std::string(old.format), {},          old.comment,
                 std::string(old.text),   old.hasRuns, std::move(old.runs)};
  std::vector<std::string> fileNames = propertyFileNames(old);
  for (std::size_t i = 0; i < fileNames.size(); ++i) {
    const auto& property = old.properties[i];
    copy.properties.push_back(
        {std::string(property.name), std::string(property.value), property.serial, std::move(fileNames[i])});
  }
  copy.keepsProps = copy.showsProps();
  return copy;
}

std::string_view Model::text(Index index, std::string& buffer) const {
  if (!isEdited_[index] && !parsed_->records[index].hasCharSets)
    return decoded(parsed_->text(index), delimiter_, buffer);
  return buffer = textOf(view(index), delimiter_);
}

void Model::set(Index index, Paragraph paragraph) {
  stamp_ = ++lastStamp_;
  edits_[index] = {std::make_shared<const Paragraph>(std::move(paragraph)), stamp_};
  isEdited_[index] = true;
}

Index Model::add(Paragraph paragraph) {
  const auto index = static_cast<Index>(isEdited_.size());
  isEdited_.push_back(false);
  set(index, std::move(paragraph));
  return index;
}

Model::Stamp Model::stamp(Index index) const { return isEdited_[index] ? edits_.at(index).stamp : 0; }

Model::Families::Families(const std::vector<Parsed::Record>& records)
    : children(records.size() - 1), starts(records.size() + 1) {
  std::vector<Index> parents(records.size());
  std::vector<Index> ancestors;
  for (Index i = 0; i < records.size(); ++i) {
    ancestors.resize(records[i].depth);
    if (i != 0) ++starts[parents[i] = ancestors.back()];
    ancestors.push_back(i);
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (auto i = static_cast<Index>(records.size()); --i != 0;) children[--starts[parents[i]]] = i;
}

std::span<const Index> Model::originalChildren(Index parent) const {
  if (parent >= parsed_->records.size()) return {};
  if (!families_) families_ = std::make_shared<const Families>(parsed_->records);
  const std::vector<Index>& starts = families_->starts;
  return std::span(families_->children).subspan(starts[parent], starts[parent + 1] - starts[parent]);
}

std::string Model::originalName(std::span<const Index> siblings, std::size_t place) const {
  return positionOf(place, siblings.size()) + hint(parsed_->text(siblings[place]));
}

std::size_t Model::childCount(Index parent) const {
  const auto order = orders_.find(parent);
  return order == orders_.end() ? originalChildren(parent).size() : order->second->size();
}

std::vector<Index> Model::children(Index parent) const {
  const auto order = orders_.find(parent);
  if (order == orders_.end()) {
    const std::span<const Index> original = originalChildren(parent);
    return {original.begin(), original.end()};
  }
  std::vector<Index> indexes;
  indexes.reserve(order->second->size());
  for (const Sequence::Entry& entry : order->second->entries()) indexes.push_back(entry.item);
  return indexes;
}

void Model::listChildren(Index parent, const std::function<void(std::string_view)>& visit) const {
  if (const auto order = orders_.find(parent); order != orders_.end()) {
    for (const Sequence::Entry& entry : order->second->entries()) visit(entry.name);
    return;
  }
  const std::span<const Index> siblings = originalChildren(parent);
  for (std::size_t i = 0; i < siblings.size(); ++i) visit(originalName(siblings, i));
}

std::optional<Index> Model::findChild(Index parent, std::string_view name) const {
  if (const auto order = orders_.find(parent); order != orders_.end()) return order->second->find(name);
  const std::span<const Index> siblings = originalChildren(parent);
  const auto place = indexOf(name, siblings.size());
  return place && originalName(siblings, *place) == name ? std::optional(siblings[*place]) : std::nullopt;
}

Sequence& Model::rearrange(Index parent) {
  stamp_ = ++lastStamp_;
  const std::span<const Index> siblings = originalChildren(parent);
  const auto [order, isNew] = orders_.try_emplace(parent, siblings.size());
  for (std::size_t i = 0; isNew && i < siblings.size(); ++i)
    order->second.edit().insert(originalName(siblings, i), siblings[i]);
  return order->second.edit();
}

std::optional<Index> Model::bareNode() const {
  if (!parsed_->bare || childCount(0) != 1) return std::nullopt;
  const Index only = children(0).front();
  return childCount(only) == 0 ? std::optional(only) : std::nullopt;
}

std::size_t Model::memory() const {
  return parsed_->bytes.size() + parsed_->records.size() * sizeof(Parsed::Record) +
         (families_ ? 2 * families_->starts.size() * sizeof(Index) : 0) +
         edits_.size() * 2 * sizeof(Paragraph) + memories_->past.memory();
}

}  // namespace relicfs::tioga
