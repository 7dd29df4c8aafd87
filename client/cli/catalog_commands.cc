#include <algorithm>
#include <iostream>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "client/cli/commands.h"
#include "client/cli/json_output.h"
#include "client/sdk/client.h"
#include "proto/support/status.h"

namespace gasworks::cli {
namespace {

// "-90 to 90 degrees; default: 0".
std::string ValuesOf(const v1::DescribeRecipeResponse::Parameter& parameter) {
  const v1::Param& param = parameter.param();
  std::string values = parameter.type();
  if (param.max_items() > 0) values = absl::StrCat("list of up to ", param.max_items());
  if (param.has_min()) values = absl::StrFormat("%g to %g", param.min(), param.max());
  if (!param.unit().empty()) values += " " + param.unit();
  if (!parameter.choices().empty()) values = absl::StrJoin(parameter.choices(), " | ");
  if (!param.default_value().empty()) values += "; default: " + param.default_value();
  return param.fixed() ? values + "; cannot change in a running session" : values;
}

// An enum's value as people type it.
std::string Typed(const std::string& name) {
  return absl::StrReplaceAll(absl::AsciiStrToLower(name), {{"_", "-"}});
}

// ".png, .dds (auto none bc1)".
std::string FilesLoadedBy(const v1::Catalog::Engine& engine, const v1::Catalog& catalog) {
  std::vector<std::string> files;
  for (const v1::Catalog::Engine::Loader& loader : engine.loaders()) {
    for (const v1::Catalog::Format& format : catalog.formats()) {
      if (format.format() != loader.format() || format.extensions().empty()) continue;
      std::vector<std::string> compressions;
      for (const int one : loader.compressions())
        compressions.push_back(Typed(v1::Output::Compression_Name(one)));
      files.push_back("." + format.extensions(0));
      if (!compressions.empty()) files.back() += " (" + absl::StrJoin(compressions, " ") + ")";
    }
  }
  return absl::StrJoin(files, ", ");
}

}  // namespace

absl::Status ListPresets(const Arguments& arguments, const Client& client) {
  ASSIGN_OR_RETURN(const v1::ListPresetsResponse response, client.ListPresets());
  if (arguments.json) {
    PrintJson(response);
    return absl::OkStatus();
  }
  int width = 0;
  for (const auto& preset : response.presets())
    width = std::max(width, static_cast<int>(preset.name().size()));
  for (const auto& preset : response.presets()) {
    std::cout << absl::StrFormat("%-*s @%-2d %s\n", width, preset.name(), preset.revision(),
                                 preset.summary());
  }
  return absl::OkStatus();
}

absl::Status Describe(const Arguments& arguments, const Client& client) {
  ASSIGN_OR_RETURN(const auto response, client.Describe(arguments.describe_path));
  if (arguments.json) {
    PrintJson(response);
    return absl::OkStatus();
  }
  for (const auto& parameter : response.parameters()) {
    std::cout << absl::StrFormat("%s  (%s)\n    %s\n", parameter.path(), ValuesOf(parameter),
                                 parameter.param().help());
  }
  return absl::OkStatus();
}

absl::Status ShowCatalog(const Arguments& arguments, const Client& client) {
  ASSIGN_OR_RETURN(const v1::Catalog catalog, client.GetCatalog());
  if (arguments.json) {
    PrintJson(catalog);
    return absl::OkStatus();
  }
  const auto row = [](const std::string& name, const auto&... text) {
    std::cout << absl::StrFormat("  %-12s %s\n", name, absl::StrCat(text...));
  };
  std::cout << "Generators (see `gasworks describe NAME`):\n";
  for (const auto& generator : catalog.generators()) row(generator.name(), generator.summary());
  std::cout << "\nFormats (the extension of -o):\n";
  for (const auto& format : catalog.formats()) {
    if (format.extensions().empty()) continue;
    row("." + absl::StrJoin(format.extensions(), " ."), format.label(), ", ",
        absl::StrJoin(format.bit_depths(), " or "), " bits");
  }
  std::cout << "\nMaps (--map):\n";
  for (const auto& map : catalog.maps()) row(Typed(v1::Output::Map_Name(map.map())), map.summary());
  std::cout << "\nEngines (--engine), with the files and compressions that each can load:\n";
  for (const auto& engine : catalog.engines())
    row(Typed(v1::Output::Engine_Name(engine.engine())), FilesLoadedBy(engine, catalog));
  return absl::OkStatus();
}

absl::Status Info(const Arguments& arguments, const Client& client) {
  ASSIGN_OR_RETURN(const v1::ServerInfo info, client.GetServerInfo());
  if (arguments.json) {
    PrintJson(info);
    return absl::OkStatus();
  }
  const auto row = [](const std::string& name, const auto&... value) {
    std::cout << absl::StrFormat("%-18s %s\n", name, absl::StrCat(value...));
  };
  row("version", info.version());
  row("instance", info.instance());
  row("device", info.renderer(), info.software() ? ", in software" : "");
  row("OpenGL", info.gl_version());
  if (!info.shader_stage().empty()) row("shader stage", info.shader_stage());
  row("memory", info.memory_reserved_bytes() >> 20, " of ", info.memory_budget_bytes() >> 20,
      " MiB");
  row("sessions", info.session_count(),
      info.durable() ? ", kept on disk" : ", lost when the server stops");
  if (!info.client().empty()) row("client", info.client());
  for (const auto& [name, limit] :
       std::map<std::string, uint64_t>(info.limits().begin(), info.limits().end()))
    row(name, limit);
  return absl::OkStatus();
}

}  // namespace gasworks::cli
