#pragma once

#include <functional>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "server/telemetry/metrics.h"

// The one interface to SQLite and PostgreSQL. The store's SQL is what both understand.

namespace gasworks::store {

// What a write must be able to survive before it counts as done.
enum class Survives {
  kProcessCrash,
  kPowerLoss,  // All writes before it then do too.
};

struct Blob {
  absl::string_view bytes;
};
using Argument = std::variant<int64_t, double, std::string, Blob>;

// A value, read as whichever type its column has. NULL is zero and empty.
struct Cell {
  int64_t integer = 0;
  double real = 0;
  std::string bytes;
};
using Row = std::vector<Cell>;

// Not thread-safe.
class Connection {
 public:
  Connection() = default;
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  virtual ~Connection() = default;

  // One statement, with ?1, ?2 and so on for its arguments. now_ms() is the database's clock.
  virtual absl::StatusOr<std::vector<Row>> Query(const std::string& sql,
                                                 const std::vector<Argument>& arguments) = 0;
  absl::Status Run(const std::string& sql, const std::vector<Argument>& arguments) {
    return Query(sql, arguments).status();
  }
  // Any number of statements, which may take minutes.
  virtual absl::Status RunScript(const std::string& sql) = 0;
  // All of the work, or none of it.
  virtual absl::Status Transaction(Survives survives,
                                   const std::function<absl::Status()>& work) = 0;

  // What makes a SELECT lock its rows until the transaction ends.
  virtual const char* ForUpdate() const = 0;
  // From here to its end, the transaction runs alone among all that call this.
  virtual absl::Status Serialize() = 0;
};

// Thread-safe.
class Database {
 public:
  using Work = std::function<absl::Status(Connection&)>;

  explicit Database(Metrics& metrics) : metrics_(metrics) {}
  virtual ~Database() = default;

  // Lends a connection. `work` must not ask for another.
  virtual absl::Status Use(const Work& work) = 0;
  absl::Status Transact(Survives survives, const Work& work);

  // As Use, for work that gives a StatusOr.
  template <typename Reader>
  auto Read(const Reader& read) {
    std::invoke_result_t<Reader, Connection&> result;
    const absl::Status status =
        Use([&](Connection& connection) { return (result = read(connection)).status(); });
    if (!status.ok()) result = status;
    return result;
  }
  absl::StatusOr<std::vector<Row>> Query(const std::string& sql,
                                         const std::vector<Argument>& arguments = {});

 protected:
  // Counts and logs a failure, and returns it.
  absl::Status Report(absl::Status failure) const;

  Metrics& metrics_;
};

// UNAVAILABLE, for a database that cannot be reached. A change that fails so was made whole or not
// at all, and nobody knows which.
absl::Status Away();
bool IsAway(const absl::Status& status);

}  // namespace gasworks::store
