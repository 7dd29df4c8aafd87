#pragma once

#include "absl/status/status.h"
#include "server/gpu/commands.h"
#include "server/gpu/gl_object.h"
#include "server/gpu/programs.h"

namespace gasworks::gpu {

// Turns commands into OpenGL calls. GPU thread only.
class Executor {
 public:
  // A slice ends after about `slice_cost` texture reads' worth of work.
  Executor(ShaderFiles files, int64_t slice_cost);

  void SetShaders(ShaderFiles files) { programs_.SetFiles(std::move(files)); }

  // Runs and removes the next slice of the commands, and waits for the device to finish it.
  // A command whose shader does not compile stays in the list.
  absl::Status RunSlice(Commands& commands);

 private:
  // Each does the command's rows from `row` on for as long as the slice allows, and returns how
  // many are left.
  absl::StatusOr<int> Run(const Draw& draw, int& row);
  absl::StatusOr<int> Run(const DrawPatches& draw, int& row);
  absl::StatusOr<int> Run(const Clear& clear, int& row);
  absl::StatusOr<int> Run(const Upload& upload, int& row);
  absl::StatusOr<int> Run(const Download& download, int& row);
  absl::StatusOr<int> Run(const Copy& copy, int& row);

  // Calls `work(face, first_row, rows)` on stretches of the texture until the slice is spent.
  template <typename Work>
  int ForRows(const Texture& texture, int cost, int& row, Work work);
  void Aim(unsigned program, const Texture& target, int face, int first_row, int rows);
  void AttachMore(const std::vector<const Texture*>& targets);

  size_t more_attached_ = 0;
  const int64_t slice_cost_;
  int64_t cost_left_ = 0;
  Programs programs_;
  GlObject framebuffer_;
  GlObject no_vertices_;
  GlObject patch_layout_;
  GlObject patch_buffer_;
};

}  // namespace gasworks::gpu
