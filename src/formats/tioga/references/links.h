// Finds where a document of a site leads to other files.
#pragma once

#include "module.h"
#include "relicfs/tree/page/html.h"
#include "relicfs/tree/page/site_map.h"

namespace relicfs::tioga::references {

// It covers the characters from `start` up to `end`.
struct Link {
  std::size_t start;
  std::size_t end;
  const SiteMap::File* file;
  // Empty for the file as a whole.
  std::string_view anchor;
};

class Links {
 public:
  // `here` is the document's own entry.
  Links(const Model& model, const SiteMap& site, const SiteMap::File& here);

  // The links of a node, in order and apart. Nodes are asked for in the document's order.
  void find(std::size_t place, const ParagraphView& node, std::vector<Link>& links);
  // The value of a link's `href`.
  void addAddress(Html& html, const SiteMap::File& file, std::string_view anchor = {});
  // The modules that import, export or merely use this one; nothing if there are none.
  void addUsers(Html& html);

 private:
  const SiteMap::File* moduleNamed(std::string_view name);
  std::optional<Link> linkOf(std::string_view word, std::size_t start);
  void findInProse(std::string_view text, std::vector<Link>& links);

  const SiteMap& site_;
  const SiteMap::File& here_;
  bool isProgram_;
  std::vector<Use> uses_;
  std::size_t nextUse_ = 0;
  std::unordered_map<std::string_view, const SiteMap::File*> modules_;
  std::unordered_map<const SiteMap::File*, Html> addresses_;
};

}  // namespace relicfs::tioga::references
