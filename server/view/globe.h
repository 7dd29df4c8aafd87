#pragma once

#include "gasworks/v1/output.pb.h"
#include "server/planet/framing.h"

namespace gasworks {

// The lit planet, turned as far as it has spun by `step`. `output` has its defaults filled in.
Framing FrameGlobe(const v1::Output& output, int64_t step);

}  // namespace gasworks
