#pragma once

#include <array>

namespace gasworks::store {

// Each script takes the database from the version that is its index to the next. A released one
// never changes; tests/e2e/stored has a sample of every version. Times are Unix milliseconds.
inline constexpr std::array kMigrations = {R"sql(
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
)sql"};

}  // namespace gasworks::store
