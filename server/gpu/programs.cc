#include "server/gpu/programs.h"

#include <glad/gl.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "proto/support/status.h"
#include "server/gpu/compute.h"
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

absl::StatusOr<GlObject> Link(std::initializer_list<GLuint> stages, const ShaderSource& source) {
  GlObject program(glCreateProgram(), glDeleteProgram);
  for (const GLuint stage : stages) glAttachShader(program.Name(), stage);
  glLinkProgram(program.Name());
  GLint linked = GL_FALSE;
  glGetProgramiv(program.Name(), GL_LINK_STATUS, &linked);
  if (linked == GL_TRUE) return program;
  return absl::InternalError(source.Explain(InfoLog(program.Name(), glGetProgramInfoLog)));
}

absl::StatusOr<GlObject> LinkPair(const ShaderSource& vertex, const ShaderSource& fragment,
                                  bool relay) {
  std::string vertex_code = vertex.Text();
  std::string fragment_code = fragment.Text();
  if (relay) RelayUniforms(vertex_code, fragment_code);
  ASSIGN_OR_RETURN(const GlObject vertex_stage, Compile(GL_VERTEX_SHADER, vertex_code, vertex));
  ASSIGN_OR_RETURN(const GlObject fragment_stage,
                   Compile(GL_FRAGMENT_SHADER, fragment_code, fragment));
  return Link({vertex_stage.Name(), fragment_stage.Name()}, fragment);
}

absl::StatusOr<Program> LinkAsFragment(const ProgramUse& use, const LinkOptions& options) {
  ASSIGN_OR_RETURN(const auto vertex,
                   ShaderSource::Assemble({{use.vertex_file}, use.shader.defines}, options.files));
  ASSIGN_OR_RETURN(const auto fragment, ShaderSource::Assemble(use.shader, options.files));
  absl::StatusOr<GlObject> linked = LinkPair(vertex, fragment, options.for_software);
  if (!linked.ok() && options.for_software) linked = LinkPair(vertex, fragment, false);
  ASSIGN_OR_RETURN(GlObject object, std::move(linked));
  return Program{std::move(object)};
}

absl::StatusOr<Program> LinkAsCompute(ProgramUse use, const ShaderFiles& files,
                                      bool portable_derivatives) {
  use.shader.defines.emplace("PORTABLE_DERIVATIVES", portable_derivatives);
  ASSIGN_OR_RETURN(
      const auto source,
      ShaderSource::Assemble(WithComputeStage(use.shader, use.targets.front()), files));
  ASSIGN_OR_RETURN(const GlObject stage,
                   Compile(GL_COMPUTE_SHADER, OutputsAsImages(source.Text()), source));
  ASSIGN_OR_RETURN(GlObject object, Link({stage.Name()}, source));
  glm::ivec3 size(1);
  glGetProgramiv(object.Name(), GL_COMPUTE_WORK_GROUP_SIZE, &size.x);
  return Program{.object = std::move(object),
                 .stage = ShaderStage::kCompute,
                 .work_group_size = glm::ivec2(size)};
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
    if (location >= 0 && !IsSetByDispatch(name))
      locations.emplace(absl::StripSuffix(absl::StripPrefix(name, kRelayPrefix), "[0]"), location);
  }
  return locations;
}

std::map<std::string, TextureShape> SamplersOf(const Uniforms& uniforms) {
  std::map<std::string, TextureShape> samplers;
  for (const auto& [name, value] : uniforms) {
    if (const auto* texture = std::get_if<const Texture*>(&value); texture && *texture)
      samplers.emplace(name, (*texture)->Shape());
  }
  return samplers;
}

}  // namespace

absl::StatusOr<Program> LinkProgram(ProgramUse use, const LinkOptions& options) {
  use.shader.defines.emplace("FOR_SOFTWARE", options.for_software);
  const bool compute = options.stage == ShaderStage::kCompute && !use.blends;
  absl::StatusOr<Program> program =
      compute ? LinkAsCompute(use, options.files, false) : LinkAsFragment(use, options);
  // In case a driver offers its extension for derivatives, and then refuses our use of it.
  if (!program.ok() && compute) program = LinkAsCompute(use, options.files, true);
  if (program.ok()) program->locations = ActiveUniforms(program->object.Name());
  return program;
}

ProgramUse UseOf(const Draw& draw) {
  ProgramUse use{draw.ellipse ? "lib/octagon.vert" : "lib/cover.vert",
                 draw.shader,
                 false,
                 {draw.target->Shape()},
                 SamplersOf(draw.uniforms)};
  for (const Texture* target : draw.more_targets) use.targets.push_back(target->Shape());
  return use;
}

ProgramUse UseOf(const DrawPatches& draw) {
  return {"lib/patch.vert", draw.shader, true, {draw.target->Shape()}, SamplersOf(draw.uniforms)};
}

void AppendUses(const Commands& commands, std::vector<ProgramUse>& uses) {
  const auto append = [&](const auto& command) {
    if constexpr (requires { command.shader; }) uses.push_back(UseOf(command));
  };
  for (const Command& command : commands.queue) std::visit(append, command);
}

void SetFixedState() {
  glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
  glEnable(GL_SCISSOR_TEST);
  glDisable(GL_DITHER);
}

void SetBlending(bool patches) {
  (patches ? glEnable : glDisable)(GL_BLEND);
  // Two-source factors forbid several targets, even while unused.
  glBlendFunc(GL_ONE, patches ? GL_ONE_MINUS_SRC1_COLOR : GL_ZERO);
}

absl::StatusOr<const UniformChecker::Declared*> UniformChecker::DeclaredFor(const Shader& shader) {
  const std::vector<std::string> family = shader.FilesAndSiblings();
  if (const auto known = declared_.find(family); known != declared_.end()) return &known->second;
  ASSIGN_OR_RETURN(const auto source, ShaderSource::Assemble({family}, files_));
  Declared& declared = declared_[family];
  for (const UniformDeclaration& uniform : FindUniformDeclarations(source.Text()))
    declared.emplace(uniform.name, uniform.length);
  return &declared;
}

absl::Status UniformChecker::CheckDeclared(const Shader& shader, const Uniforms& uniforms) {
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
