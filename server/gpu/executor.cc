#include "server/gpu/executor.h"

#include <glad/gl.h>

#include <algorithm>

#include "absl/strings/str_format.h"
#include "proto/support/status.h"
#include "server/gpu/cube_face.h"

namespace gasworks::gpu {
namespace {

// Slices end on multiples of this, which keeps the 2x2 blocks of derivatives whole and fills
// llvmpipe's tiles.
constexpr int kRowGranule = 64;
constexpr int kPatchCost = 12;
constexpr int kTransferCost = 2;

GlObject Create(PFNGLCREATEBUFFERSPROC create, GlObject::Deleter deleter) {
  GLuint name = 0;
  create(1, &name);
  return {name, deleter};
}

GlObject CreateVertexArray() {
  return Create(glCreateVertexArrays, [](GLuint name) { glDeleteVertexArrays(1, &name); });
}

struct UniformSetter {
  void operator()(double value) const { glUniform1f(location, static_cast<float>(value)); }
  void operator()(int value) const { glUniform1i(location, value); }
  void operator()(const glm::vec2& value) const { glUniform2fv(location, 1, &value.x); }
  void operator()(const glm::vec3& value) const { glUniform3fv(location, 1, &value.x); }
  void operator()(const glm::vec4& value) const { glUniform4fv(location, 1, &value.x); }
  void operator()(const glm::mat3& value) const {
    glUniformMatrix3fv(location, 1, GL_FALSE, &value[0].x);
  }
  void operator()(const std::vector<glm::vec4>& values) const {
    if (!values.empty()) glUniform4fv(location, static_cast<GLsizei>(values.size()), &values[0].x);
  }
  void operator()(const Texture* texture) {
    glBindTextureUnit(next_unit, texture->GlName());
    glUniform1i(location, next_unit++);
  }

  GLint location = 0;
  GLint next_unit = 0;
};

void SetUniforms(GLuint program, const Uniforms& uniforms) {
  glUseProgram(program);
  UniformSetter setter;
  for (const auto& [name, value] : uniforms) {
    setter.location = glGetUniformLocation(program, name.c_str());
    if (setter.location >= 0) std::visit(setter, value);
  }
}

size_t CpuOffset(const TextureShape& shape, int face, int row) {
  return (static_cast<size_t>(face) * shape.height + row) * shape.width *
         ToGl(shape.format).cpu_bytes;
}

absl::Status GlStatus() {
  if (glGetGraphicsResetStatus() != GL_NO_ERROR) {
    return absl::UnavailableError("the GPU was reset and its context lost; restart the server");
  }
  const GLenum error = glGetError();
  if (error == GL_NO_ERROR) return absl::OkStatus();
  // Any further flags belong to this slice too, not to the next caller's.
  for (int flags = 0; flags < 8 && glGetError() != GL_NO_ERROR; ++flags) {
  }
  if (error == GL_OUT_OF_MEMORY) {
    return absl::ResourceExhaustedError("the GPU ran out of memory; lower --memory-budget");
  }
  return absl::InternalError(absl::StrFormat("OpenGL error 0x%x", error));
}

}  // namespace

Executor::Executor(ShaderFiles files, int64_t slice_cost)
    : slice_cost_(slice_cost),
      framebuffer_(
          Create(glCreateFramebuffers, [](GLuint name) { glDeleteFramebuffers(1, &name); })),
      no_vertices_(CreateVertexArray()),
      patch_layout_(CreateVertexArray()),
      patch_buffer_(Create(glCreateBuffers, [](GLuint name) { glDeleteBuffers(1, &name); })) {
  programs_.SetFiles(std::move(files));
  glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
  glEnable(GL_SCISSOR_TEST);
  glDisable(GL_DITHER);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.Name());

  const GLuint layout = patch_layout_.Name();
  glVertexArrayVertexBuffer(layout, 0, patch_buffer_.Name(), 0, sizeof(Patch));
  glVertexArrayBindingDivisor(layout, 0, 1);
  for (GLuint i = 0; i < sizeof(Patch) / sizeof(glm::vec4); ++i) {
    glEnableVertexArrayAttrib(layout, i);
    glVertexArrayAttribFormat(layout, i, 4, GL_FLOAT, GL_FALSE, i * sizeof(glm::vec4));
    glVertexArrayAttribBinding(layout, i, 0);
  }
}

absl::Status Executor::RunSlice(Commands& commands) {
  cost_left_ = slice_cost_;
  while (cost_left_ > 0 && !commands.queue.empty()) {
    const auto run = [&](const auto& command) { return Run(command, commands.rows_done); };
    ASSIGN_OR_RETURN(const int rows_left, std::visit(run, commands.queue.front()));
    if (rows_left == 0) {
      commands.queue.pop_front();
      commands.rows_done = 0;
    }
  }
  glFinish();
  commands.damage = GlStatus();
  return commands.damage;
}

template <typename Work>
int Executor::ForRows(const Texture& texture, int cost, int& row, Work work) {
  const TextureShape& shape = texture.Shape();
  const int64_t row_cost = int64_t{shape.width} * cost;
  const int all_rows = shape.height * shape.faces;
  while (row < all_rows && cost_left_ > 0) {
    const int first = row % shape.height;
    const int64_t affordable = (cost_left_ / row_cost / kRowGranule + 1) * kRowGranule;
    const int rows = static_cast<int>(std::min<int64_t>(affordable, shape.height - first));
    work(row / shape.height, first, rows);
    row += rows;
    cost_left_ -= rows * row_cost;
  }
  return all_rows - row;
}

