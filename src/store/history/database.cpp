#include "database.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sqlite3.h>
#include <unistd.h>

#include <cstring>
#include <mutex>
#include <system_error>
#include <thread>

namespace relicfs {
namespace {

// The letters "relh", and the version of the stored format. README.md explains each column.
constexpr std::int64_t historyMark = 0x72656C68;
constexpr std::int64_t historyFormat = 1;
constexpr const char* historyTables = R"(
CREATE TABLE sources (id INTEGER PRIMARY KEY, path BLOB NOT NULL UNIQUE);
CREATE TABLE versions (
  source INTEGER NOT NULL, number INTEGER NOT NULL, time INTEGER NOT NULL, origin TEXT NOT NULL,
  restored INTEGER, added INTEGER, removed INTEGER, format TEXT NOT NULL, text_option BLOB NOT NULL,
  base_option BLOB NOT NULL, digest BLOB NOT NULL, text_digest BLOB, settled INTEGER NOT NULL,
  PRIMARY KEY (source, number)) WITHOUT ROWID;
CREATE INDEX versions_by_text ON versions (source, text_digest);
CREATE TABLE files (
  source INTEGER NOT NULL, number INTEGER NOT NULL, path BLOB NOT NULL, mode INTEGER NOT NULL,
  modified INTEGER NOT NULL, content INTEGER NOT NULL,
  PRIMARY KEY (source, number, path)) WITHOUT ROWID;
CREATE TABLE contents (
  id INTEGER PRIMARY KEY, source INTEGER NOT NULL, digest BLOB NOT NULL, size INTEGER NOT NULL,
  base INTEGER, generation INTEGER NOT NULL, filter INTEGER NOT NULL, data BLOB NOT NULL);
CREATE INDEX contents_by_digest ON contents (source, digest);
)";

constexpr std::chrono::milliseconds longestWaitForHistory{30'000};

// A daemon reaches the state folder through a descriptor, since its own mount may lie on top of that. SQLite
// would turn such a path back into the plain one, and the daemon would wait for itself.
const char* keepingPaths() {
  static sqlite3_vfs ours;
  static std::once_flag once;
  std::call_once(once, [] {
    ours = *sqlite3_vfs_find("unix");
    ours.zName = "relicfs";
    ours.xFullPathname = [](sqlite3_vfs* /*system*/, const char* path, int room, char* full) {
      sqlite3_snprintf(room, full, "%s", path);
      return SQLITE_OK;
    };
    sqlite3_vfs_register(&ours, 0);
  });
  return ours.zName;
}

}  // namespace

void Database::Closer::operator()(sqlite3* connection) const { sqlite3_close_v2(connection); }
void Database::Closer::operator()(sqlite3_stmt* statement) const { sqlite3_finalize(statement); }

Database::Database(Disk& disk, const std::string& folder)
    : disk_(disk), path_(joinPath(folder, fileName)), folder_(disk.open(folder, O_PATH | O_DIRECTORY, 0)) {
  if (!folder_) throw std::system_error(ENOENT, std::generic_category(), "cannot open " + folder);
  if (!disk_.info(path_)) {
    // SQLite would let everybody read it. Closing a file gives up this process's locks on it, so no other
    // thread may have got as far as those.
    static std::mutex making;
    const std::scoped_lock guard(making);
    if (!disk_.info(path_)) disk_.open(path_, O_WRONLY | O_CREAT, S_IRUSR | S_IWUSR);
    disk_.syncFolder(folder);
  }
  const auto found = disk_.info(path_);
  if (!found || !found->isFile()) failAsDamaged("it is no file");
  file_ = *found;
  const bool isOnShare = disk_.volumeOf(path_, file_).isShared();
  try {
    connect(isOnShare);
  } catch (const std::runtime_error&) {
    const int code = sqlite3_extended_errcode(connection_.get());
    if (code != SQLITE_IOERR_SHMSIZE && code != SQLITE_IOERR_SHMOPEN && code != SQLITE_IOERR_SHMMAP) throw;
    isAlone_ = true;
    connect(isOnShare);
  }
  requireTables();
}

void Database::connect(bool isOnShare) {
  statements_.clear();
  connection_ = nullptr;
  const std::string folder = fmt::format("/proc/self/fd/{}", folder_.number());
  const std::string path = ::access(folder.c_str(), F_OK) == 0 ? joinPath(folder, fileName) : path_;
  sqlite3* opened = nullptr;
  const int result = sqlite3_open_v2(path.c_str(), &opened, SQLITE_OPEN_READWRITE, keepingPaths());
  connection_.reset(opened);
  check(result);
  sqlite3_busy_timeout(opened, static_cast<int>(longestWaitForHistory.count()));
  if (isAlone_) execute("PRAGMA locking_mode = EXCLUSIVE");
  // A write-ahead log needs one sync for each save, but also memory that all its users share.
  const char* mode = isOnShare ? "PRAGMA journal_mode = TRUNCATE" : "PRAGMA journal_mode = WAL";
  // Where two set that on a new file at once, SQLite does not wait by itself.
  const Clock clock;
  for (const Duration start = clock.elapsed();
       sqlite3_exec(opened, mode, nullptr, nullptr, nullptr) == SQLITE_BUSY &&
       clock.elapsed() - start < longestWaitForHistory;) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  execute(
      "SELECT 1 FROM sqlite_master; PRAGMA secure_delete = ON; PRAGMA wal_autocheckpoint = 150;"
      "PRAGMA journal_size_limit = 700000");
}

void Database::requireTables() {
  if (numberOf("SELECT count(*) FROM sqlite_master") == 0) {
    Transaction transaction(*this, Use::durable);
    if (numberOf("SELECT count(*) FROM sqlite_master") == 0) {
      execute(fmt::format("{} PRAGMA application_id = {}; PRAGMA user_version = {}", historyTables,
                          historyMark, historyFormat));
    }
    transaction.commit();
  }
  if (numberOf("PRAGMA application_id") != historyMark) failAsDamaged("it is another program's database");
  if (numberOf("PRAGMA user_version") != historyFormat)
    throw std::runtime_error(fmt::format("the history {} was written by a later release of relicfs", path_));
}

bool Database::isInPlace() {
  const auto now = disk_.info(path_);
  return now && now->sameFile(file_);
}

void Database::failAsDamaged(std::string_view cause) const {
  throw std::runtime_error(
      fmt::format("the history {} is damaged ({}); move its folder away to begin a new one", path_, cause));
}

void Database::check(int result) const {
  if (result == SQLITE_OK || result == SQLITE_ROW || result == SQLITE_DONE) return;
  if (result == SQLITE_NOMEM) throw std::bad_alloc();
  const char* cause = sqlite3_errmsg(connection_.get());
  if (result == SQLITE_CORRUPT || result == SQLITE_NOTADB || result == SQLITE_ERROR) failAsDamaged(cause);
  int code = result == SQLITE_FULL ? ENOSPC : result == SQLITE_READONLY ? EACCES : 0;
  if (result == SQLITE_IOERR || result == SQLITE_CANTOPEN) code = sqlite3_system_errno(connection_.get());
  throw std::runtime_error(fmt::format("cannot use the history {}: {}", path_,
                                       code != 0 ? std::generic_category().message(code) : cause));
}

sqlite3_stmt* Database::prepare(const std::string& sql) {
  auto& statement = statements_[sql];
  if (!statement) {
    sqlite3_stmt* made = nullptr;
    check(sqlite3_prepare_v2(connection_.get(), sql.c_str(), -1, &made, nullptr));
    statement.reset(made);
  }
  return statement.get();
}

void Database::execute(const std::string& sql) {
  check(sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

std::int64_t Database::lastInsertedId() const { return sqlite3_last_insert_rowid(connection_.get()); }

void Database::compact() {
  execute("PRAGMA synchronous = FULL; VACUUM");
  if (numberOf("PRAGMA wal_checkpoint(TRUNCATE)") == 1) check(SQLITE_BUSY);
}

Database::Transaction::Transaction(Database& database, Use use) : database_(database) {
  if (use != Use::reading)
    database.execute(use == Use::durable ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL");
  database.run(use == Use::reading ? "BEGIN" : "BEGIN IMMEDIATE");
}

Database::Transaction::~Transaction() {
  sqlite3* connection = database_.connection_.get();
  if (sqlite3_get_autocommit(connection) == 0)
    sqlite3_exec(connection, "ROLLBACK", nullptr, nullptr, nullptr);
}

Database::Rows::~Rows() {
  if (statement_ == nullptr) return;
  sqlite3_reset(statement_);
  sqlite3_clear_bindings(statement_);
}

bool Database::Rows::next() {
  const int result = sqlite3_step(statement_);
  database_.check(result);
  return result == SQLITE_ROW;
}

std::optional<std::int64_t> Database::Rows::optionalNumber(int column) const {
  if (sqlite3_column_type(statement_, column) == SQLITE_NULL) return std::nullopt;
  return sqlite3_column_int64(statement_, column);
}

std::string_view Database::Rows::bytes(int column) const {
  const auto* start = static_cast<const char*>(sqlite3_column_blob(statement_, column));
  if (start == nullptr) return {};
  return {start, static_cast<std::size_t>(sqlite3_column_bytes(statement_, column))};
}

std::optional<Digest> Database::Rows::digest(int column) const {
  const std::string_view stored = bytes(column);
  Digest result;
  if (stored.size() != result.size()) return std::nullopt;
  std::memcpy(result.data(), stored.data(), result.size());
  return result;
}

void Database::Rows::bind(std::int64_t number) {
  database_.check(sqlite3_bind_int64(statement_, ++bound_, number));
}

void Database::Rows::bind(std::string_view bytes) {
  database_.check(sqlite3_bind_blob64(statement_, ++bound_, bytes.empty() ? "" : bytes.data(), bytes.size(),
                                      SQLITE_TRANSIENT));
}

void Database::Rows::bind(SqlText text) {
  database_.check(sqlite3_bind_text64(statement_, ++bound_, text.text.empty() ? "" : text.text.data(),
                                      text.text.size(), SQLITE_TRANSIENT, SQLITE_UTF8));
}

}  // namespace relicfs
