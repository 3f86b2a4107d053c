// Goes through an archive before any page is made, to learn what each file is called in the site and what
// it declares.
#pragma once

#include <map>

#include "relicfs/store/disk.h"
#include "relicfs/tree/page/site_map.h"
#include "relicfs/workspace/settings.h"

namespace relicfs::cli {

// Paths are from the site's top.
struct SiteSurvey {
  // What pages may link to.
  SiteMap map;
  // For each page, the absolute path of its document.
  std::map<std::string, std::string> documents;
  // For each folder of the archive, its index.
  std::map<std::string, std::string> indexes;
};

// What cannot be read is left out; making its page will say why.
SiteSurvey surveyArchive(Disk& disk, const Settings& settings);

// `index.html`, or for a number from 2 the name that stands in for it.
std::string indexName(int number);

}  // namespace relicfs::cli
