#pragma once

#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "server/gpu/commands.h"
#include "server/gpu/compiler.h"
#include "server/gpu/fence.h"
#include "server/gpu/gl_object.h"
#include "server/gpu/programs.h"
#include "server/gpu/stage_timer.h"

namespace gasworks::gpu {

// Turns commands into OpenGL calls. GPU thread only.
class Executor {
 public:
  Executor(const Device& device, Compiler& compiler, const ShaderFiles& files,
           ShaderOptions options, Metrics& metrics);
  Executor(const Executor&) = delete;
  Executor& operator=(const Executor&) = delete;
  ~Executor() { compiler_.Detach(); }

  void SetShaders(const ShaderFiles& files);

  // Runs and removes the next slice of the commands. Once a whole slice's work has gone to the
  // device, in this call or in several, it waits for the slice before that. So the device always
  // has work, and never much. A command whose shader does not compile stays in the list.
  absl::Status RunSlice(Commands& commands);

  // Waits for the device if it may still have much to do for earlier slices.
  void CatchUp();

  // After a reset or GL_OUT_OF_MEMORY nothing in the context can be trusted.
  bool ContextSpoiled() const { return spoiled_; }

 private:
  struct Area {
    int face;
    int x;
    int y;
    int width;
    int height;
  };

  // Each does the command's rows from `cursor` on for as long as the slice allows, and returns how
  // many are left.
  absl::StatusOr<int> Run(const Draw& draw, Cursor& cursor);
  absl::StatusOr<int> Run(const DrawPatches& draw, Cursor& cursor);
  absl::StatusOr<int> Run(const Clear& clear, Cursor& cursor);
  absl::StatusOr<int> Run(const Upload& upload, Cursor& cursor);
  absl::StatusOr<int> Run(const BeginDownload& begin, Cursor& cursor);
  absl::StatusOr<int> Run(const Download& download, Cursor& cursor);
  absl::StatusOr<int> Run(const Copy& copy, Cursor& cursor);

  // Calls `work(area)` on parts of a shape until the slice is spent. They are whole rows unless the
  // cost is high.
  template <typename Work>
  int ForAreas(const TextureShape& shape, int cost, Cursor& cursor, Work work);
  template <typename Work>
  int Transfer(const Texture& texture, Cursor& cursor, Work work);
  // Draws a strip of so many vertices so many times, on all faces of the target.
  int DrawAreas(const Texture& target, int cost, int vertices, int instances, Cursor& cursor);
  int DispatchAreas(const Program& program, const Draw& draw, Cursor& cursor);
  // Puts a draw's program in use, with its uniforms.
  absl::StatusOr<const Program*> Prepare(const ProgramUse& use, const Uniforms& uniforms,
                                         glm::vec4 ellipse = {});
  // Into the source's pixel buffer.
  int ReadBack(const Texture& source, const GlFormat& format, Cursor& cursor);
  void WaitFor(const Fence& fence);
  absl::Status CheckContext();
  void AttachMore(const std::vector<const Texture*>& targets);

  bool spoiled_ = false;
  size_t more_attached_ = 0;
  const bool software_;
  std::optional<UniformChecker> checker_;
  const int64_t slice_cost_;
  int64_t cost_left_;
  Metrics& metrics_;
  StageTimer stage_timer_;
  Compiler& compiler_;
  Fence last_slice_;
  GlObject framebuffer_;
  GlObject no_vertices_;
  GlObject patch_layout_;
  GlObject patch_buffer_;
};

}  // namespace gasworks::gpu
