#include "server/flags.h"

#include <CLI/CLI.hpp>
#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "proto/support/names.h"
#include "server/telemetry/log.h"

namespace gasworks {
namespace {

std::string VariableOf(const std::string& flag) {
  return "GASWORKS_" + absl::AsciiStrToUpper(absl::StrReplaceAll(flag, {{"-", "_"}}));
}

std::string CheckInstance(const std::string& name) {
  const auto allowed = [](char c) {
    return absl::ascii_islower(c) || absl::ascii_isdigit(c) || c == '-';
  };
  const bool valid =
      !name.empty() && name.size() <= 40 && name[0] != '-' && std::ranges::all_of(name, allowed);
  return valid ? "" : "it must be 1 to 40 lower-case letters, digits and inner dashes";
}

}  // namespace

std::variant<Flags, int> ParseFlags(int argc, char** argv) {
  Flags flags;
  CLI::App app("The Gasworks render server.", "gasworksd");
  app.set_version_flag("--version", GASWORKS_VERSION);
  const auto add = [&](const std::string& name, auto& value, const std::string& help) {
    return app.add_option("--" + name, value, help)
        ->envname(VariableOf(name))
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast)
        ->capture_default_str();
  };
  add("listen", flags.server.listen, "HOST:PORT or unix:PATH for gRPC; port 0 takes a free one");
  app.add_flag("--insecure", flags.server.insecure, "Allow --listen beyond loopback, unprotected")
      ->envname(VariableOf("insecure"));
  add("metrics-listen", flags.metrics_listen, "HOST:PORT for /metrics, or off");
  add("device", flags.device, "auto, gpu, software, or an EGL device's number");
  add("instance", flags.server.instance, "Name that starts session ids")->check(CheckInstance);
  add("memory-budget", flags.memory_budget_mib, "MiB of GPU memory for all sessions and renders")
      ->check(CLI::Range(1, 1 << 24));
  add("max-width", flags.limits.max_width, "Longest side of a picture")
      ->check(CLI::Range(2, 32768));
  add("max-face", flags.limits.max_face, "Side of a cubemap's face")->check(CLI::Range(2, 10000));
  add("max-frames", flags.limits.max_frames, "Frames of an animation")->check(CLI::Range(1, 20000));
  add("cache-mib", flags.limits.cache_mib, "Finished renders to keep, in TMPDIR")
      ->check(CLI::Range(0, 1 << 24));
  add("max-steps", flags.limits.max_steps, "Steps in one call")->check(CLI::Range(1, 1 << 30));
  add("max-sessions", flags.limits.max_sessions, "Live sessions")->check(CLI::Range(0, 1 << 20));
  add("max-calls", flags.limits.max_calls, "Calls at once, watches included")
      ->check(CLI::Range(1, 1 << 16));
  add("max-request-mib", flags.limits.max_request_mib, "Size of a request")
      ->check(CLI::Range(1, 1024));
  add("shader-dir", flags.shader_dir, "Read shaders from this folder, and again when they change");
  add("log-level", flags.log_level, "Least severe message to log")
      ->check(CLI::IsMember(LogLevels()));
  // How the SDK hands a private server its one connection.
  app.add_option("--private-socket", flags.server.socket)->group("");
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& done) {
    return app.exit(done);
  } catch (const CLI::ParseError& error) {
    std::cerr << "gasworksd: " << OneLine(error.what()) << "; see gasworksd --help\n";
    return 2;
  }
  return flags;
}

}  // namespace gasworks
