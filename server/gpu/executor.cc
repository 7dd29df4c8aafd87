#include "server/gpu/executor.h"

#include <glad/gl.h>

#include <algorithm>
#include <glm/geometric.hpp>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "proto/support/status.h"
#include "server/gpu/compute.h"
#include "server/gpu/cube_face.h"

namespace gasworks::gpu {
namespace {

// Texture reads in a slice. Two cores of llvmpipe manage about 100 million a second, and a small
// data-centre GPU is rated for many hundred times that.
constexpr int64_t kSoftwareSliceCost = 4'000'000;
constexpr int64_t kHardwareSliceCost = 1'000'000'000;
// Slices end on multiples of this, which keeps the 2x2 blocks of derivatives whole and fills
// llvmpipe's tiles.
constexpr int kGranule = 64;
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

// Sets the uniforms that the executor gives to every program. False for any other name.
bool SetBuiltIn(const std::string& name, GLint location, const TextureShape& target,
                glm::vec4 ellipse) {
  if (name == "faceBases") {
    std::array<glm::mat3, kCubeFaces> bases{};
    for (int face = 0; face < kCubeFaces; ++face) bases[face] = FaceBasis(face);
    glUniformMatrix3fv(location, kCubeFaces, GL_FALSE, &bases[0][0].x);
  } else if (name == "faceSide") {
    glUniform1f(location, static_cast<float>(target.width));
  } else if (name == "drawnEllipse") {
    glUniform4fv(location, 1, &ellipse.x);
  } else {
    return false;
  }
  return true;
}

// Each patch once for every face that it may touch, with the face's number in the w of its centre.
std::vector<Patch> OnTheirFaces(const std::vector<Patch>& patches) {
  std::vector<Patch> placed;
  for (int face = 0; face < kCubeFaces; ++face) {
    const glm::mat3 basis = FaceBasis(face);
    for (const Patch& patch : patches) {
      const auto reaches = [&](glm::vec3 sideways) {
        const glm::vec4 inward(basis[2] + sideways, 0);
        return glm::dot(patch.centre, inward) + std::abs(glm::dot(patch.across, inward)) +
                   std::abs(glm::dot(patch.up, inward)) >
               0;
      };
      if (reaches(basis[0]) && reaches(-basis[0]) && reaches(basis[1]) && reaches(-basis[1]))
        placed.emplace_back(patch).centre.w = static_cast<float>(face);
    }
  }
  return placed;
}

// A draw does the same area of all faces at once.
TextureShape OneFace(const Texture& target) {
  return {target.Shape().format, target.Side(), target.Shape().height};
}

void UpdateMipmaps(const Texture& texture, int rows_written) {
  if (texture.Shape().tile && rows_written == texture.Shape().height)
    glGenerateTextureMipmap(texture.GlName());
}

size_t CpuOffset(const TextureShape& shape, const GlFormat& format, int face, int row) {
  return (static_cast<size_t>(face) * shape.height + row) * shape.width * format.cpu_bytes;
}

}  // namespace

Executor::Executor(const Device& device, Compiler& compiler, const ShaderFiles& files,
                   ShaderOptions options, Metrics& metrics)
    : software_(device.Info().software),
      slice_cost_(software_ ? kSoftwareSliceCost : kHardwareSliceCost),
      cost_left_(slice_cost_),
      metrics_(metrics),
      stage_timer_(metrics),
      compiler_(compiler),
      framebuffer_(
          Create(glCreateFramebuffers, [](GLuint name) { glDeleteFramebuffers(1, &name); })),
      no_vertices_(CreateVertexArray()),
      patch_layout_(CreateVertexArray()),
      patch_buffer_(Create(glCreateBuffers, [](GLuint name) { glDeleteBuffers(1, &name); })) {
  compiler_.Attach(device, {files, options.stage.value_or(ShaderStage::kFragment),
                            software_ && options.relay_uniforms});
  if (options.check_uniforms) checker_.emplace(files);
  SetFixedState();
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

void Executor::SetShaders(const ShaderFiles& files) {
  compiler_.SetFiles(files);
  if (checker_) checker_.emplace(files);
}

absl::Status Executor::RunSlice(Commands& commands) {
  absl::StatusOr<int> rows_left = 0;
  while (rows_left.ok() && cost_left_ > 0 && !commands.queue.empty()) {
    const auto run = [&](const auto& command) { return Run(command, commands.cursor); };
    rows_left = std::visit(run, commands.queue.front());
    if (rows_left.ok() && *rows_left == 0) {
      commands.queue.pop_front();
      commands.cursor = {};
    }
    if (commands.cursor.yielded) break;
  }
  stage_timer_.Enter("");
  glFlush();
  if (cost_left_ <= 0) {
    WaitFor(std::exchange(last_slice_, Fence::Insert()));
    cost_left_ = slice_cost_;
  }
  stage_timer_.Collect();
  commands.damage = CheckContext();
  return commands.damage.ok() ? rows_left.status() : commands.damage;
}

void Executor::CatchUp() {
  if (slice_cost_ - cost_left_ > slice_cost_ / 16) {
    last_slice_ = Fence::Insert();
    cost_left_ = slice_cost_;
  }
  WaitFor(std::exchange(last_slice_, {}));
}

void Executor::WaitFor(const Fence& fence) {
  if (fence.Passed()) return;
  metrics_.gpu_stalls.Increment();
  fence.Wait();
}

absl::Status Executor::CheckContext() {
  const bool reset = glGetGraphicsResetStatus() != GL_NO_ERROR;
  const bool used_lost = std::exchange(thread_context.lost_object_used, false);
  GLenum error = GL_NO_ERROR;
  // All the flags belong to this slice, and none to the next caller's.
  for (int flags = 0; flags < 8; ++flags) {
    const GLenum next = glGetError();
    if (next == GL_NO_ERROR) break;
    if (error != GL_OUT_OF_MEMORY) error = next;
  }
  spoiled_ = reset || error == GL_OUT_OF_MEMORY;
  if (error == GL_OUT_OF_MEMORY && !reset) {
    return absl::ResourceExhaustedError(
        "the GPU ran out of memory; try again, or lower the server's --memory-budget");
  }
  if (reset || used_lost) return absl::UnavailableError("the GPU was reset; try again");
  if (error == GL_NO_ERROR) return absl::OkStatus();
  return absl::InternalError(absl::StrFormat("OpenGL error 0x%x", error));
}

template <typename Work>
int Executor::ForAreas(const TextureShape& shape, int cost, Cursor& cursor, Work work) {
  const int all_rows = shape.height * shape.faces;
  const int64_t band_cost = int64_t{shape.width} * kGranule * cost;
  while (cursor.row < all_rows && cost_left_ > 0) {
    Area area{cursor.row / shape.height, cursor.column, cursor.row % shape.height, shape.width, 0};
    int64_t rows = kGranule;
    if (band_cost > slice_cost_ && cost > kTransferCost) {
      // Pairs of tiles, so that two cores finish together.
      const int64_t columns = (cost_left_ / cost / kGranule / (2 * kGranule) + 1) * 2 * kGranule;
      area.width = static_cast<int>(std::min<int64_t>(columns, shape.width - area.x));
    } else {
      rows *= cost_left_ / band_cost + 1;
    }
    area.height = static_cast<int>(std::min<int64_t>(rows, shape.height - area.y));
    work(area);
    cursor.column = (area.x + area.width) % shape.width;
    if (cursor.column == 0) cursor.row += area.height;
    cost_left_ -= int64_t{area.width} * area.height * cost;
  }
  return all_rows - cursor.row;
}

template <typename Work>
int Executor::Transfer(const Texture& texture, Cursor& cursor, Work work) {
  stage_timer_.Enter("transfer");
  return ForAreas(texture.Shape(), kTransferCost, cursor, work);
}

int Executor::DrawAreas(const Texture& target, int cost, int vertices, int instances,
                        Cursor& cursor) {
  glNamedFramebufferTexture(framebuffer_.Name(), GL_COLOR_ATTACHMENT0, target.GlName(), 0);
  glViewport(0, 0, target.Side(), target.Shape().height);
  return ForAreas(OneFace(target), cost * target.Shape().faces, cursor, [&](const Area& area) {
    glScissor(area.x, area.y, area.width, area.height);
    glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, vertices, instances);
    metrics_.gpu_draws.Increment();
  });
}

int Executor::DispatchAreas(const Program& program, const Draw& draw, Cursor& cursor) {
  const Texture& first = *draw.target;
  std::vector<Target> targets = {{first.GlName(), first.Shape()}};
  for (const Texture* more : draw.more_targets) targets.push_back({more->GlName(), more->Shape()});
  return ForAreas(OneFace(first), draw.cost * first.Shape().faces, cursor, [&](const Area& area) {
    Dispatch(program, targets, {area.x, area.y, area.width, area.height}, draw.ellipse);
    metrics_.gpu_draws.Increment();
  });
}

absl::StatusOr<const Program*> Executor::Prepare(const ProgramUse& use, const Uniforms& uniforms,
                                                 glm::vec4 ellipse) {
  const Shader& shader = use.shader;
  stage_timer_.Enter(std::filesystem::path(shader.files.back()).replace_extension());
  ASSIGN_OR_RETURN(const Program* program, compiler_.Get(use));
  if (checker_) RETURN_IF_ERROR(checker_->CheckDeclared(shader, uniforms));
  glUseProgram(program->object.Name());
  UniformSetter setter;
  for (const auto& [name, location] : program->locations) {
    if (const auto given = uniforms.find(name); given != uniforms.end()) {
      setter.location = location;
      std::visit(setter, given->second);
    } else if (!SetBuiltIn(name, location, use.targets.front(), ellipse) && checker_) {
      return absl::InternalError(absl::StrCat(absl::StrJoin(shader.files, " + "),
                                              " reads the uniform \"", name,
                                              "\", which it is not given"));
    }
  }
  return program;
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

absl::StatusOr<int> Executor::Run(const Draw& draw, Cursor& cursor) {
  ASSIGN_OR_RETURN(const Program* program,
                   Prepare(UseOf(draw), draw.uniforms, draw.ellipse.value_or(glm::vec4(0))));
  if (program->stage == ShaderStage::kCompute) return DispatchAreas(*program, draw, cursor);
  glBindVertexArray(no_vertices_.Name());
  SetBlending(false);
  AttachMore(draw.more_targets);
  const int left =
      DrawAreas(*draw.target, draw.cost, draw.ellipse ? 8 : 3, draw.target->Shape().faces, cursor);
  AttachMore({});
  return left;
}

absl::StatusOr<int> Executor::Run(const DrawPatches& draw, Cursor& cursor) {
  const std::vector<Patch> patches = OnTheirFaces(draw.patches);
  if (patches.empty()) return 0;
  RETURN_IF_ERROR(Prepare(UseOf(draw), draw.uniforms).status());
  const auto bytes = static_cast<GLsizeiptr>(patches.size() * sizeof(Patch));
  glNamedBufferData(patch_buffer_.Name(), bytes, patches.data(), GL_STREAM_DRAW);
  metrics_.gpu_uploaded_bytes.Increment(static_cast<double>(bytes));
  glBindVertexArray(patch_layout_.Name());
  SetBlending(true);
  return DrawAreas(*draw.target, draw.cost, 4, static_cast<int>(patches.size()), cursor);
}

absl::StatusOr<int> Executor::Run(const Clear& clear, Cursor& cursor) {
  const Texture& target = *clear.target;
  return Transfer(target, cursor, [&](const Area& area) {
    glClearTexSubImage(target.GlName(), 0, 0, area.y, area.face, target.Side(), area.height, 1,
                       GL_RGBA, GL_FLOAT, &clear.value);
  });
}

absl::StatusOr<int> Executor::Run(const Upload& upload, Cursor& cursor) {
  const Texture& target = *upload.target;
  const TextureShape& shape = target.Shape();
  const GlFormat format = upload.packed ? ToGlPacked(shape.format) : ToGl(shape.format);
  if (upload.texels.size() != CpuOffset(shape, format, shape.faces, 0)) {
    return absl::InternalError("an upload does not fit its texture");
  }
  return Transfer(target, cursor, [&](const Area& area) {
    const char* texels = upload.texels.data() + CpuOffset(shape, format, area.face, area.y);
    metrics_.gpu_uploaded_bytes.Increment(
        static_cast<double>(CpuOffset(shape, format, 0, area.height)));
    if (shape.table) {
      glTextureSubImage1D(target.GlName(), 0, 0, shape.width, format.channels, format.type, texels);
    } else if (shape.faces == kCubeFaces) {
      glTextureSubImage3D(target.GlName(), 0, 0, area.y, area.face, shape.width, area.height, 1,
                          format.channels, format.type, texels);
    } else {
      glTextureSubImage2D(target.GlName(), 0, 0, area.y, shape.width, area.height, format.channels,
                          format.type, texels);
    }
    UpdateMipmaps(target, area.y + area.height);
  });
}

int Executor::ReadBack(const Texture& source, const GlFormat& format, Cursor& cursor) {
  const TextureShape& shape = source.Shape();
  Readback& readback = source.GlReadback();
  if (readback.buffer.Empty()) {
    readback.buffer = Create(glCreateBuffers, [](GLuint name) { glDeleteBuffers(1, &name); });
    // Unpacked texels are the larger.
    const size_t bytes = CpuOffset(shape, ToGl(shape.format), shape.faces, 0);
    glNamedBufferStorage(readback.buffer.Name(), static_cast<GLsizeiptr>(bytes), nullptr,
                         GL_MAP_READ_BIT | GL_CLIENT_STORAGE_BIT);
  }
  // With no buffer bound, OpenGL would take the offsets below for addresses.
  if (readback.buffer.Name() == 0) return 0;
  glBindBuffer(GL_PIXEL_PACK_BUFFER, readback.buffer.Name());
  const int rows_left = Transfer(source, cursor, [&](const Area& area) {
    const size_t bytes = CpuOffset(shape, format, 0, area.height);
    metrics_.gpu_downloaded_bytes.Increment(static_cast<double>(bytes));
    if (software_) metrics_.gpu_stalls.Increment();  // It has no device that could copy later.
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    auto* offset = reinterpret_cast<void*>(CpuOffset(shape, format, area.face, area.y));
    glGetTextureSubImage(source.GlName(), 0, 0, area.y, area.face, shape.width, area.height, 1,
                         format.channels, format.type, static_cast<GLsizei>(bytes), offset);
  });
  glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
  if (rows_left == 0) readback.filled = Fence::Insert();
  return rows_left;
}

absl::StatusOr<int> Executor::Run(const BeginDownload& begin, Cursor& cursor) {
  return ReadBack(*begin.source, ToGl(begin.source->Shape().format), cursor);
}

absl::StatusOr<int> Executor::Run(const Download& download, Cursor& cursor) {
  const Texture& source = *download.source;
  const TextureShape& shape = source.Shape();
  const GlFormat format = download.packed ? ToGlPacked(shape.format) : ToGl(shape.format);
  if (!download.begun && !cursor.yielded) {
    if (const int rows_left = ReadBack(source, format, cursor); rows_left > 0) return rows_left;
  }
  Readback& readback = source.GlReadback();
  // Other callers get a chance to give the device work before this thread sleeps.
  if (!readback.filled.Passed() && !std::exchange(cursor.yielded, true)) return 1;
  WaitFor(readback.filled);
  glGetNamedBufferSubData(readback.buffer.Name(), 0,
                          static_cast<GLsizeiptr>(CpuOffset(shape, format, shape.faces, 0)),
                          download.texels);
  if (!download.begun) readback = {};
  return 0;
}

absl::StatusOr<int> Executor::Run(const Copy& copy, Cursor& cursor) {
  const Texture& source = *copy.source;
  return Transfer(source, cursor, [&](const Area& area) {
    glCopyImageSubData(source.GlName(), source.GlTarget(), 0, 0, area.y, area.face,
                       copy.target->GlName(), source.GlTarget(), 0, 0, area.y, area.face,
                       source.Side(), area.height, 1);
    UpdateMipmaps(*copy.target, area.y + area.height);
  });
}

}  // namespace gasworks::gpu
