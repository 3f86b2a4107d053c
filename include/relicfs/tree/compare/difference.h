// Defines how a format says what has changed between two documents, beyond what their texts show.
#pragma once

#include <functional>
#include <optional>
#include <string>

namespace relicfs {

struct Difference {
  // Such as a path in the tree.
  std::string place;
  // As they are to be printed. None where there is no such thing.
  std::optional<std::string> before;
  std::optional<std::string> after;
};

using DifferenceVisitor = std::function<void(const Difference&)>;

}  // namespace relicfs
