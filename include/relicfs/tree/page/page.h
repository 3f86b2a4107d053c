// Is what every format's web page has in common: the frame around it, the file as which it shows, and the
// pages of a plain text and of a folder.
#pragma once

#include <vector>

#include "relicfs/tree/model/node.h"
#include "relicfs/tree/page/html.h"
#include "relicfs/tree/page/site_map.h"

namespace relicfs {

struct Page {
  // The name of the file or folder.
  std::string_view name;
  // What it adds to the style that all pages share.
  Markup style = "";
  Markup script = "";
  // Whether `main` has branches, as nested `details`, which the reader can fold by level.
  bool folds = false;
  // What stands beside the name, in the bar at the top.
  Html controls;
  // What comes before the body but is known only after it, such as a list of contents.
  Html lead;
  Html body;
};

// One file that loads nothing else.
std::string framePage(const Page& page);

// A page as a read-only file. `edition` is as for a RenderedValue.
ValuePtr makePageFile(NodeId id, std::function<std::uint64_t()> edition, std::function<std::string()> render);

// The colour that a line of a text sets, as 0xRRGGBB.
using ColourOfLine = std::optional<std::uint32_t> (*)(std::string_view line);

// The page of a text that has one tab for each level.
std::string showLevelledPage(std::string_view name, std::string_view text, ColourOfLine colourOf = nullptr);
// The page of a text without levels. Of a very long one it shows the start, and says so.
std::string showPlainPage(std::string_view name, const Value& text);

struct IndexEntry {
  enum class Sort : std::uint8_t { folder, document, other };

  Sort sort;
  std::string name;
  // A path from the folder.
  std::string target;
  std::string title;
};

// Makes a page show where it is in a site. `above` has the folders above it from the top, with their indexes.
// The start of the page is enough.
void insertPath(std::string& page, const std::vector<IndexEntry>& above);

// What a search finds, with paths from the top.
struct Findable {
  std::string path;
  std::string target;
  // May be null.
  const Synopsis* synopsis = nullptr;
};

struct IndexPage {
  // From the name of the archive on.
  std::string path;
  // As for insertPath().
  std::vector<IndexEntry> above;
  std::vector<IndexEntry> entries;
  // Only the top index has them.
  std::vector<Findable> findables;
};

// The page that lists a folder of a site.
std::string showIndexPage(IndexPage index);

}  // namespace relicfs
