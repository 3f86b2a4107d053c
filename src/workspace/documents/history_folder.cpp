#include "history_folder.h"

#include <algorithm>

#include "../history/reading.h"
#include "control_folder.h"
#include "relicfs/store/bytes.h"
#include "relicfs/tree/model/derived.h"
#include "relicfs/tree/model/error.h"
#include "relicfs/tree/names/paths.h"
#include "relicfs/tree/text/date.h"

namespace relicfs {
namespace {

std::string versionFolderName(std::int64_t number, std::optional<Time> time) {
  if (!time) return fmt::format("{:03}", number);
  const Date date = dateOf(*time);
  return fmt::format("{:03}-{:04}-{:02}-{:02}T{:02}-{:02}-{:02}Z", number, date.year, date.month, date.day,
                     date.hour, date.minute, date.second);
}

std::optional<std::int64_t> numberOfVersionFolder(std::string_view name) {
  return parseDigits<std::int64_t>(takeUntil(name, '-'));
}

// A place in a version.
struct PastPlace {
  Node& node() const { return folder->nodeAt(*version, path); }
  NodeId id() const { return {sharedRole, 100, fingerprintOf(fmt::format("{} {}", version->number, path))}; }

  HistoryFolder* folder;
  std::shared_ptr<const Version> version;
  std::string path;
};

class PastValue final : public Value {
 public:
  explicit PastValue(PastPlace place) : place_(std::move(place)) {}

  NodeId id() const override { return place_.id(); }
  Traits traits() const override { return {.readOnly = true}; }
  std::optional<Time> modified() const override { return place_.version->time; }
  std::string read() const override { return place_.node().asValue()->read(); }
  std::uint64_t size() const override { return place_.node().asValue()->size(); }
  std::string readPart(std::uint64_t offset, std::size_t length) const override {
    return place_.node().asValue()->readPart(offset, length);
  }

 private:
  PastPlace place_;
};

FolderPtr makePastFolder(const PastPlace& place) {
  Listing listing{.modified = place.version->time};
  listing.list = [place](const Folder::Visitor& visit) {
    for (const std::string& name : namesIn(*place.node().asFolder())) visit(name);
  };
  listing.find = [place](std::string_view name) -> NodePtr {
    const NodePtr entry = place.node().asFolder()->find(name);
    if (!entry) return nullptr;
    PastPlace inner{place.folder, place.version, joinPath(place.path, name)};
    if (const Link* link = entry->asLink()) return makeFixedLink(inner.id(), link->target());
    return entry->kind() == Kind::folder ? NodePtr(makePastFolder(inner))
                                         : std::make_shared<PastValue>(inner);
  };
  return makeDerivedFolder(place.id(), std::move(listing));
}

}  // namespace

FolderPtr HistoryFolder::node() {
  Listing listing{.find = [this](std::string_view name) { return findVersion(name); }};
  listing.list = [this](const Folder::Visitor& visit) {
    try {
      for (const Version& version : around_.pastVersions.versionsOf(source_))
        visit(versionFolderName(version.number, version.time));
    } catch (const std::runtime_error& error) {
      around_.log.add(LogKind::failure, "cannot list the versions of {}: {}", source_, error.what());
      throw;
    }
  };
  return makeDerivedFolder(historyId, std::move(listing));
}

NodePtr HistoryFolder::findVersion(std::string_view name) {
  std::optional<Version> version;
  try {
    if (const auto number = numberOfVersionFolder(name))
      version = around_.pastVersions.find(source_, *number);
  } catch (const std::runtime_error&) {
    // This is also asked after each save, which must not fail for it. A listing gives the cause.
    return nullptr;
  }
  if (!version || versionFolderName(version->number, version->time) != name) return nullptr;
  return makePastFolder({this, std::make_shared<Version>(std::move(*version)), ""});
}

HistoryFolder::Opened& HistoryFolder::open(const Version& version) {
  constexpr std::size_t mostOpen = 3;
  const std::pair key(version.number, version.time);
  if (const auto known = std::ranges::find(opened_, key, &Opened::key); known != opened_.end()) {
    opened_.splice(opened_.begin(), opened_, known);
    return opened_.front();
  }
  if (opened_.size() == mostOpen) opened_.pop_back();
  try {
    OpenVersion read = openImage(around_.disk, around_.pastVersions.imageOf(source_, version.number),
                                 completed({.options = around_.settings.open}, version.readAs));
    FolderPtr top = makePastTop(*read.document);
    return opened_.emplace_front(Opened{key, std::move(read), top, "", top});
  } catch (const std::runtime_error& error) {
    const std::string complaint =
        fmt::format("cannot read version {} of {}: {}", version.number, source_, error.what());
    if (around_.log.isNews(complaint)) around_.log.add(LogKind::failure, "{}", complaint);
    throw;
  }
}

Node& HistoryFolder::nodeAt(const Version& version, const std::string& path) {
  Opened& opened = open(version);
  if (opened.path == path) return *opened.node;
  NodePtr node = opened.top;
  for (std::string_view rest = path; node && !rest.empty();)
    node = node->kind() == Kind::folder ? node->asFolder()->find(takeUntil(rest, '/')) : nullptr;
  if (!node) throw Error(ESTALE, "it is gone");
  opened.path = path;
  return *(opened.node = std::move(node));
}

FolderPtr HistoryFolder::linksTo(Document& document) {
  Listing listing;
  listing.list = [&document](const Folder::Visitor& visit) {
    for (const Timestamp& stamp : document.timestamps()) visit(versionFolderName(stamp.number, stamp.time));
  };
  listing.find = [&document, stamps = std::vector<Timestamp>()](std::string_view name) mutable -> NodePtr {
    const auto number = numberOfVersionFolder(name);
    if (!number) return nullptr;
    if (stamps.empty() || stamps.back().number <= *number) stamps = document.timestamps();
    const auto stamp = std::ranges::lower_bound(stamps, *number, {}, &Timestamp::number);
    if (stamp == stamps.end() || versionFolderName(stamp->number, stamp->time) != name) return nullptr;
    return makeFixedLink({sharedRole, 101, static_cast<std::uint64_t>(*number)}, "../" + stamp->path);
  };
  listing.folderCount = [] { return 0; };
  return makeDerivedFolder(historyId, std::move(listing));
}

}  // namespace relicfs
