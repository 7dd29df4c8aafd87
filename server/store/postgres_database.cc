#include "server/store/postgres_database.h"

#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/cleanup/cleanup.h"
#include "absl/synchronization/mutex.h"
#include "proto/support/status.h"
#include "server/store/postgres_connection.h"
#include "server/store/schema.h"
#include "server/telemetry/log.h"

namespace gasworks::store {
namespace {

class PostgresDatabase final : public Database {
 public:
  PostgresDatabase(std::string url, uint32_t connections, Metrics& metrics)
      : Database(metrics), url_(std::move(url)), most_(connections) {}

  absl::Status Use(const Work& work) override {
    ASSIGN_OR_RETURN(Lent connection, Borrow());
    std::string fault;
    const absl::Cleanup give_back = [&] {
      if (connection) fault = connection->Fault();
      GiveBack(std::move(connection), fault);
    };
    if (!connection) {
      auto opened =
          PostgresConnection::Open(url_, std::bind_front(&PostgresDatabase::Report, this));
      fault = std::string(opened.status().message());
      if (!opened.ok()) return Away();
      connection = *std::move(opened);
    }
    return work(*connection);
  }

 private:
  using Lent = std::unique_ptr<PostgresConnection>;

  // Null is leave to open one.
  absl::StatusOr<Lent> Borrow() {
    const absl::MutexLock lock(&mutex_);
    const auto decided = [this]() ABSL_NO_THREAD_SAFETY_ANALYSIS { return away_ || lent_ < most_; };
    if (!mutex_.AwaitWithTimeout(absl::Condition(&decided), PostgresConnection::kPatience) ||
        (away_ && lent_ > 0)) {
      return Away();
    }
    ++lent_;
    std::erase_if(idle_, [](const Lent& connection) { return connection->WasClosed(); });
    if (idle_.empty()) return nullptr;
    Lent connection = std::move(idle_.back());
    idle_.pop_back();
    return connection;
  }

  void GiveBack(Lent connection, const std::string& fault) {
    const absl::MutexLock lock(&mutex_);
    --lent_;
    if (!fault.empty()) {
      idle_.clear();  // Each would take as long again to fail.
    } else if (connection) {
      idle_.push_back(std::move(connection));
    }
    if (away_ == !fault.empty()) return;
    away_ = !fault.empty();
    metrics_.database_up.Set(away_ ? 0 : 1);
    Log(away_ ? Severity::kError : Severity::kInfo,
        away_ ? "the database is away" : "the database is back", {{"error", fault}});
  }

  const std::string url_;
  const uint32_t most_;
  absl::Mutex mutex_;
  std::vector<Lent> idle_ ABSL_GUARDED_BY(mutex_);
  uint32_t lent_ ABSL_GUARDED_BY(mutex_) = 0;
  bool away_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Database>> OpenPostgres(const std::string& url, uint32_t connections,
                                                       Metrics& metrics) {
  // Outside the pool, so that an error names its cause.
  ASSIGN_OR_RETURN(const auto first,
                   PostgresConnection::Open(url, [](absl::Status failure) { return failure; }));
  const absl::Status migrated = MigratePostgres(*first);
  if (!first->Fault().empty()) return absl::UnavailableError(first->Fault());
  RETURN_IF_ERROR(migrated);
  return std::make_unique<PostgresDatabase>(url, connections, metrics);
}

}  // namespace gasworks::store
