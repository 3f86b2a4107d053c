// Shows `versions/`, and the folder in `.relicfs/` that holds the past states.
#include <fmt/core.h>

#include <algorithm>

#include "change_list.h"
#include "nodes.h"
#include "relicfs/tree/model/derived.h"
#include "relicfs/tree/names/paths.h"
#include "relicfs/tree/text/date.h"
#include "relicfs/tree/text/scalars.h"

namespace relicfs::zigzag {
namespace {

std::string stampName(const Space& space, Version version) {
  return std::to_string(space.saves[version].stamp);
}

void listStamps(const Space& space, const Folder::Visitor& visit) {
  for (Version version = 0; version < space.finishedSaves(); ++version) visit(stampName(space, version));
}

std::optional<Version> versionNamed(const Space& space, std::string_view name) {
  const std::int32_t stamp = parseDigits<std::int32_t>(name).value_or(0);
  const auto version = static_cast<Version>(std::ranges::lower_bound(space.saves, stamp, {}, &Save::stamp) -
                                            space.saves.begin());
  return version < space.saves.size() && stampName(space, version) == name ? std::optional(version)
                                                                           : std::nullopt;
}

// ISO 8601, in UTC.
std::string showSaveTime(Time time) {
  std::string text = showDate(dateOf(time));
  return text.insert(text.size() - 1, "Z");
}

NodePtr makeChanges(Model& model, Version version) {
  LongText changes{.modified = model.space.saves[version].time};
  changes.text = [&model, version]() -> std::string_view {
    if (!model.lastChanges || model.lastChanges->first != version) {
      model.lastChanges = {version, listChanges(model.space, version)};
    }
    return model.lastChanges->second;
  };
  changes.size = [&model, version, text = changes.text] {
    const auto known = model.changeSizes.find(version);
    return known != model.changeSizes.end() ? known->second : model.changeSizes[version] = text().size();
  };
  return makeLongValue(nodeId(Role::versionChanges, version), std::move(changes));
}

FolderPtr makeVersionFolder(Model& model, Version version) {
  const std::optional<Time> time = model.space.saves[version].time;
  Listing folder{.modified = time};
  folder.list = [](const Folder::Visitor& visit) {
    for (const char* name : {"changes", "space", "time"}) visit(name);
  };
  folder.find = [&model, version, time](std::string_view name) -> NodePtr {
    if (name == "changes") return makeChanges(model, version);
    if (name == "time")
      return makeDerivedValue(nodeId(Role::versionTime, version), time ? showSaveTime(*time) : "", time);
    if (name != "space") return nullptr;
    return makeDerivedLink(nodeId(Role::versionSpace, version), [&model, version] {
      return fmt::format("../../{}/{}/{}", controlFolderName, pastsName, stampName(model.space, version));
    });
  };
  folder.folderCount = [] { return 0; };
  return makeDerivedFolder(nodeId(Role::version, version), std::move(folder));
}

}  // namespace

FolderPtr makeVersionsFolder(Model& model) {
  Listing versions;
  versions.list = [&model](const Folder::Visitor& visit) { listStamps(model.space, visit); };
  versions.find = [&model](std::string_view name) -> NodePtr {
    const auto version = versionNamed(model.space, name);
    return version && *version < model.space.finishedSaves() ? makeVersionFolder(model, *version) : nullptr;
  };
  versions.folderCount = [&model] { return model.space.finishedSaves(); };
  return makeDerivedFolder(nodeId(Role::versions), std::move(versions));
}

FolderPtr makePastsFolder(Model& model) {
  Listing pasts;
  pasts.list = [&model](const Folder::Visitor& visit) { listStamps(model.space, visit); };
  pasts.find = [&model](std::string_view name) -> NodePtr {
    const Space& space = model.space;
    if (name == previousName && space.saves.size() >= 2) {
      return makeDerivedLink(nodeId(Role::previous), [&space] {
        return stampName(space, static_cast<Version>(space.saves.size() - 2));
      });
    }
    const auto version = versionNamed(space, name);
    return version ? makeTopFolder(model.past(*version)) : nullptr;
  };
  pasts.folderCount = [&model] { return model.space.finishedSaves(); };
  return makeDerivedFolder(nodeId(Role::pasts), std::move(pasts));
}

}  // namespace relicfs::zigzag
