#include "dimensions.h"

#include <algorithm>

#include "bytes/scroll.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/text/text.h"

namespace relicfs::zigzag {
namespace {

// A stored dimension that is called like a computed one is told from it by an escaped dot.
std::string clearOfSteps(std::string name) { return stepNamed(name) ? name.replace(1, 1, "%2E") : name; }

}  // namespace

std::optional<Step> stepNamed(std::string_view name) {
  const auto* found = std::ranges::find(stepNames, name);
  return found == stepNames.end() ? std::nullopt
                                  : std::optional(static_cast<Step>(found - stepNames.begin()));
}

std::string_view whyNoDimension(std::string_view fileName) {
  if (fileName.empty() || fileName == "." || fileName == ".." ||
      fileName.find_first_of(std::string_view("/\0", 2)) != std::string_view::npos) {
    return "no file can be called so";
  }
  if (fileName == contentFileName) return "that file holds the cells' texts";
  if (fileName.starts_with(scrollPrefix)) return "such a file is a scroll";
  if (fileName == "d.cellcreation" || fileName.find(':') != std::string_view::npos) {
    return "GZigZag computes d.cellcreation and every dimension with a colon";
  }
  return {};
}

Dimensions::Dimensions() {
  for (const char* name : {"d.clone", "d.cursor", "d.cursor-list", "d.cursor-cargo", "d.masterdim"}) {
    ofFile(name);
  }
}

std::optional<Dim> Dimensions::find(std::string_view name) const {
  const auto found = byName_.find(name);
  return found == byName_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<Dim> Dimensions::findFile(std::string_view fileName) const {
  const auto found = byFile_.find(fileName);
  return found == byFile_.end() ? std::nullopt : std::optional(found->second);
}

Dim Dimensions::ofFile(const std::string& fileName) {
  if (const auto known = findFile(fileName)) return *known;
  if (all_.size() == most) throw Refused("the limit on dimensions is {}", most);
  const Dim dim = count();
  all_.push_back({fileName, clearOfSteps(namer_.stem(fileName))});
  byName_.emplace(all_.back().name, dim);
  byFile_.emplace(fileName, dim);
  return dim;
}

Dim Dimensions::ofName(std::string_view name) {
  const auto known = find(name);
  return known ? *known : ofFile(fileOfNewDimension(name));
}

std::string fileOfNewDimension(std::string_view name) {
  std::string fileName = decodeKey(name).value_or("");
  std::string_view fault = whyNoDimension(fileName);
  if (stepNamed(name)) fault = "it is computed from the history";
  if (!isUtf8(fileName)) fault = "it is not UTF-8";
  if (fileName.starts_with('.')) fault = "its file would be hidden";
  if (!fault.empty()) throw Refused("{} cannot name a dimension: {}", excerpt(name), fault);
  const std::string spelling = clearOfSteps(KeyNamer().stem(fileName));
  if (splitUse(spelling).overlong) throw Refused("{} is too long for a dimension", excerpt(name));
  if (spelling != name)
    throw Refused("the dimension {} is spelt {} here", excerpt(name), printable(spelling));
  return fileName;
}

std::string Dimensions::sideName(Slot side) const {
  return all_[dimOf(side)].name + (isPositive(side) ? '+' : '-');
}

std::optional<Slot> Dimensions::findSide(std::string_view name) const {
  const auto split = splitSide(name);
  const auto dim = split ? find(split->dimension) : std::nullopt;
  return dim ? std::optional(split->sideOf(*dim)) : std::nullopt;
}

std::optional<SidedName> splitSide(std::string_view name) {
  if (name.size() < 2 || (name.back() != '+' && name.back() != '-')) return std::nullopt;
  return SidedName{name.substr(0, name.size() - 1), name.back() == '+'};
}

}  // namespace relicfs::zigzag
