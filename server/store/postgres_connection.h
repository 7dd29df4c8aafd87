#pragma once

#include <functional>
#include <memory>
#include <string>

#include "absl/time/time.h"
#include "server/store/database.h"

struct pg_conn;
struct pg_result;

namespace gasworks::store {

// No wait is endless, even if the network drops every packet: it ends as Away().
class PostgresConnection final : public Connection {
 public:
  // How long the database may be silent before it counts as away.
  static constexpr absl::Duration kPatience = absl::Seconds(6);
  using Report = std::function<absl::Status(absl::Status)>;

  // `url` has passed CheckDatabaseUrl. `report` is given every failure but Away().
  static absl::StatusOr<std::unique_ptr<PostgresConnection>> Open(const std::string& url,
                                                                  Report report);
  ~PostgresConnection() override;

  // Why it is of no more use; empty while it is.
  const std::string& Fault() const { return fault_; }
  // For one that has been idle: whether the database has closed it since.
  bool WasClosed() const;

  absl::StatusOr<std::vector<Row>> Query(const std::string& sql,
                                         const std::vector<Argument>& arguments) override;
  absl::Status RunScript(const std::string& sql) override;
  absl::Status Transaction(Survives survives, const std::function<absl::Status()>& work) override;
  const char* ForUpdate() const override { return " FOR UPDATE"; }
  absl::Status Serialize() override;

 private:
  using Result = std::unique_ptr<pg_result, void (*)(pg_result*)>;

  PostgresConnection(pg_conn* handle, Report report)
      : handle_(handle), report_(std::move(report)) {}

  absl::Status Execute(const std::string& sql, absl::Duration patience);
  // The last result of what was sent, or its first error.
  absl::StatusOr<Result> AwaitResult(absl::Duration patience);
  absl::Status ErrorIn(const pg_result* result);
  absl::Status Break(absl::string_view fault);

  pg_conn* const handle_;
  const Report report_;
  std::string fault_;
};

}  // namespace gasworks::store
