#include <array>
#include <string>

#include "proto/support/status.h"
#include "server/store/schema.h"

namespace gasworks::store {
namespace {

// Each script takes the database from the version that is its index to the next. A released one
// never changes; tests/e2e/stored has a sample of every version. Times are Unix milliseconds.
constexpr std::array kMigrations = {R"sql(
CREATE TABLE records (
  serial INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL UNIQUE,
  owner TEXT NOT NULL,
  request_id TEXT NOT NULL,
  request_digest TEXT NOT NULL,
  created INTEGER NOT NULL,
  used INTEGER NOT NULL,
  step INTEGER NOT NULL,
  revision INTEGER NOT NULL,
  pace REAL NOT NULL,
  preset TEXT NOT NULL,
  seed INTEGER NOT NULL,
  state_bytes INTEGER NOT NULL,
  journal_bytes INTEGER NOT NULL,
  title TEXT NOT NULL,
  thumbnail BLOB NOT NULL
) STRICT;
CREATE INDEX records_by_request ON records (owner, request_id);

-- Apart from the records, so that a step does not rewrite a recipe's pictures.
CREATE TABLE recipes (
  name TEXT PRIMARY KEY REFERENCES records (name) ON DELETE CASCADE,
  recipe BLOB NOT NULL
) STRICT;

CREATE TABLE journal (
  name TEXT NOT NULL REFERENCES records (name) ON DELETE CASCADE,
  revision INTEGER NOT NULL,
  entry BLOB NOT NULL,
  PRIMARY KEY (name, revision)
) STRICT;

CREATE TABLE step_orders (
  name TEXT NOT NULL REFERENCES records (name) ON DELETE CASCADE,
  request_id TEXT NOT NULL,
  steps INTEGER NOT NULL,
  steps_left INTEGER NOT NULL,
  PRIMARY KEY (name, request_id)
) STRICT;

CREATE TABLE expired (name TEXT PRIMARY KEY, owner TEXT NOT NULL, time INTEGER NOT NULL) STRICT;
)sql",
                                    R"sql(
ALTER TABLE records ADD COLUMN file_digest TEXT NOT NULL DEFAULT '';
ALTER TABLE records ADD COLUMN recipe_bytes INTEGER NOT NULL DEFAULT 0;
UPDATE records SET recipe_bytes = (SELECT length(recipe) FROM recipes WHERE name = records.name);
ALTER TABLE records ADD COLUMN disk_bytes INTEGER
  AS (state_bytes + journal_bytes + recipe_bytes + length(thumbnail));
CREATE INDEX records_by_owner ON records (owner);
CREATE INDEX expired_by_time ON expired (time);

-- Running totals, so that checking a quota reads no records.
CREATE TABLE usage (
  owner TEXT PRIMARY KEY,
  sessions INTEGER NOT NULL,
  disk_bytes INTEGER NOT NULL
) STRICT;
INSERT INTO usage
  SELECT owner, sum(name GLOB 'sessions/*'), sum(disk_bytes) FROM records GROUP BY owner;
CREATE TRIGGER usage_on_insert AFTER INSERT ON records BEGIN
  INSERT OR IGNORE INTO usage VALUES (new.owner, 0, 0);
  UPDATE usage SET sessions = sessions + (new.name GLOB 'sessions/*'),
                   disk_bytes = disk_bytes + new.disk_bytes WHERE owner = new.owner;
END;
CREATE TRIGGER usage_on_edit AFTER UPDATE OF journal_bytes, recipe_bytes ON records BEGIN
  UPDATE usage SET disk_bytes = disk_bytes + new.disk_bytes - old.disk_bytes
    WHERE owner = new.owner;
END;
CREATE TRIGGER usage_on_delete AFTER DELETE ON records BEGIN
  UPDATE usage SET sessions = sessions - (old.name GLOB 'sessions/*'),
                   disk_bytes = disk_bytes - old.disk_bytes WHERE owner = old.owner;
END;

-- One row: when a server was last known to be running. Version 1 shows that only by its uses.
CREATE TABLE heartbeat (time INTEGER NOT NULL) STRICT;
INSERT INTO heartbeat SELECT coalesce(max(used), 0) FROM records;
)sql",
                                    R"sql(
ALTER TABLE records ADD COLUMN kind TEXT AS (substr(name, 1, instr(name, '/')));
DROP INDEX records_by_owner;
CREATE INDEX records_by_kind ON records (owner, kind, serial);
CREATE INDEX records_by_use ON records (kind, used);
CREATE INDEX records_playing ON records (pace) WHERE pace > 0;

ALTER TABLE usage ADD COLUMN gpu_seconds REAL NOT NULL DEFAULT 0;
DROP TRIGGER usage_on_insert;
CREATE TRIGGER usage_on_insert AFTER INSERT ON records BEGIN
  INSERT OR IGNORE INTO usage VALUES (new.owner, 0, 0, 0);
  UPDATE usage SET sessions = sessions + (new.name GLOB 'sessions/*'),
                   disk_bytes = disk_bytes + new.disk_bytes WHERE owner = new.owner;
END;
)sql"};

// The folder's lock keeps other servers out, so these need not outlast this one. In memory, they
// can be written while the disk is full.
constexpr char kLeaseTables[] = R"sql(
CREATE TEMP TABLE holds (name TEXT PRIMARY KEY, epoch INTEGER, holder TEXT) WITHOUT ROWID;
CREATE INDEX temp.holds_by_holder ON holds (holder);
INSERT INTO holds SELECT name, 0, '' FROM records;
CREATE TEMP TABLE replicas (
  id TEXT PRIMARY KEY, instance TEXT, version TEXT, state INTEGER, sessions INTEGER, expires INTEGER
);
)sql";

}  // namespace

absl::Status MigrateSqlite(Connection& connection) {
  ASSIGN_OR_RETURN(const auto pragma, connection.Query("PRAGMA user_version", {}));
  auto version = static_cast<size_t>(pragma[0][0].integer);
  RETURN_IF_ERROR(CheckSchemaVersion(version, kMigrations.size()));
  for (; version < kMigrations.size(); ++version) {
    const std::string script =
        absl::StrCat(kMigrations[version], "PRAGMA user_version = ", version + 1);
    RETURN_IF_ERROR(
        connection.Transaction(Survives::kPowerLoss, [&] { return connection.RunScript(script); }));
  }
  return connection.RunScript(kLeaseTables);
}

}  // namespace gasworks::store
