// Defines the content of one node: its format, properties, text and looks.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "bytes/layout.h"

namespace relicfs::tioga {

struct Run {
  Looks looks = 0;
  std::uint32_t length = 0;

  bool operator==(const Run&) const = default;
};

template <typename Bytes>
struct BasicProperty {
  Bytes name;
  Bytes value;
  // Tells it from the node's others for as long as the document is open.
  std::uint32_t serial = 0;
  // Its name in `props/`, once its node has been edited. Empty for CharSets.
  Bytes fileName;
};

// One node without its children, holding its bytes or viewing them.
template <typename Bytes>
struct BasicParagraph {
  Bytes format;
  std::vector<BasicProperty<Bytes>> properties;
  bool comment = false;
  Bytes text;
  // Whether there is a record of runs, and where its runs split, cannot be derived and is kept as read.
  bool hasRuns = false;
  std::vector<Run> runs;
  // Made by mkdir and not given a text yet, so that what depends on the text waits for it.
  bool awaitsText = false;
  // Has a `props/` folder even while that is empty.
  bool keepsProps = false;

  // The last of that name counts. Null if there is none.
  const Bytes* property(std::string_view name) const {
    const auto found =
        std::find_if(properties.rbegin(), properties.rend(), [&](const auto& p) { return p.name == name; });
    return found == properties.rend() ? nullptr : &found->value;
  }
  bool hasLooks() const {
    return std::ranges::any_of(runs, [](const Run& run) { return run.looks != 0 && run.length != 0; });
  }
  bool showsProps() const {
    return keepsProps ||
           std::ranges::any_of(properties, [](const auto& p) { return p.name != charSetsName; });
  }
};

using Property = BasicProperty<std::string>;
using Paragraph = BasicParagraph<std::string>;
using ParagraphView = BasicParagraph<std::string_view>;

}  // namespace relicfs::tioga
