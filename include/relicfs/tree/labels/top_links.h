// Lists the links by which a labelled document's top folder shows what is in `.relicfs/`. Each is called `@`
// and the name of its target there. No format has such a name, since encodeKey escapes a leading `@`.
#pragma once

#include <string>
#include <vector>

#include "relicfs/tree/model/document.h"

namespace relicfs {

struct TopLink {
  std::string name;
  NodePtr link;
};

// The name of the link to an entry of `.relicfs/`.
inline std::string topLinkName(std::string_view entry) { return '@' + std::string(entry); }
// Those whose targets a plain document has.
std::vector<TopLink> topLinksOf(Document& document);

// Whether an entry at the top of a tree of files is such a link, and whether any is.
bool isTopLink(const Folder& top, std::string_view name);
bool hasTopLinks(const Folder& top);
// A tree of files that counts as labelled even if it has lost those links. `top` must outlive the result.
FolderPtr markedAsLabelled(Folder& top);

}  // namespace relicfs
