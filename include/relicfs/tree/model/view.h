// A view is a whole document as one file. A format offers its views by name, beside its tree; the workspace
// and the commands know only this table of them.
#pragma once

#include <span>
#include <string_view>

#include "relicfs/tree/model/node.h"

namespace relicfs {

class Document;

struct View {
  // As typed after `view=`.
  std::string_view name;
  // Its name in `.relicfs/`.
  std::string_view fileName;
  // What it is, for --help.
  std::string_view summary;
  // What is added to a document's name where the view stands in its place.
  std::string_view suffix;
  bool isEditable = true;
  // Whether `.relicfs/` lists it. The others are reached by name, so that listing that folder renders
  // nothing.
  bool isListed = false;
};

inline constexpr View textView{"text", "document.txt", "each document as one text that can be edited"};
inline constexpr View pageView{"html", "document.html", "each document as a web page, NAME.html", ".html",
                               false};
inline constexpr View outlineView{"outline", "outline.txt", "each Tioga file as its outline", "", true, true};

std::span<const View* const> views();
// Null if there is none of that name.
const View* findView(std::string_view name);

// The entries that a document adds to `.relicfs/`: its views, and its annex if it has one.
FolderPtr annexWithViews(Document& document);

}  // namespace relicfs
