#include "server/gpu/shader_source.h"

#include <algorithm>
#include <fstream>
#include <sstream>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks::gpu {

absl::StatusOr<ShaderFiles> ReadShaderFolder(const std::filesystem::path& folder) {
  ShaderFiles files;
  std::error_code error;
  for (std::filesystem::recursive_directory_iterator entry(folder, error), end;
       !error && entry != end; entry.increment(error)) {
    const std::filesystem::path extension = entry->path().extension();
    if (extension != ".glsl" && extension != ".vert" && extension != ".frag" && extension != ".h")
      continue;
    std::ostringstream text;
    text << std::ifstream(entry->path()).rdbuf();
    files[entry->path().lexically_relative(folder)] =
        std::string(absl::StripPrefix(text.str(), "\xEF\xBB\xBF"));
  }
  if (error || files.empty()) {
    return Invalid("cannot read shaders from ", Quoted(folder.string()), ": ",
                   error ? error.message() : "there are none");
  }
  return files;
}

absl::StatusOr<ShaderSource> ShaderSource::Assemble(const Shader& shader,
                                                    const ShaderFiles& files) {
  ShaderSource source;
  source.AddLine("#version 450 core", "preamble");
  for (const auto& [name, value] : shader.defines) {
    source.AddLine(absl::StrCat("#define ", name, " ", value), "preamble");
  }
  for (const std::string& name : shader.files) {
    RETURN_IF_ERROR(source.Include(name, "shaders", files));
    source.main_file_ = name;
  }
  return source;
}

absl::Status ShaderSource::Include(const std::string& name, const std::string& from,
                                   const ShaderFiles& files) {
  if (std::ranges::count(included_, name) > 0) return absl::OkStatus();
  included_.push_back(name);
  const auto file = files.find(name);
  if (file == files.end()) {
    return absl::InternalError(absl::StrCat(from, ": there is no shader file ", Quoted(name)));
  }
  int number = 0;
  for (const absl::string_view line : absl::StrSplit(file->second, '\n')) {
    std::string origin = absl::StrCat(name, ":", ++number);
    if (absl::EndsWith(name, ".h")) {
      if (absl::StartsWith(line, "inline constexpr ")) {
        AddLine(absl::StrReplaceAll(line, {{"inline constexpr", "const"}, {" double ", " float "}}),
                std::move(origin));
      }
      continue;
    }
    if (!absl::StartsWith(absl::StripLeadingAsciiWhitespace(line), "#include")) {
      AddLine(line, std::move(origin));
      continue;
    }
    const std::vector<std::string> parts = absl::StrSplit(line, '"');
    if (parts.size() < 3) return absl::InternalError(origin + ": expected #include \"file\"");
    RETURN_IF_ERROR(Include(parts[1], origin, files));
  }
  return absl::OkStatus();
}

void ShaderSource::AddLine(absl::string_view line, std::string origin) {
  absl::StrAppend(&text_, line, "\n");
  origins_.push_back(std::move(origin));
}

std::string ShaderSource::Explain(const std::string& log) const {
  for (const absl::string_view entry : absl::StrSplit(log, '\n')) {
    // Mesa writes "0:12(3): error: ...", NVIDIA "0(12) : error C1008: ...".
    const size_t message = entry.find("error");
    if (message == absl::string_view::npos || !absl::StartsWith(entry, "0")) continue;
    const size_t line = std::strtoul(entry.data() + 2, nullptr, 10);
    if (line >= 1 && line <= origins_.size()) {
      return absl::StrCat(origins_[line - 1], ": ", entry.substr(message));
    }
  }
  return absl::StrCat(main_file_, ": ", OneLine(absl::StripAsciiWhitespace(log)));
}

}  // namespace gasworks::gpu
