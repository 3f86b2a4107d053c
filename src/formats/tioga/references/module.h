// Reads what a Cedar module declares, and where it names other modules. REFERENCES.md gives the rules.
#pragma once

#include <string_view>
#include <vector>

#include "../model.h"

namespace relicfs::tioga::references {

// Some characters of one node. Nodes are counted in the document's order, from the root's 0.
struct Span {
  std::uint32_t node = 0;
  std::uint32_t start = 0;
  std::uint32_t end = 0;
};

struct Use {
  Span span;
  std::string_view module;
  // Empty where the module itself is meant.
  std::string_view name;
};

// The names view the model.
struct Module {
  // These are in the order of the text.
  std::vector<std::pair<std::string_view, std::uint32_t>> declarations;
  std::vector<Use> uses;
  std::vector<std::string_view> directory;
  std::vector<std::string_view> imports;
  std::vector<std::string_view> exports;
};

Module readModule(const Model& model);

}  // namespace relicfs::tioga::references
