#pragma once

#include <string>
#include <vector>

#include "client/sdk/planet_source.h"

namespace gasworks {

// A kind of animated file. The client encodes these from the server's frames.
struct AnimationFormat {
  std::string extension;  // Without the dot.
  std::string media_type;
  bool alpha = false;
  // How ffmpeg writes it. Empty for WebP, which needs no other program.
  std::vector<std::string> ffmpeg_options;

  // False if it needs ffmpeg, and that is not on PATH.
  bool Available() const;
};

const std::vector<AnimationFormat>& AnimationFormats();
// By the path's extension. Null if that is not an animation's.
const AnimationFormat* AnimationFormatOf(const std::string& path);

struct AnimationOptions {
  std::string extension = "webp";
  double frames_per_second = 25;
};

// Draws output.frames frames, and joins those of each map and face into one file that repeats for
// ever. `path` is as for Client::Render, without {frame}. Frames are encoded as they arrive.
// output.format is ignored, and output.jpeg_quality is a WebP's quality.
absl::StatusOr<Export> Animate(const PlanetSource& planet, v1::Output output,
                               const AnimationOptions& animation, const std::string& path,
                               const CallOptions& options = {});

}  // namespace gasworks
