#include "locator.h"

#include <climits>
#include <system_error>
#include <vector>

#include "relicfs/store/path.h"
#include "relicfs/tree/model/error.h"

namespace relicfs::xpat {
namespace {

// A path that is too long or runs in circles is as dead as one that is gone.
std::optional<std::string> locateQuietly(Inputs& inputs, const std::string& path) {
  try {
    return inputs.locate(path);
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::filename_too_long &&
        error.code() != std::errc::too_many_symbolic_link_levels)
      throw;
    return std::nullopt;
  }
}

}  // namespace

Locator::Locator(Inputs& inputs, const OpenOptions& options)
    : inputs_(inputs), folder_(parentPath(inputs.path())), above_(parentPath(folder_)) {
  if (options.base.empty()) return;
  base_ = inputs.locate(options.base);
  if (!base_) throw Error(ENOENT, "the folder {}, given as base=, is not there", options.base);
}

std::optional<Found> Locator::find(const std::string& recorded) {
  const auto known = known_.find(recorded);
  return known != known_.end() ? known->second : known_[recorded] = search(recorded);
}

std::optional<Found> Locator::search(const std::string& recorded) {
  if (recorded.empty() || recorded.size() >= PATH_MAX || recorded.find('\0') != std::string::npos)
    return std::nullopt;
  const auto asRecorded = locateQuietly(inputs_, recorded);
  if (asRecorded && !recorded.starts_with('/')) return judge(*asRecorded, false);
  const auto beside = findBeside(recorded);
  if (beside && !asRecorded) return judge(*beside, true);
  if (const auto based = base_ ? findBelow(*base_, recorded, 1) : std::nullopt)
    return judge(*based, based != asRecorded);
  if (!asRecorded) return std::nullopt;
  Found found = judge(*asRecorded, false);
  // A copied database still names the files of its original, which must not change with the copy.
  if (found.lock.empty() && beside && beside != asRecorded)
    found.lock =
        fmt::format("the dictionary names {}, but may mean {}; choose with -o base=DIR", found.path, *beside);
  return found;
}

std::optional<std::string> Locator::findBeside(const std::string& recorded) {
  const auto beside = findBelow(folder_, recorded, 1);
  return beside ? beside : findBelow(above_, recorded, 2);
}

std::optional<std::string> Locator::findBelow(const std::string& folder, const std::string& recorded,
                                              std::size_t least) {
  constexpr std::size_t mostSteps = 12;
  std::vector<std::string> tails;
  for (std::string_view head = recorded; !head.empty() && tails.size() < mostSteps;) {
    const std::size_t start = head.rfind('/') + 1;
    const std::string_view step = head.substr(start);
    if (step.empty() || step == "." || step == "..") break;
    tails.push_back(recorded.substr(start));
    head = head.substr(0, start == 0 ? 0 : start - 1);
  }
  for (; tails.size() >= least; tails.pop_back()) {
    if (auto path = locateQuietly(inputs_, joinPath(folder, tails.back()))) return path;
  }
  return std::nullopt;
}

Found Locator::judge(std::string path, bool moved) const {
  if (isWithin(path, above_) || (base_ && isWithin(path, *base_))) return {std::move(path), {}, moved};
  std::string lock =
      fmt::format("{} is outside {}; to allow writing there, name its folder with -o base=DIR", path, above_);
  return {std::move(path), std::move(lock), moved};
}

}  // namespace relicfs::xpat
