#pragma once

#include <vector>

#include "gasworks/v1/gas_giant.pb.h"
#include "server/fit/color_map.h"

namespace gasworks::fit {

// The mean of the rows between two latitudes, in degrees.
RowStatistics MeanBetween(const std::vector<RowStatistics>& rows, double south, double north);

// Gives the giant bands from pole to pole, north first, with jets along their edges.
void AddBands(const std::vector<RowStatistics>& rows, v1::GasGiant& giant);

// Moves each band's colour and contrast by what a drawing of the giant lacks.
void CorrectBands(const std::vector<RowStatistics>& wanted, const std::vector<RowStatistics>& drawn,
                  v1::GasGiant& giant);

}  // namespace gasworks::fit
