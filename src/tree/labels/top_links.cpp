#include "relicfs/tree/labels/top_links.h"

#include <algorithm>

#include "relicfs/tree/model/derived.h"
#include "relicfs/tree/names/paths.h"

namespace relicfs {
namespace {

bool isInAnnex(Document& document, std::string_view entry) {
  return annexWithViews(document)->find(entry) != nullptr;
}

struct Shortcut {
  // Its target's name in `.relicfs/`.
  std::string_view entry;
  // Whether a document has that target. No link may dangle.
  bool (*isOffered)(Document& document, std::string_view entry) = isInAnnex;
};

// A new link is a new row.
constexpr Shortcut shortcuts[] = {
    {textView.fileName},
    {pageView.fileName},
    {"tables"},
    {"figures"},
    {historyName, [](Document& /*document*/, std::string_view /*entry*/) { return true; }}};

TopLink topLinkFor(const Shortcut& shortcut) {
  const NodeId id{sharedRole, 1, static_cast<std::uint64_t>(&shortcut - shortcuts)};
  return {topLinkName(shortcut.entry), makeFixedLink(id, joinPath(controlFolderName, shortcut.entry))};
}

}  // namespace

std::vector<TopLink> topLinksOf(Document& document) {
  std::vector<TopLink> links;
  for (const Shortcut& shortcut : shortcuts) {
    if (shortcut.isOffered(document, shortcut.entry)) links.push_back(topLinkFor(shortcut));
  }
  return links;
}

bool isTopLink(const Folder& top, std::string_view name) {
  const NodePtr entry = name.starts_with('@') ? top.find(name) : nullptr;
  return entry && leadsIntoControlFolder(*entry);
}

bool hasTopLinks(const Folder& top) {
  return std::ranges::any_of(
      shortcuts, [&](const Shortcut& shortcut) { return isTopLink(top, topLinkName(shortcut.entry)); });
}

FolderPtr markedAsLabelled(Folder& top) {
  return makeDerivedFolder(top.id(), {.list = [&top](const Folder::Visitor& visit) { top.list(visit); },
                                      .find =
                                          [&top, mark = topLinkFor(shortcuts[0])](std::string_view name) {
                                            const NodePtr entry = top.find(name);
                                            return !entry && name == mark.name ? mark.link : entry;
                                          }});
}

}  // namespace relicfs
