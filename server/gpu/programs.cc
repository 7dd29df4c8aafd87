#include "server/gpu/programs.h"

#include <glad/gl.h>

#include "absl/strings/str_join.h"
#include "proto/support/status.h"
#include "server/gpu/relay.h"

namespace gasworks::gpu {
namespace {

std::string InfoLog(GLuint object, PFNGLGETSHADERINFOLOGPROC read) {
  std::string log(4096, '\0');
  GLsizei length = 0;
  read(object, static_cast<GLsizei>(log.size()), &length, log.data());
  log.resize(length);
  return log;
}

absl::StatusOr<GlObject> Compile(GLenum stage, const std::string& code,
                                 const ShaderSource& source) {
  GlObject shader(glCreateShader(stage), glDeleteShader);
  const char* text = code.c_str();
  glShaderSource(shader.Name(), 1, &text, nullptr);
  glCompileShader(shader.Name());
  GLint compiled = GL_FALSE;
  glGetShaderiv(shader.Name(), GL_COMPILE_STATUS, &compiled);
  if (compiled == GL_TRUE) return shader;
  return absl::InternalError(source.Explain(InfoLog(shader.Name(), glGetShaderInfoLog)));
}

absl::StatusOr<GlObject> Link(const ShaderSource& vertex, const ShaderSource& fragment,
                              bool relay) {
  std::string vertex_code = vertex.Text();
  std::string fragment_code = fragment.Text();
  if (relay) RelayUniforms(vertex_code, fragment_code);
  ASSIGN_OR_RETURN(const GlObject vertex_stage, Compile(GL_VERTEX_SHADER, vertex_code, vertex));
  ASSIGN_OR_RETURN(const GlObject fragment_stage,
                   Compile(GL_FRAGMENT_SHADER, fragment_code, fragment));
  GlObject program(glCreateProgram(), glDeleteProgram);
  glAttachShader(program.Name(), vertex_stage.Name());
  glAttachShader(program.Name(), fragment_stage.Name());
  glLinkProgram(program.Name());
  GLint linked = GL_FALSE;
  glGetProgramiv(program.Name(), GL_LINK_STATUS, &linked);
  if (linked == GL_TRUE) return program;
  return absl::InternalError(fragment.Explain(InfoLog(program.Name(), glGetProgramInfoLog)));
}

}  // namespace

int UniformLocation(unsigned program, const std::string& name) {
  const GLint location = glGetUniformLocation(program, name.c_str());
  return location >= 0 ? location : glGetUniformLocation(program, (kRelayPrefix + name).c_str());
}

void Programs::SetFiles(ShaderFiles files) {
  files_ = std::move(files);
  linked_.clear();
}

absl::StatusOr<unsigned> Programs::Get(const std::string& vertex_file, const Shader& fragment) {
  const std::string key =
      absl::StrCat(vertex_file, " ", absl::StrJoin(fragment.files, " "), " ",
                   absl::StrJoin(fragment.defines, " ", absl::PairFormatter("=")));
  if (const auto known = linked_.find(key); known != linked_.end()) return known->second.Name();

  ASSIGN_OR_RETURN(const auto vertex_source,
                   ShaderSource::Assemble({{vertex_file}, fragment.defines}, files_));
  ASSIGN_OR_RETURN(const auto fragment_source, ShaderSource::Assemble(fragment, files_));
  absl::StatusOr<GlObject> linked = Link(vertex_source, fragment_source, relay_uniforms_);
  if (!linked.ok() && relay_uniforms_) linked = Link(vertex_source, fragment_source, false);
  ASSIGN_OR_RETURN(GlObject program, std::move(linked));
  return linked_.emplace(key, std::move(program)).first->second.Name();
}

}  // namespace gasworks::gpu