void Executor::Aim(unsigned program, const Texture& target, int face, int first_row, int rows) {
  const TextureShape& shape = target.Shape();
  if (shape.faces == kCubeFaces) {
    glNamedFramebufferTextureLayer(framebuffer_.Name(), GL_COLOR_ATTACHMENT0, target.GlName(), 0,
                                   face);
    const glm::mat3 basis = FaceBasis(face);
    glUniformMatrix3fv(glGetUniformLocation(program, "faceBasis"), 1, GL_FALSE, &basis[0].x);
    glUniform1f(glGetUniformLocation(program, "faceSide"), static_cast<float>(shape.width));
  } else {
    glNamedFramebufferTexture(framebuffer_.Name(), GL_COLOR_ATTACHMENT0, target.GlName(), 0);
  }
  glViewport(0, 0, shape.width, shape.height);
  glScissor(0, first_row, shape.width, rows);
}

void Executor::AttachMore(const std::vector<const Texture*>& targets) {
  if (targets.empty() && more_attached_ == 0) return;
  std::vector<GLenum> buffers = {GL_COLOR_ATTACHMENT0};
  for (size_t i = 0; i < std::max(targets.size(), more_attached_); ++i) {
    const GLenum attachment = GL_COLOR_ATTACHMENT1 + i;
    glNamedFramebufferTexture(framebuffer_.Name(), attachment,
                              i < targets.size() ? targets[i]->GlName() : 0, 0);
    if (i < targets.size()) buffers.push_back(attachment);
  }
  glNamedFramebufferDrawBuffers(framebuffer_.Name(), static_cast<GLsizei>(buffers.size()),
                                buffers.data());
  more_attached_ = targets.size();
}

absl::StatusOr<int> Executor::Run(const Draw& draw, int& row) {
  ASSIGN_OR_RETURN(const GLuint program, programs_.Get("lib/cover.vert", draw.shader));
  SetUniforms(program, draw.uniforms);
  glBindVertexArray(no_vertices_.Name());
  glDisable(GL_BLEND);
  glBlendFunc(GL_ONE, GL_ZERO);  // Two-source factors forbid several targets, even while unused.
  AttachMore(draw.more_targets);
  const int left = ForRows(*draw.target, draw.cost, row, [&](int face, int first, int rows) {
    Aim(program, *draw.target, face, first, rows);
    glDrawArrays(GL_TRIANGLES, 0, 3);
  });
  AttachMore({});
  return left;
}

absl::StatusOr<int> Executor::Run(const DrawPatches& draw, int& row) {
  if (draw.patches.empty()) return 0;
  ASSIGN_OR_RETURN(const GLuint program, programs_.Get("lib/patch.vert", draw.shader));
  SetUniforms(program, draw.uniforms);
  glNamedBufferData(patch_buffer_.Name(),
                    static_cast<GLsizeiptr>(draw.patches.size() * sizeof(Patch)),
                    draw.patches.data(), GL_STREAM_DRAW);
  glBindVertexArray(patch_layout_.Name());
  glEnable(GL_BLEND);
  glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC1_COLOR);
  return ForRows(*draw.target, kPatchCost, row, [&](int face, int first, int rows) {
    Aim(program, *draw.target, face, first, rows);
    glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, static_cast<GLsizei>(draw.patches.size()));
  });
}

absl::StatusOr<int> Executor::Run(const Clear& clear, int& row) {
  const Texture& target = *clear.target;
  const GlFormat format = ToGl(target.Shape().format);
  return ForRows(target, kTransferCost, row, [&](int face, int first, int rows) {
    glClearTexSubImage(target.GlName(), 0, 0, first, face, target.Side(), rows, 1, format.channels,
                       format.type, nullptr);
  });
}

absl::StatusOr<int> Executor::Run(const Upload& upload, int& row) {
  const Texture& target = *upload.target;
  const TextureShape& shape = target.Shape();
  const GlFormat format = ToGl(shape.format);
  if (upload.texels.size() != CpuOffset(shape, shape.faces, 0)) {
    return absl::InternalError("an upload does not fit its texture");
  }
  return ForRows(target, kTransferCost, row, [&](int face, int first, int rows) {
    const char* texels = upload.texels.data() + CpuOffset(shape, face, first);
    if (shape.table) {
      glTextureSubImage1D(target.GlName(), 0, 0, shape.width, format.channels, format.type, texels);
    } else if (shape.faces == kCubeFaces) {
      glTextureSubImage3D(target.GlName(), 0, 0, first, face, shape.width, rows, 1, format.channels,
                          format.type, texels);
    } else {
      glTextureSubImage2D(target.GlName(), 0, 0, first, shape.width, rows, format.channels,
                          format.type, texels);
    }
  });
}

absl::StatusOr<int> Executor::Run(const Download& download, int& row) {
  const Texture& source = *download.source;
  const TextureShape& shape = source.Shape();
  const GlFormat format = ToGl(shape.format);
  return ForRows(source, kTransferCost, row, [&](int face, int first, int rows) {
    glGetTextureSubImage(source.GlName(), 0, 0, first, face, shape.width, rows, 1, format.channels,
                         format.type, static_cast<GLsizei>(CpuOffset(shape, 0, rows)),
                         static_cast<char*>(download.texels) + CpuOffset(shape, face, first));
  });
}

absl::StatusOr<int> Executor::Run(const Copy& copy, int& row) {
  const Texture& source = *copy.source;
  return ForRows(source, kTransferCost, row, [&](int face, int first, int rows) {
    glCopyImageSubData(source.GlName(), source.GlTarget(), 0, 0, first, face, copy.target->GlName(),
                       source.GlTarget(), 0, 0, first, face, source.Side(), rows, 1);
  });
}

}  // namespace gasworks::gpu
