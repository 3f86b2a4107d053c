#include "relicfs/store/history/history.h"

#include <fmt/format.h>

#include <algorithm>

#include "contents.h"
#include "relicfs/store/bytes.h"

namespace relicfs {
namespace {

// These are stored.
constexpr std::string_view originNames[] = {"found", "outside", "text", "tree", "restore", "timestamp"};

using Use = Database::Use;

// One source's rows, within a transaction that lasts as long as this does.
class SourceRows {
 public:
  SourceRows(const std::shared_ptr<Database>& database, const std::string& path, Use use)
      : held_(database),
        database_(*database),
        transaction_(database_, use),
        path_(path),
        id_(database_.numberOf("SELECT id FROM sources WHERE path = ?", path).value_or(0)) {}

  void commit() { transaction_.commit(); }

  void makeKnown() {
    if (id_ != 0) return;
    database_.run("INSERT INTO sources (path) VALUES (?)", path_);
    id_ = database_.lastInsertedId();
  }

  // `rest` follows the condition on the source.
  template <typename... Values>
  std::vector<Version> select(const std::string& rest, const Values&... values) {
    std::vector<Version> versions;
    for (auto rows =
             database_.query("SELECT number, time, origin, restored, added, removed, format, text_option, "
                             "base_option, digest, text_digest, settled FROM versions " +
                                 rest,
                             id_, values...);
         rows.next();) {
      versions.push_back(versionIn(rows));
    }
    return versions;
  }

  // The last two, the older first.
  std::vector<Version> lastTwo() {
    std::vector<Version> versions = select("WHERE source = ? ORDER BY number DESC LIMIT 2");
    std::ranges::reverse(versions);
    return versions;
  }

  bool hasOnlyTextsAfter(std::int64_t number) {
    return !database_.numberOf(
        "SELECT 1 FROM versions WHERE source = ? AND number > ? AND origin <> 'text' LIMIT 1", id_, number);
  }

  Image filesOf(std::int64_t number) {
    Image image{path_};
    for (auto rows = database_.query("SELECT path FROM files WHERE source = ? AND number = ?", id_, number);
         rows.next();)
      image.put({pathOf(rows.bytes(0))});
    return image;
  }

  Image imageOf(std::int64_t number) {
    Image image{path_};
    for (auto rows = database_.query(
             "SELECT path, mode, modified, content FROM files WHERE source = ? AND number = ?", id_, number);
         rows.next();) {
      auto bytes = Contents(database_, id_).read(rows.number(3));
      if (!bytes) database_.failAsDamaged(fmt::format("the bytes of version {} are wrong", number));
      const Time modified{Duration(rows.number(2))};
      image.put({pathOf(rows.bytes(0)), piecesOf(makeBlob(std::move(*bytes), modified)),
                 static_cast<mode_t>(rows.number(1)), modified});
    }
    const std::vector<Version> version = select("WHERE source = ? AND number = ?", number);
    if (version.empty()) throw std::runtime_error(fmt::format("it has no version {}", number));
    if (version.front().digest != image.digest())
      database_.failAsDamaged(fmt::format("the files of version {} are wrong", number));
    return image;
  }

  void insert(const Version& version, const Image& image) {
    const auto count = [&](std::uint64_t LineCounts::* which) {
      return version.lines ? std::optional(static_cast<std::int64_t>(*version.lines.*which)) : std::nullopt;
    };
    database_.run("INSERT INTO versions VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", id_, version.number,
                  version.time, SqlText{nameOf(version.origin)}, version.restored, count(&LineCounts::added),
                  count(&LineCounts::removed), SqlText{version.readAs.format}, version.readAs.text,
                  version.readAs.base, version.digest, version.textDigest, version.isSettled ? 1 : 0);
    for (const ImageFile& file : image.files) {
      const std::string name = storedPath(file.path);
      const auto previous =
          database_.numberOf("SELECT content FROM files WHERE source = ? AND number = ? AND path = ?", id_,
                             version.number - 1, name);
      const Contents::Id content = Contents(database_, id_).add(joinPieces(file.content), previous);
      database_.run("INSERT INTO files VALUES (?, ?, ?, ?, ?, ?)", id_, version.number, name,
                    std::int64_t{file.mode}, file.modified, content);
    }
  }

