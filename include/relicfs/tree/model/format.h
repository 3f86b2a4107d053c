// Defines what a format gives the table of formats: how its sources are detected, opened and packed.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "relicfs/store/inputs.h"
#include "relicfs/tree/compare/difference.h"
#include "relicfs/tree/model/document.h"

namespace relicfs {

class SiteMap;
struct Synopsis;

// The mount options that bear on how a source is read.
struct OpenOptions {
  // The timestamp at which to show a source that has a history.
  std::optional<std::int64_t> at;
  // The absolute path of the text that a file of pointers refers to.
  std::string text;
  // The absolute path of the folder that now holds files whose recorded paths are dead.
  std::string base;
  // Whether the source is one of a mounted folder's files, so that its neighbours are open too.
  bool amongOthers = false;
  // Whether names say what they hold. The format need not heed it; see labels/labelled.h.
  bool labels = false;
  // If set, its page is one of that site, and may link to the others. It outlives the document.
  const SiteMap* site = nullptr;
};

// How well a source matches a format. The best match is opened.
enum class Match : std::uint8_t {
  none,
  name,       // only its name says so
  traces,     // it looks like a damaged file of the format; opening it names the damage
  magic,      // it starts as the format does
  structure,  // several parts of it agree with each other
};

// What can be done with the versions that a source holds itself. A document is one that the format's `open`
// gave, and `index` counts its timestamps from 0.
struct Timestamps {
  // How many lines of the text were added and removed.
  std::pair<std::uint64_t, std::uint64_t> (*countLines)(Document& document, std::size_t index);
  // The save that makes the source as it was then. The document is of no use afterwards.
  SavePlan (*goBack)(Document& document, std::size_t index, Time now);
};

// One row of the table of formats.
struct Format {
  // As typed after `format=`.
  std::string_view name;
  // What one source is, for people: "a ZigZag space".
  std::string_view noun;
  // Whether its sources are folders.
  bool isFolder = false;
  // Set if its sources hold their own versions, and so heed `at`.
  const Timestamps* timestamps = nullptr;

  // Looks at little of the source, since every file of a mounted folder is tried. Only sees its own kind of
  // source, file or folder.
  Match (*detect)(Inputs& inputs) = nullptr;
  // Reads the source, matched or not. Throws Damaged. `inputs` outlives the document.
  std::unique_ptr<Document> (*open)(Inputs& inputs, const OpenOptions& options) = nullptr;
  // The files of a new source called `name` that shows as `tree`; an empty tree gives an empty document.
  // Throws Refused, with the path of what does not fit at the start of the message.
  SavePlan (*pack)(Folder& tree, const std::string& name, Time now) = nullptr;
  // The same from the document's text view. Throws Refused, with the line.
  SavePlan (*packText)(std::string_view text, const std::string& name, Time now) = nullptr;
  // Whether a new text of that name, in a folder that is shown as texts, is to become a source of this
  // format.
  bool (*claimsName)(std::string_view name) = nullptr;
  // Goes with claimsName. Throws Refused if packText() would refuse every text that starts so.
  void (*screenText)(std::string_view start) = nullptr;
  // What a file that holds the text of a source of that name adds to the name. Null stands for ".txt".
  std::string_view (*textSuffix)(std::string_view name) = nullptr;
  // What the other pages of a site need to know of a source. Throws Damaged.
  Synopsis (*describe)(Inputs& inputs) = nullptr;
  // The file at the top of the tree whose saves are saves of the text view, if there is one.
  std::string_view textFile;
  // Gives what differs between two documents that `open` gave, and that their texts do not show.
  void (*compare)(Document& before, Document& after, const DifferenceVisitor& visit) = nullptr;
  // Whether that is the whole difference, in place of one of the texts.
  bool comparesAll = false;
};

}  // namespace relicfs
