#include "writer.h"

#include <algorithm>

#include "relicfs/store/bytes.h"

namespace relicfs::golded {
namespace {

void appendObject(std::string& bytes, const Model& model, Index index, const ObjectView& object) {
  const unsigned tag = object.id | static_cast<unsigned>(object.type) << typeShift |
                       (object.name ? namedBit : 0U) | (object.spare ? spareBit : 0U);
  appendNumber(bytes, static_cast<std::uint16_t>(tag));
  if (object.name) bytes.append(*object.name) += '\0';
  if (object.type == Type::list) appendNumber(bytes, static_cast<std::uint32_t>(model.childCount(index)));
  if (object.type == Type::data) appendNumber(bytes, static_cast<std::uint32_t>(object.value.size()));
  bytes += object.value;
  if (object.type == Type::string) bytes += '\0';
}

}  // namespace

std::string write(const Model& model) {
  std::string bytes(magic);
  bytes.reserve(model.source().size() + model.source().size() / 16);
  for (std::vector<Index> todo{0}; !todo.empty();) {
    const Index index = todo.back();
    todo.pop_back();
    const ObjectView object = model.object(index);
    appendObject(bytes, model, index, object);
    if (object.type != Type::list) continue;
    const auto first = std::ssize(todo);
    model.forEachChild(index, [&](Index child) { todo.push_back(child); });
    std::reverse(todo.begin() + first, todo.end());
  }
  bytes += model.trailer();
  return bytes;
}

}  // namespace relicfs::golded
