#include "server/gpu/programs.h"

#include <glad/gl.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "proto/support/status.h"
#include "server/gpu/relay.h"
#include "server/gpu/uniform_declarations.h"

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

std::map<std::string, int> ActiveUniforms(GLuint program) {
  GLint count = 0;
  glGetProgramiv(program, GL_ACTIVE_UNIFORMS, &count);
  std::map<std::string, int> locations;
  for (GLint index = 0; index < count; ++index) {
    std::string name(256, '\0');
    GLsizei length = 0;
    glGetActiveUniformName(program, index, static_cast<GLsizei>(name.size()), &length, name.data());
    name.resize(length);
    const GLint location = glGetUniformLocation(program, name.c_str());
    if (location >= 0)
      locations.emplace(absl::StripSuffix(absl::StripPrefix(name, kRelayPrefix), "[0]"), location);
  }
  return locations;
}

}  // namespace

void Programs::SetFiles(ShaderFiles files) {
  files_ = std::move(files);
  linked_.clear();
  declared_.clear();
}

absl::StatusOr<const Program*> Programs::Get(const std::string& vertex_file,
                                             const Shader& fragment) {
  const std::string key =
      absl::StrCat(vertex_file, " ", absl::StrJoin(fragment.files, " "), " ",
                   absl::StrJoin(fragment.defines, " ", absl::PairFormatter("=")));
  if (const auto known = linked_.find(key); known != linked_.end()) return &known->second;

  ASSIGN_OR_RETURN(const auto vertex_source,
                   ShaderSource::Assemble({{vertex_file}, fragment.defines}, files_));
  ASSIGN_OR_RETURN(const auto fragment_source, ShaderSource::Assemble(fragment, files_));
  absl::StatusOr<GlObject> linked = Link(vertex_source, fragment_source, relay_uniforms_);
  if (!linked.ok() && relay_uniforms_) linked = Link(vertex_source, fragment_source, false);
  ASSIGN_OR_RETURN(GlObject program, std::move(linked));
  std::map<std::string, int> locations = ActiveUniforms(program.Name());
  return &(linked_[key] = {std::move(program), std::move(locations)});
}

absl::StatusOr<const Programs::Declared*> Programs::DeclaredFor(const Shader& shader) {
  const std::vector<std::string> family = shader.FilesAndSiblings();
  if (const auto known = declared_.find(family); known != declared_.end()) return &known->second;
  ASSIGN_OR_RETURN(const auto source, ShaderSource::Assemble({family}, files_));
  Declared& declared = declared_[family];
  for (const UniformDeclaration& uniform : FindUniformDeclarations(source.Text()))
    declared.emplace(uniform.name, uniform.length);
  return &declared;
}

absl::Status Programs::CheckDeclared(const Shader& shader, const Uniforms& uniforms) {
  ASSIGN_OR_RETURN(const Declared* declared, DeclaredFor(shader));
  for (const auto& [name, value] : uniforms) {
    const auto found = declared->find(name);
    if (found == declared->end()) {
      return absl::InternalError(absl::StrCat(absl::StrJoin(shader.files, " + "),
                                              " is given the uniform \"", name,
                                              "\", which no variant of it declares"));
    }
    const auto* array = std::get_if<std::vector<glm::vec4>>(&value);
    if (array != nullptr && found->second && std::ssize(*array) > *found->second) {
      return absl::InternalError(absl::StrCat(absl::StrJoin(shader.files, " + "), " is given ",
                                              array->size(), " values for the uniform \"", name,
                                              "\", which holds ", *found->second));
    }
  }
  return absl::OkStatus();
}

}  // namespace gasworks::gpu
