#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"

struct sqlite3;
struct sqlite3_stmt;

namespace gasworks::store {

// What a write must be able to survive before it counts as done.
enum class Survives {
  kProcessCrash,
  kPowerLoss,  // All writes before it then do too.
};

// One SQLite connection. Not thread-safe.
class Database {
 public:
  struct Blob {
    absl::string_view bytes;
  };
  using Argument = std::variant<int64_t, double, std::string, Blob>;

  // A value, read as whichever type its column has.
  struct Cell {
    int64_t integer;
    double real;
    std::string bytes;
  };
  using Row = std::vector<Cell>;

  // `on_error` is told of every failure.
  static absl::StatusOr<std::unique_ptr<Database>> Open(
      const std::string& path, std::function<void(const absl::Status&)> on_error);

  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;
  ~Database();

  // One statement, which is kept for next time.
  absl::StatusOr<std::vector<Row>> Query(const std::string& sql,
                                         const std::vector<Argument>& arguments = {});
  absl::Status Run(const std::string& sql, const std::vector<Argument>& arguments = {}) {
    return Query(sql, arguments).status();
  }
  // Any number of statements.
  absl::Status RunScript(const char* sql);

  // All of the work, or none of it.
  absl::Status Transaction(Survives survives, const std::function<absl::Status()>& work);

 private:
  Database() = default;
  absl::Status Failure() const;

  sqlite3* connection_ = nullptr;
  std::map<std::string, sqlite3_stmt*> statements_;
  std::function<void(const absl::Status&)> on_error_;
};

}  // namespace gasworks::store
