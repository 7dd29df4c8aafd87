#pragma once

#include <vector>

#include "gasworks/v1/gas_giant.pb.h"
#include "server/fit/color_map.h"

namespace gasworks::fit {

// The ovals that stand out from their latitude, largest first.
std::vector<v1::Storm> FindStorms(const ColorMap& map, const std::vector<RowStatistics>& rows);

}  // namespace gasworks::fit
