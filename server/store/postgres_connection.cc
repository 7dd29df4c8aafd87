#include "server/store/postgres_connection.h"

#include <libpq-fe.h>
#include <poll.h>

#include <array>
#include <bit>
#include <cerrno>
#include <deque>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_replace.h"
#include "proto/support/status.h"
#include "server/store/file.h"
#include "server/telemetry/log.h"

namespace gasworks::store {
namespace {

// From pg_type. These never change.
constexpr Oid kBytea = 17;
constexpr Oid kInt8 = 20;
constexpr Oid kText = 25;
constexpr Oid kFloat8 = 701;
constexpr int kBinaryFormat = 1;

// A replica that stops within a transaction loses its locks before those who wait for them give up.
constexpr char kSessionSettings[] =
    "SET idle_in_transaction_session_timeout = '3s'; SET lock_timeout = '5s';"
    "SET default_transaction_isolation = 'read committed'; SET client_encoding = 'UTF8';"
    "SET tcp_keepalives_idle = 30; SET jit = off";

// PostgreSQL's text cannot hold a zero byte, and a client's can.
constexpr absl::string_view kZeroByte("\0", 1);

std::string BigEndian(uint64_t bits) {
  std::string bytes;
  for (int shift = 56; shift >= 0; shift -= 8) bytes += static_cast<char>(bits >> shift);
  return bytes;
}

// Arguments in the binary format, as libpq takes them.
struct Parameters {
  void operator()(int64_t value) { Keep(kInt8, BigEndian(value)); }
  void operator()(double value) { Keep(kFloat8, BigEndian(std::bit_cast<uint64_t>(value))); }
  void operator()(const std::string& text) {
    Keep(kText, absl::StrReplaceAll(text, {{"\\", "\\\\"}, {kZeroByte, "\\0"}}));
  }
  void operator()(Blob blob) { Add(kBytea, blob.bytes); }

  void Keep(Oid type, std::string bytes) { Add(type, kept.emplace_back(std::move(bytes))); }
  void Add(Oid type, absl::string_view bytes) {
    types.push_back(type);
    values.push_back(bytes.empty() ? "" : bytes.data());  // Null would be NULL.
    lengths.push_back(static_cast<int>(bytes.size()));
    formats.push_back(kBinaryFormat);
  }