  void settle(std::int64_t number, const Image& saved) {
    database_.run("UPDATE versions SET settled = 1 WHERE source = ? AND number = ?", id_, number);
    for (const ImageFile& file : saved.files) {
      database_.run("UPDATE files SET mode = ?, modified = ? WHERE source = ? AND number = ? AND path = ?",
                    std::int64_t{file.mode}, file.modified, id_, number, storedPath(file.path));
    }
  }

  void remove(std::int64_t first, std::int64_t last) {
    for (const char* table : {"versions", "files"})
      database_.run(fmt::format("DELETE FROM {} WHERE source = ? AND number BETWEEN ? AND ?", table), id_,
                    first, last);
    Contents(database_, id_).sweep();
  }

  void makeUnknown() { database_.run("DELETE FROM sources WHERE id = ?", id_); }

 private:
  Version versionIn(const Database::Rows& row) const {
    const auto* origin = std::ranges::find(originNames, row.bytes(2));
    if (origin == std::end(originNames)) database_.failAsDamaged("a version has no origin");
    Version version{
        .number = row.number(0),
        .time = Time(Duration(row.number(1))),
        .origin = static_cast<Origin>(origin - originNames),
        .restored = row.optionalNumber(3),
        .readAs = {std::string(row.bytes(6)), std::string(row.bytes(7)), std::string(row.bytes(8))},
        .digest = row.digest(9).value_or(Digest()),
        .textDigest = row.digest(10),
        .isSettled = row.number(11) != 0};
    if (row.optionalNumber(4))
      version.lines = {static_cast<std::uint64_t>(row.number(4)), static_cast<std::uint64_t>(row.number(5))};
    return version;
  }

  std::string storedPath(const std::string& path) const {
    return path == path_ ? "" : relativePath(parentPath(path_), path);
  }

  std::string pathOf(std::string_view stored) const {
    std::string path = stored.empty() ? path_ : parentPath(path_);
    while (!stored.empty()) {
      const std::string_view step = takeUntil(stored, '/');
      path = step == ".." ? parentPath(path) : joinPath(path, step);
    }
    return path;
  }

