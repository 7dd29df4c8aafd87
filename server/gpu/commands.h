#pragma once

#include <array>
#include <deque>
#include <glm/mat3x3.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "server/gpu/texture.h"

// Work for the GPU, as plain values. Simulation code records these in straight lines on any
// thread; the GPU thread cuts them into slices. Textures must outlive the commands that name them.

namespace gasworks::gpu {

// Fragment shader files under shaders/, compiled as one text after the defines.
struct Shader {
  std::vector<std::string> files;
  std::map<std::string, int> defines;
  // Other shaders that are given the same set of uniforms, of which each declares only a part.
  std::vector<std::string> siblings;

  std::vector<std::string> FilesAndSiblings() const {
    std::vector<std::string> all = files;
    all.insert(all.end(), siblings.begin(), siblings.end());
    return all;
  }
};

using Uniform = std::variant<double, int, glm::vec2, glm::vec3, glm::vec4, glm::mat3,
                             std::vector<glm::vec4>, const Texture*>;
// By GLSL name; a double becomes a float. Those that a shader variant does not use are skipped.
// See ShaderOptions::check_uniforms.
using Uniforms = std::map<std::string, Uniform>;

// For uniforms and defines. Two parts of a shader that use one name are a bug, and throw.
template <typename Value>
void AddAll(std::map<std::string, Value>& to, const std::map<std::string, Value>& more) {
  for (const auto& entry : more) {
    if (!to.insert(entry).second)
      throw std::logic_error("a shader is given " + entry.first + " twice");
  }
}

inline Uniforms Merged(Uniforms first, const Uniforms& second) {
  AddAll(first, second);
  return first;
}

// Compiles `next` after the shader.
inline void Append(Shader& shader, const Shader& next) {
  shader.files.insert(shader.files.end(), next.files.begin(), next.files.end());
  shader.siblings.insert(shader.siblings.end(), next.siblings.begin(), next.siblings.end());
  AddAll(shader.defines, next.defines);
}

// A rectangle touching the sphere. See shaders/lib/patch.vert.
struct Patch {
  glm::vec4 centre;
  glm::vec4 across;  // From the centre to the middle of a side.
  glm::vec4 up;
  std::array<glm::vec4, 8> data;  // Passed to the fragment shader as it is.
};

// Runs a shader on every texel of the target, in the ShaderStage that the Gpu has. For that, it
// takes its place and its derivatives from lib/stage.glsl, and does not discard.
struct Draw {
  Shader shader;
  const Texture* target;
  Uniforms uniforms;
  // Work per texel, in texture reads or noise look-ups. Only sizes the slices.
  int cost = 8;
  // For the shader's further outputs. They are of the first target's size.
  std::vector<const Texture*> more_targets;
  // Texels well outside it may be skipped. Its centre and radii, with a 2D target from -1 to 1.
  std::optional<glm::vec4> ellipse;

  // Gives the shader's next output a target. `target` must start as null.
  void AddTarget(const Texture* next) {
    (target == nullptr ? target : more_targets.emplace_back()) = next;
  }
};

// Runs a shader under each patch, in order, on a cubemap. The shader has two outputs, and the
// target becomes first + target * (1 - second), channel by channel.
struct DrawPatches {
  Shader shader;
  const Texture* target;
  Uniforms uniforms;
  std::vector<Patch> patches;
  // As for Draw, spread over the whole target.
  int cost = 1;
};

struct Clear {
  const Texture* target;
  glm::vec4 value{0};
};

// Texels run left to right, then by row, then by face.
struct Upload {
  const Texture* target;
  std::string texels;
  bool packed = false;  // See ToGlPacked.
};

template <typename Texel>
Upload UploadOf(const Texture* target, const std::vector<Texel>& texels) {
  return {target, {reinterpret_cast<const char*>(texels.data()), texels.size() * sizeof(Texel)}};
}

// Has the device copy a texture out as it is now, and waits for nothing. Its Download can then come
// after more work, which keeps the device busy meanwhile.
struct BeginDownload {
  const Texture* source;
};

// `texels` must have room for the whole texture.
struct Download {
  const Texture* source;
  void* texels;
  bool packed = false;
  // Takes what the last BeginDownload copied, which is never packed.
  bool begun = false;
};

struct Copy {
  const Texture* source;
  const Texture* target;
};

using Command = std::variant<Draw, DrawPatches, Clear, Upload, BeginDownload, Download, Copy>;

// How far a command has come.
struct Cursor {
  int row = 0;  // A transfer counts through all faces, and a draw does the six at once.
  int column = 0;
  // A download has ended a slice because the device was not ready. The next time it waits.
  bool yielded = false;
};

// Commands in order. Running them removes them, so an interrupted list can be resumed.
struct Commands {
  template <typename Kind>
  void Add(Kind command) {
    queue.emplace_back(std::move(command));
  }

  std::deque<Command> queue;
  // Set for good by an OpenGL error, after which nobody knows what the textures hold.
  absl::Status damage;
  Cursor cursor;  // Of the first command.
};

}  // namespace gasworks::gpu
