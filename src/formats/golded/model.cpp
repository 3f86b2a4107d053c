#include "model.h"

#include "reader.h"

namespace relicfs::golded {

Model::Model(BlobPtr source, std::vector<Slot> slots, std::string_view trailer)
    : source_(std::move(source)),
      bytes_(source_->bytes()),
      trailer_(trailer),
      ownedSlots_(std::make_shared<const std::vector<Slot>>(std::move(slots))),
      slots_(*ownedSlots_),
      edited_(slots_.size()) {}

ObjectView Model::object(Index index) const {
  return edited_[index] ? viewOf(edits_.at(index)) : original(index);
}

Object Model::copyOf(Index index) const {
  const ObjectView view = object(index);
  return {view.id, view.type, view.spare, std::optional<std::string>(view.name), std::string(view.value)};
}

ObjectView Model::original(Index index) const { return readObject(bytes_, slots_[index].offset).object; }

std::size_t Model::originalCount(Index list) const {
  return list < slots_.size() ? readObject(bytes_, slots_[list].offset).children : 0;
}

const Sequence* Model::rearranged(Index list) const {
  const auto order = orders_.find(list);
  return order == orders_.end() ? nullptr : &order->second;
}

std::size_t Model::childCount(Index list) const {
  const Sequence* children = rearranged(list);
  return children != nullptr ? children->size() : originalCount(list);
}

void Model::set(Index index, Object object) {
  edits_[index] = std::move(object);
  edited_[index] = true;
  ++edition_;
}

void Model::swapOrder(Index list, std::optional<Sequence>& order) {
  auto old = orders_.extract(list);
  if (order) orders_.emplace(list, std::move(*order));
  order = old ? std::optional(std::move(old.mapped())) : std::nullopt;
  ++edition_;
}

void Model::setTrailer(std::string bytes) {
  newTrailer_ = std::move(bytes);
  ++edition_;
}

Index Model::add(Object object) {
  const auto index = static_cast<Index>(edited_.size());
  edited_.push_back(false);
  set(index, std::move(object));
  return index;
}

std::size_t Model::memory() const {
  return bytes_.size() + slots_.size() * sizeof(Slot) + edits_.size() * 2 * sizeof(Object);
}

}  // namespace relicfs::golded
