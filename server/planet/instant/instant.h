#pragma once

#include "server/planet/planet.h"

// Gas giants that are pure functions of direction and time. Each has a shader of its name.

namespace gasworks::instant {

std::unique_ptr<Generator> MakeWarped();
std::unique_ptr<Generator> MakeRidged();
std::unique_ptr<Generator> MakeBanded();
std::unique_ptr<Generator> MakeMarbled();

}  // namespace gasworks::instant