  std::shared_ptr<Database> held_;
  Database& database_;
  Database::Transaction transaction_;
  const std::string& path_;
  // 0 if it is not known.
  std::int64_t id_;
};

// Whether the last of them was kept for a save that failed or was cut off.
bool endsInFailedSave(const std::vector<Version>& versions, const std::optional<Digest>& present) {
  return versions.size() >= 2 && !versions.back().isSettled && versions.back().digest != present &&
         versions[versions.size() - 2].digest == present;
}

}  // namespace

std::string_view nameOf(Origin origin) { return originNames[static_cast<std::size_t>(origin)]; }

History::History(Disk& disk, const std::string& stateRoot)
    : disk_(disk), folder_(joinPath(stateRoot, "history")) {}

History::~History() = default;

std::shared_ptr<Database> History::open(bool makes) {
  if (database_ && database_->isInPlace()) return database_;
  database_ = nullptr;
  if (makes) disk_.makeFolders(folder_, S_IRWXU);
  const auto folder = disk_.canonical(folder_);
  if (!makes && (!folder || !disk_.info(joinPath(*folder, Database::fileName)))) return nullptr;
  auto opened = std::make_shared<Database>(disk_, folder.value_or(folder_));
  if (!opened->keepsOthersOut()) database_ = opened;
  return opened;
}

std::vector<std::string> History::sourcesIn(const std::string& path) {
  std::vector<std::string> paths;
  const std::shared_ptr<Database> database = open(false);
  if (!database) return paths;
  const std::string first = joinPath(path, "");
  const std::string end = first.substr(0, first.size() - 1) + static_cast<char>('/' + 1);
  for (auto rows =
           database->query("SELECT path FROM sources WHERE path = ? OR (path > ? AND path < ?) ORDER BY path",
                           path, first, end);
       rows.next();) {
    paths.emplace_back(rows.bytes(0));
  }
  return paths;
}

std::vector<Version> History::versionsOf(const std::string& source, const std::optional<Digest>& present) {
  const std::shared_ptr<Database> database = open(false);
  if (!database) return {};
  std::vector<Version> versions =
      SourceRows(database, source, Use::reading).select("WHERE source = ? ORDER BY number");
  if (endsInFailedSave(versions, present)) versions.pop_back();
  return versions;
}

std::optional<Version> History::find(const std::string& source, std::int64_t number) {
  const std::shared_ptr<Database> database = open(false);
  if (!database) return std::nullopt;
  const auto found =
      SourceRows(database, source, Use::reading).select("WHERE source = ? AND number = ?", number);
  return found.empty() ? std::nullopt : std::optional(found.front());
}

std::optional<Version> History::latest(const std::string& source, const std::optional<Digest>& present) {
  const std::shared_ptr<Database> database = open(false);
  if (!database) return std::nullopt;
  std::vector<Version> versions = SourceRows(database, source, Use::reading).lastTwo();
  if (endsInFailedSave(versions, present)) versions.pop_back();
  return versions.empty() ? std::nullopt : std::optional(versions.back());
}

std::optional<Version> History::findByText(const std::string& source, const Digest& text) {
  const std::shared_ptr<Database> database = open(false);
  if (!database) return std::nullopt;
  SourceRows rows(database, source, Use::reading);
  const auto found = rows.select(
      "INDEXED BY versions_by_text WHERE source = ? AND text_digest = ? ORDER BY number DESC LIMIT 1", text);
  return !found.empty() && rows.hasOnlyTextsAfter(found.front().number) ? std::optional(found.front())
                                                                        : std::nullopt;
}

Image History::imageOf(const std::string& source, std::int64_t number) {
  const std::shared_ptr<Database> database = open(false);
  if (!database) throw std::runtime_error("it has no history");
  return SourceRows(database, source, Use::reading).imageOf(number);
}

Image History::filesOf(const std::string& source, std::int64_t number) {
  const std::shared_ptr<Database> database = open(false);
  return database ? SourceRows(database, source, Use::reading).filesOf(number) : Image{source};
}

bool History::hasBeen(const std::string& source, const Digest& image, std::int64_t since) {
  const std::shared_ptr<Database> database = open(false);
  return database && !SourceRows(database, source, Use::reading)
                          .select("WHERE source = ? AND number >= ? AND digest = ? LIMIT 1", since, image)
                          .empty();
}

std::int64_t History::add(const std::string& source, const std::optional<Digest>& present,
                          std::vector<Entry> entries) {
  SourceRows rows(open(true), source, Use::durable);
  rows.makeKnown();
  std::vector<Version> last = rows.lastTwo();
  if (endsInFailedSave(last, present)) {
    rows.remove(last.back().number, last.back().number);
    last.pop_back();
  }
  std::int64_t number = last.empty() ? 0 : last.back().number;
  for (auto& [version, image] : entries) {
    version.number = ++number;
    rows.insert(version, image);
  }
  rows.commit();
  return number;
}

void History::settle(const Image& saved, std::int64_t number) {
  SourceRows rows(open(true), saved.source, Use::writing);
  rows.settle(number, saved);
  rows.commit();
}

void History::withdraw(const std::string& source, std::int64_t number) {
  SourceRows rows(open(true), source, Use::writing);
  rows.remove(number, number);
  rows.commit();
}

void History::note(const std::string& source) {
  SourceRows rows(open(true), source, Use::durable);
  rows.makeKnown();
  rows.commit();
}

std::uint64_t History::forget(const std::vector<std::string>& sources, std::optional<Time> before) {
  const std::shared_ptr<Database> database = open(false);
  if (!database) return 0;
  std::uint64_t count = 0;
  for (const std::string& source : sources) {
    SourceRows rows(database, source, Use::writing);
    const std::vector<Version> versions = rows.select("WHERE source = ? ORDER BY number");
    const auto kept =
        std::ranges::find_if(versions, [&](const Version& each) { return before && each.time >= before; });
    if (kept != versions.begin()) rows.remove(versions.front().number, kept[-1].number);
    if (kept == versions.end() && (!before || !versions.empty())) rows.makeUnknown();
    rows.commit();
    count += kept - versions.begin();
  }
  database->compact();
  return count;
}

}  // namespace relicfs