  std::deque<std::string> kept;
  std::vector<Oid> types;
  std::vector<const char*> values;
  std::vector<int> lengths;
  std::vector<int> formats;
};

// Every other column is an integer; narrower ones than int8 are never negative.
Cell CellIn(const PGresult* result, int row, int column) {
  const absl::string_view bytes(PQgetvalue(result, row, column), PQgetlength(result, row, column));
  const Oid type = PQftype(result, column);
  if (type == kBytea) return {.bytes = std::string(bytes)};
  if (type == kText)
    return {.bytes = absl::StrReplaceAll(bytes, {{"\\\\", "\\"}, {"\\0", kZeroByte}})};
  uint64_t bits = 0;
  for (const char byte : bytes) bits = bits << 8 | static_cast<uint8_t>(byte);
  if (type == kFloat8) return {.real = std::bit_cast<double>(bits)};
  return {.integer = static_cast<int64_t>(bits)};
}

std::string FirstLine(absl::string_view message) {
  return std::string(message.substr(0, message.find('\n')));
}

}  // namespace

absl::StatusOr<std::unique_ptr<PostgresConnection>> PostgresConnection::Open(const std::string& url,
                                                                             Report report) {
  // The URL comes last, so that its own parameters replace these.
  constexpr std::array<const char*, 4> kKeys = {"connect_timeout", "fallback_application_name",
                                                "dbname", nullptr};
  const std::array<const char*, 4> values = {"3", "gasworksd", url.c_str(), nullptr};
  PGconn* handle = PQconnectdbParams(kKeys.data(), values.data(), /*expand_dbname=*/1);
  std::unique_ptr<PostgresConnection> connection(new PostgresConnection(handle, std::move(report)));
  if (PQstatus(handle) != CONNECTION_OK || PQsetnonblocking(handle, 1) != 0)
    return absl::UnavailableError(FirstLine(PQerrorMessage(handle)));
  PQsetNoticeProcessor(
      handle, [](void*, const char*) {}, nullptr);
  const absl::string_view encoding = PQparameterStatus(handle, "server_encoding");
  if (encoding != "UTF8" && encoding != "SQL_ASCII") {
    return absl::FailedPreconditionError(
        absl::StrCat("its encoding is ", encoding, "; create it with ENCODING 'UTF8'"));
  }
  if (!connection->Execute(kSessionSettings, kPatience).ok())
    return absl::UnavailableError(absl::StrCat("it cannot be set up: ", connection->Fault()));
  return connection;
}

PostgresConnection::~PostgresConnection() { PQfinish(handle_); }

bool PostgresConnection::WasClosed() const {
  pollfd socket{.fd = PQsocket(handle_), .events = POLLIN};
  return poll(&socket, 1, 0) != 0;  // It says nothing else unasked.
}

absl::Status PostgresConnection::Break(absl::string_view fault) {
  if (fault_.empty()) fault_ = fault.empty() ? "the connection failed" : FirstLine(fault);
  return Away();
}

absl::Status PostgresConnection::ErrorIn(const PGresult* result) {
  const ExecStatusType outcome = PQresultStatus(result);
  if (outcome == PGRES_COMMAND_OK || outcome == PGRES_TUPLES_OK) return absl::OkStatus();
  const char* field = PQresultErrorField(result, PG_DIAG_SQLSTATE);
  const std::string_view state = field == nullptr ? "08" : field;
  const std::string message = FirstLine(PQresultErrorMessage(result));
  // The connection was lost, ended or timed out, or leads to what has become a standby.
  if (state.starts_with("08") || state.starts_with("57P") || state == "25P03" || state == "25006")
    return Break(message);
  // A deadlock, a lock that was not granted in time, or a statement that was cancelled.
  if (state.starts_with("40") || state == "55P03" || state == "57014") {
    Log(Severity::kWarning, absl::StrCat("the database gave up a transaction: ", message));
    return Away();
  }
  if (state == "53100") return report_(DiskError(ENOSPC));
  return report_(absl::InternalError(absl::StrCat("the server's database failed: ", message)));
}

absl::StatusOr<PostgresConnection::Result> PostgresConnection::AwaitResult(
    absl::Duration patience) {
  Result last(nullptr, PQclear);
  absl::Status status;
  while (true) {
    const int unsent = PQflush(handle_);
    if (unsent < 0) return Break(PQerrorMessage(handle_));
    if (unsent == 0 && PQisBusy(handle_) == 0) {
      Result next(PQgetResult(handle_), PQclear);
      if (!next) break;
      if (status.ok()) status = ErrorIn(next.get());
      last = std::move(next);
      continue;
    }
    pollfd socket{.fd = PQsocket(handle_), .events = POLLIN};
    if (unsent > 0) socket.events |= POLLOUT;
    if (poll(&socket, 1, static_cast<int>(absl::ToInt64Milliseconds(patience))) == 0)
      return Break(absl::StrCat("no answer for ", absl::FormatDuration(patience)));
    if (PQconsumeInput(handle_) == 0) return Break(PQerrorMessage(handle_));
  }
  RETURN_IF_ERROR(status);
  return last;
}

absl::StatusOr<std::vector<Row>> PostgresConnection::Query(const std::string& sql,
                                                           const std::vector<Argument>& arguments) {
  Parameters parameters;
  for (const Argument& argument : arguments) std::visit(parameters, argument);
  if (!fault_.empty() ||
      PQsendQueryParams(handle_, absl::StrReplaceAll(sql, {{"?", "$"}}).c_str(),
                        static_cast<int>(arguments.size()), parameters.types.data(),
                        parameters.values.data(), parameters.lengths.data(),
                        parameters.formats.data(), kBinaryFormat) == 0) {
    return Break(PQerrorMessage(handle_));
  }
  ASSIGN_OR_RETURN(const Result result, AwaitResult(kPatience));
  std::vector<Row> rows(PQntuples(result.get()));
  for (int row = 0; row < std::ssize(rows); ++row) {
    for (int column = 0; column < PQnfields(result.get()); ++column)
      rows[row].push_back(CellIn(result.get(), row, column));
  }
  return rows;
}

absl::Status PostgresConnection::Execute(const std::string& sql, absl::Duration patience) {
  if (!fault_.empty() || PQsendQuery(handle_, sql.c_str()) == 0)
    return Break(PQerrorMessage(handle_));
  return AwaitResult(patience).status();
}

absl::Status PostgresConnection::RunScript(const std::string& sql) {
  return Execute(sql, absl::Minutes(10));
}

// Every commit waits for the disk. A replica outlives its database, and would otherwise go on from
// a step that the database has lost.
absl::Status PostgresConnection::Transaction(Survives /*survives*/,
                                             const std::function<absl::Status()>& work) {
  RETURN_IF_ERROR(Execute("BEGIN", kPatience));
  const absl::Cleanup undo = [this] {
    if (PQtransactionStatus(handle_) != PQTRANS_IDLE) Execute("ROLLBACK", kPatience).IgnoreError();
  };
  RETURN_IF_ERROR(work());
  return Execute("COMMIT", kPatience);
}

absl::Status PostgresConnection::Serialize() {
  // The key is "gasworks" in ASCII.
  return Execute("SELECT pg_advisory_xact_lock(x'676173776f726b73'::bigint)", kPatience);
}

}  // namespace gasworks::store
