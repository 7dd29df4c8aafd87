#pragma once

// Shared with field.glsl.

namespace gasworks {

inline constexpr int kFieldVectors = 6;  // The vec4s that hold a Noise message.

// The values of Noise.Type.
inline constexpr int kSimplexNoise = 1;
inline constexpr int kPerlinNoise = 2;
inline constexpr int kVoronoiNoise = 3;
inline constexpr int kCurlNoise = 4;

}  // namespace gasworks
