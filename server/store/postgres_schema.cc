#include <array>

#include "proto/support/status.h"
#include "server/store/schema.h"

namespace gasworks::store {
namespace {

// Each script takes the database from the version that is its index to the next. A released one
// never changes. Replicas of the last release run on during an upgrade, so a new one only adds.
constexpr std::array kPostgresMigrations = {R"sql(
CREATE FUNCTION now_ms() RETURNS BIGINT LANGUAGE sql STABLE
  AS 'SELECT (extract(epoch FROM statement_timestamp()) * 1000)::bigint';

CREATE TABLE records (
  serial BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  name TEXT COLLATE "C" NOT NULL UNIQUE,
  kind TEXT COLLATE "C" GENERATED ALWAYS AS (split_part(name, '/', 1) || '/') STORED,
  owner TEXT COLLATE "C" NOT NULL,
  request_id TEXT COLLATE "C" NOT NULL,
  request_digest TEXT NOT NULL,
  file_digest TEXT NOT NULL,
  created BIGINT NOT NULL,
  used BIGINT NOT NULL,
  step BIGINT NOT NULL,
  revision BIGINT NOT NULL,
  pace DOUBLE PRECISION NOT NULL,
  preset TEXT NOT NULL,
  seed BIGINT NOT NULL,
  state_bytes BIGINT NOT NULL,
  journal_bytes BIGINT NOT NULL,
  recipe_bytes BIGINT NOT NULL,
  title TEXT NOT NULL,
  thumbnail BYTEA NOT NULL,
  disk_bytes BIGINT
    GENERATED ALWAYS AS (state_bytes + journal_bytes + recipe_bytes + length(thumbnail)) STORED
) WITH (fillfactor = 80);  -- So that a step rewrites its row in place, and no index.
CREATE INDEX records_by_request ON records (owner, request_id);
CREATE INDEX records_by_kind ON records (owner, kind, serial);
CREATE INDEX records_by_use ON records (kind, used);
CREATE INDEX records_playing ON records (pace) WHERE pace > 0;

CREATE TABLE recipes (
  name TEXT COLLATE "C" PRIMARY KEY REFERENCES records (name) ON DELETE CASCADE,
  recipe BYTEA NOT NULL
);

CREATE TABLE journal (
  name TEXT COLLATE "C" NOT NULL REFERENCES records (name) ON DELETE CASCADE,
  revision BIGINT NOT NULL,
  entry BYTEA NOT NULL,
  PRIMARY KEY (name, revision)
);

CREATE TABLE step_orders (
  name TEXT COLLATE "C" NOT NULL REFERENCES records (name) ON DELETE CASCADE,
  request_id TEXT COLLATE "C" NOT NULL,
  steps BIGINT NOT NULL,
  steps_left BIGINT NOT NULL,
  rowid BIGINT GENERATED ALWAYS AS IDENTITY,
  PRIMARY KEY (name, request_id)
);

CREATE TABLE expired (name TEXT COLLATE "C" PRIMARY KEY, owner TEXT NOT NULL, time BIGINT NOT NULL);
CREATE INDEX expired_by_time ON expired (time);

CREATE TABLE usage (
  owner TEXT COLLATE "C" PRIMARY KEY,
  sessions BIGINT NOT NULL,
  disk_bytes BIGINT NOT NULL,
  gpu_seconds DOUBLE PRECISION NOT NULL DEFAULT 0
);
CREATE FUNCTION count_usage() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
  INSERT INTO usage VALUES (
      coalesce(new.owner, old.owner),
      coalesce((new.kind = 'sessions/')::int, 0) - coalesce((old.kind = 'sessions/')::int, 0),
      coalesce(new.disk_bytes, 0) - coalesce(old.disk_bytes, 0))
    ON CONFLICT (owner) DO UPDATE SET sessions = usage.sessions + excluded.sessions,
                                      disk_bytes = usage.disk_bytes + excluded.disk_bytes;
  RETURN NULL;
END $$;
CREATE TRIGGER count_usage AFTER INSERT OR DELETE OR UPDATE OF journal_bytes, recipe_bytes
  ON records FOR EACH ROW EXECUTE FUNCTION count_usage();

CREATE TABLE heartbeat (time BIGINT NOT NULL);
INSERT INTO heartbeat VALUES (0);

CREATE TABLE holds (
  name TEXT COLLATE "C" PRIMARY KEY,
  epoch BIGINT NOT NULL,
  holder TEXT COLLATE "C" NOT NULL
);
CREATE INDEX holds_by_holder ON holds (holder);

CREATE TABLE replicas (
  id TEXT COLLATE "C" PRIMARY KEY,
  instance TEXT NOT NULL,
  version TEXT NOT NULL,
  state BIGINT NOT NULL,
  sessions BIGINT NOT NULL,
  expires BIGINT NOT NULL
);

-- A checkpoint is never changed, so the copies of a record share its blob.
CREATE TABLE blobs (id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, users BIGINT NOT NULL);
CREATE TABLE chunks (
  blob BIGINT NOT NULL REFERENCES blobs ON DELETE CASCADE,
  number BIGINT NOT NULL,
  bytes BYTEA NOT NULL,
  PRIMARY KEY (blob, number)
);
ALTER TABLE chunks ALTER bytes SET STORAGE EXTERNAL;  -- They are compressed already.
CREATE TABLE checkpoints (name TEXT COLLATE "C" PRIMARY KEY, blob BIGINT NOT NULL);
)sql"};

}  // namespace

absl::Status MigratePostgres(Connection& connection) {
  return connection.Transaction(Survives::kPowerLoss, [&] {
    // A lock of its own, as the running replicas' work must not wait for it.
    RETURN_IF_ERROR(connection.RunScript(
        "SET LOCAL lock_timeout = 0; SELECT pg_advisory_xact_lock(x'67617377'::int, 1);"
        "CREATE TABLE IF NOT EXISTS migrations (version BIGINT PRIMARY KEY)"));
    ASSIGN_OR_RETURN(const auto rows, connection.Query("SELECT max(version) FROM migrations", {}));
    auto version = static_cast<size_t>(rows[0][0].integer);
    RETURN_IF_ERROR(CheckSchemaVersion(version, kPostgresMigrations.size()));
    for (; version < kPostgresMigrations.size(); ++version) {
      RETURN_IF_ERROR(connection.RunScript(absl::StrCat(
          kPostgresMigrations[version], "INSERT INTO migrations VALUES (", version + 1, ")")));
    }
    return absl::OkStatus();
  });
}

}  // namespace gasworks::store
