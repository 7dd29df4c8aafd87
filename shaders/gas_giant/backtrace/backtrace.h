#pragma once

// Shared with backtrace.glsl.

namespace gasworks {

inline constexpr int kTracedIntervals = 12;  // The flow maps that the traced painter keeps.

}  // namespace gasworks
