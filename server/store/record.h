#pragma once

#include <compare>
#include <cstdint>
#include <string>

#include "absl/status/status.h"
#include "absl/time/time.h"

namespace gasworks::store {

// The two kinds of record, as the starts of their names.
inline constexpr char kSessions[] = "sessions/";
inline constexpr char kGallery[] = "gallery/";

// How far a session has come. Neither number ever falls.
struct Version {
  int64_t step = 0;
  uint64_t revision = 1;
  bool operator==(const Version&) const = default;
};

// A session or a gallery item.
struct Record {
  int64_t serial = 0;  // Higher for newer records, and is the page token.
  std::string name;
  std::string owner;
  // Of the request that made it, so that a retry can be told from another request.
  std::string request_id;
  std::string request_digest;
  // Of the file that it was restored from, if any. Version 1 of the database did not keep this.
  std::string file_digest;
  absl::Time created;
  // Its last use, moved forward by the time for which the server has since been down.
  absl::Time used;
  Version version;
  double steps_per_second = 0;  // 0 is paused.
  std::string preset;
  uint64_t seed = 0;
  // Of the planet's textures. That much disk is set aside, so a checkpoint never exceeds a quota.
  int64_t state_bytes = 0;
  std::string title;
  std::string thumbnail;

  // The store fills these in. The epoch rises whenever a replica takes or releases the session.
  int64_t disk_bytes = 0;
  int64_t epoch = 0;
  std::string holder;  // A replica's id; empty if there is none, or its lease has lapsed.
};

// The right to change a record, which lasts until its epoch rises: a fencing token.
struct Hold {
  std::string name;
  int64_t epoch = 0;
  auto operator<=>(const Hold&) const = default;
};

inline Hold HoldOf(const Record& record) { return {record.name, record.epoch}; }

// What records count against the limits.
struct Usage {
  int64_t sessions = 0;
  int64_t disk_bytes = 0;
  double gpu_seconds = 0;  // Has no limit, and only UsageByOwner gives it.
};

absl::Status Deleted(const std::string& name);
// UNAVAILABLE with a retry delay, for a hold whose epoch has passed.
absl::Status Moved();
bool IsMoved(const absl::Status& status);
// INVALID_ARGUMENT, for an id that comes again with a different request.
absl::Status RequestIdReused(const std::string& request_id);

}  // namespace gasworks::store
