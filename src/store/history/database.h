// One connection to the history's SQLite file, with statements and transactions that end by themselves.
// Every failure throws std::runtime_error, whose message names the file and the cause.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "relicfs/store/history/image.h"

struct sqlite3;
struct sqlite3_stmt;

namespace relicfs {

// Marks a string that is stored as text. Any other is stored as bytes.
struct SqlText {
  std::string_view text;
};

class Database {
 public:
  static constexpr std::string_view fileName = "history.db";

  // A statement that is running. No two with the same SQL may be.
  class Rows {
   public:
    Rows(Database& database, sqlite3_stmt* statement) : database_(database), statement_(statement) {}
    Rows(Rows&& other) noexcept
        : database_(other.database_), statement_(std::exchange(other.statement_, nullptr)) {}
    Rows& operator=(Rows&&) = delete;
    ~Rows();

    // Goes to the next row. False at the end.
    bool next();
    std::optional<std::int64_t> optionalNumber(int column) const;
    std::int64_t number(int column) const { return optionalNumber(column).value_or(0); }
    // Valid until the next row.
    std::string_view bytes(int column) const;
    std::optional<Digest> digest(int column) const;

   private:
    friend class Database;

    void bind(std::int64_t number);
    void bind(Time time) { bind(time.time_since_epoch().count()); }
    void bind(std::string_view bytes);
    void bind(const std::string& bytes) { bind(std::string_view(bytes)); }
    void bind(SqlText text);
    void bind(const Digest& digest) { bind(std::string(digest.begin(), digest.end())); }
    template <typename Value>
    void bind(const std::optional<Value>& value) {
      value ? bind(*value) : void(++bound_);
    }

    Database& database_;
    sqlite3_stmt* statement_;
    int bound_ = 0;
  };

  enum class Use : std::uint8_t {
    reading,
    writing,  // a crash of the machine may take the changes back
    durable,
  };

  // It is rolled back unless it is committed.
  class Transaction {
   public:
    Transaction(Database& database, Use use);
    ~Transaction();
    Transaction(const Transaction&) = delete;
    Transaction& operator=(const Transaction&) = delete;

    void commit() { database_.run("COMMIT"); }

   private:
    Database& database_;
  };

  // Opens the file in a folder that exists, and makes it or its tables where they are missing.
  Database(Disk& disk, const std::string& folder);

  template <typename... Values>
  Rows query(const std::string& sql, const Values&... values) {
    Rows rows(*this, prepare(sql));
    (rows.bind(values), ...);
    return rows;
  }
  template <typename... Values>
  void run(const std::string& sql, const Values&... values) {
    query(sql, values...).next();
  }
  // The number that a query starts with, if it has one.
  template <typename... Values>
  std::optional<std::int64_t> numberOf(const std::string& sql, const Values&... values) {
    Rows rows = query(sql, values...);
    return rows.next() ? rows.optionalNumber(0) : std::nullopt;
  }
  std::int64_t lastInsertedId() const;

  // Gives the room of what has been deleted back to the disk, and leaves no trace of that in the files.
  void compact();
  // Whether its path still leads to it.
  bool isInPlace();
  // So it does where there is no room for the file through which its users would take turns.
  bool keepsOthersOut() const { return isAlone_; }
  [[noreturn]] void failAsDamaged(std::string_view cause) const;

 private:
  struct Closer {
    void operator()(sqlite3* connection) const;
    void operator()(sqlite3_stmt* statement) const;
  };

  void connect(bool isOnShare);
  void requireTables();
  sqlite3_stmt* prepare(const std::string& sql);
  void execute(const std::string& sql);
  void check(int result) const;

  Disk& disk_;
  std::string path_;
  Descriptor folder_;
  FileInfo file_{};
  bool isAlone_ = false;
  std::unique_ptr<sqlite3, Closer> connection_;
  std::map<std::string, std::unique_ptr<sqlite3_stmt, Closer>> statements_;
};

}  // namespace relicfs
