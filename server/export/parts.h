#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "gasworks/v1/output.pb.h"
#include "server/planet/projection.h"

// Regions and tiles: parts of a whole map that is itself never drawn.

namespace gasworks {

// In one request, as their list has to fit in one message.
inline constexpr uint64_t kMostFiles = 20'000;

inline bool IsPart(const v1::Output& output) {
  return output.part_case() != v1::Output::PART_NOT_SET;
}
inline bool IsTiled(const v1::Output& output) { return output.has_tile() || output.has_levels(); }

// Sets the projection, layout and width that tiles imply, where the request leaves them out.
void ImplyTileOptions(v1::Output& request);

// Fills in a region's height and the last of the levels, and refuses a part that does not exist or
// that the rest of the output contradicts. Each field is already filled in and in range.
absl::Status ResolvePart(v1::Output& output);

// The rest take a resolved output.

// In the order of drawing. None unless it is tiled.
std::vector<v1::Tile> TilesOf(const v1::Output& output);

// Where a region or a single tile lies, with its border.
std::optional<Window> WindowOf(const v1::Output& output);

}  // namespace gasworks
