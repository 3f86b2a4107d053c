#include "neighbours.h"

#include <system_error>

#include "../bytes/dictionary.h"
#include "relicfs/tree/model/error.h"

namespace relicfs::xpat {
namespace {

// The paths that a file records, if it is a dictionary that can be read.
std::vector<std::string> pathsNamedIn(Inputs& inputs, const std::string& name) {
  try {
    const BlobPtr file = inputs.glance(name);
    if (!file || !looksLikeDictionary(*file)) return {};
    const Dictionary dictionary(file);
    std::vector<std::string> paths;
    for (const RecordedFile& text : dictionary.textFiles()) paths.push_back(text.path);
    for (const Entry& entry : dictionary.entries()) paths.push_back(entry.file);
    return paths;
  } catch (const Damaged&) {
    return {};
  } catch (const std::system_error&) {
    return {};
  }
}

}  // namespace

bool looksLikeDictionary(const Blob& file) {
  constexpr std::size_t longestLead = 1024;
  return startsDictionary(file.read(0, longestLead));
}

std::map<std::string, std::string> namedByNeighbours(Inputs& inputs, Locator& locator, bool everyFile) {
  std::vector<std::string> names;
  try {
    names = inputs.list();
  } catch (const std::system_error&) {
    // A source can be mounted by itself from a folder that may not be listed.
    if (everyFile) throw;
  }
  std::map<std::string, std::string> named;
  for (const std::string& name : names) {
    if ((!everyFile && !name.ends_with(".dd")) || inputs.path().ends_with('/' + name)) continue;
    for (const std::string& path : pathsNamedIn(inputs, name)) {
      if (const auto found = locator.find(path)) named.emplace(found->path, name);
    }
  }
  return named;
}

}  // namespace relicfs::xpat
