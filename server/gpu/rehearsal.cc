#include "server/gpu/rehearsal.h"

#include <glad/gl.h>

#include <bit>
#include <span>
#include <vector>

#include "server/gpu/compute.h"

namespace gasworks::gpu {
namespace {

// Bound to the active unit. Drivers specialise on whether a side is a power of two.
GlObject StandIn(TextureShape shape) {
  const auto shrunk = [](unsigned side) {
    return side == 1 ? 1 : std::has_single_bit(side) ? 4 : 6;
  };
  const GLenum target = Texture(shape).GlTarget();
  const GLenum format = ToGl(shape.format).internal;
  GLuint name = 0;
  glGenTextures(1, &name);
  glBindTexture(target, name);
  if (shape.table) {
    glTexStorage1D(target, 1, format, shrunk(shape.width));
  } else if (shape.faces > kCubeFaces) {
    glTexStorage3D(target, 1, format, shrunk(shape.width), shrunk(shape.height), shape.faces);
  } else {
    glTexStorage2D(target, shape.tile ? 3 : 1, format, shrunk(shape.width), shrunk(shape.height));
  }
  SetFiltering(name, shape);
  return {name, [](GLuint old) { glDeleteTextures(1, &old); }};
}

void DrawNothing(std::span<const Target> targets, bool blends) {
  GLuint framebuffer = 0;
  GLuint no_vertices = 0;
  glCreateFramebuffers(1, &framebuffer);
  glCreateVertexArrays(1, &no_vertices);
  std::vector<GLenum> attachments;
  for (const Target& target : targets) {
    attachments.push_back(GL_COLOR_ATTACHMENT0 + attachments.size());
    glNamedFramebufferTexture(framebuffer, attachments.back(), target.texture, 0);
  }
  glNamedFramebufferDrawBuffers(framebuffer, static_cast<GLsizei>(attachments.size()),
                                attachments.data());
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glBindVertexArray(no_vertices);
  SetBlending(blends);
  glViewport(0, 0, 1, 1);
  glScissor(0, 0, 0, 0);
  glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 3, 1);
  glDeleteVertexArrays(1, &no_vertices);
  glDeleteFramebuffers(1, &framebuffer);
}

}  // namespace

void Rehearse(const Program& program, const ProgramUse& use) {
  std::vector<GlObject> textures;
  std::vector<Target> targets;
  targets.reserve(use.targets.size());
  for (const TextureShape& shape : use.targets)
    targets.push_back({textures.emplace_back(StandIn(shape)).Name(), shape});
  glUseProgram(program.object.Name());
  GLint unit = 0;
  for (const auto& [name, location] : program.locations) {
    const auto sampled = use.samplers.find(name);
    if (sampled == use.samplers.end()) continue;
    glActiveTexture(GL_TEXTURE0 + unit);
    textures.push_back(StandIn(sampled->second));
    glUniform1i(location, unit++);
  }
  SetFixedState();
  if (program.stage == ShaderStage::kCompute) {
    Dispatch(program, targets, glm::ivec4(0));
  } else {
    DrawNothing(targets, use.blends);
  }
  glUseProgram(0);
}

}  // namespace gasworks::gpu
