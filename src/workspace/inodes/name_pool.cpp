#include "name_pool.h"

#include <cstring>
#include <utility>

#include "relicfs/tree/names/names.h"

namespace relicfs {

NamePool::Handle NamePool::add(std::string_view name) {
  requireShortEnough(name);
  const std::size_t units = name.size() / unit + 1;
  Handle handle = free_.at(units);
  if (handle != 0) {
    std::memcpy(&free_.at(units), place(handle), unit);
  } else {
    if (end_ + units > chunks_.size() * unitsInChunk) {
      end_ = std::max(end_, chunks_.size() * unitsInChunk);
      if (end_ + unitsInChunk > UINT32_MAX) throw std::bad_alloc();
      chunks_.push_back(std::make_unique_for_overwrite<char[]>(unitsInChunk * unit));
    }
    handle = static_cast<Handle>(std::exchange(end_, end_ + units));
  }
  *place(handle) = static_cast<char>(name.size());
  name.copy(place(handle) + 1, name.size());
  return handle;
}

void NamePool::remove(Handle name) {
  Handle& next = free_.at(get(name).size() / unit + 1);
  std::memcpy(place(name), &next, unit);
  next = name;
}

}  // namespace relicfs
