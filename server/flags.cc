#include "server/flags.h"

#include <unistd.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <cstring>
#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "proto/support/text.h"
#include "proto/support/version.h"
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
  return valid ? ""
               : "it must be 1 to 40 lower-case letters, digits and dashes, and not start with a "
                 "dash";
}

// The machine's name, as far as CheckInstance allows it.
std::string HostInstance() {
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  const std::string name =
      absl::AsciiStrToLower(host.data()).substr(0, std::strcspn(host.data(), "."));
  const std::string end = name.substr(name.size() - std::min<size_t>(name.size(), 40));
  return CheckInstance(end).empty() ? end : "local";
}

// Blanks each argument that may hold a password, even after a mistyped flag, and returns those.
std::vector<std::string> HideSecrets(int argc, char** argv) {
  std::vector<std::string> secrets;
  bool is_value = false;
  for (int i = 1; i < argc; ++i) {
    const std::string word = argv[i];
    const size_t equals = word.starts_with("--") ? word.find('=') : std::string::npos;
    const size_t start = equals == std::string::npos ? 0 : equals + 1;
    if (is_value || word.starts_with("--database=") || absl::StrContains(word, "://") ||
        absl::StrContains(word, "password=")) {
      secrets.push_back(word.substr(start));
      std::fill(argv[i] + start, argv[i] + word.size(), '*');
    }
    is_value = word == "--database";
  }
  return secrets;
}

bool HasPassword(const std::string& url) {
  const size_t at = url.rfind('@');
  return absl::StrContains(url, "password=") ||
         (at != std::string::npos && url.find(':', url.find(':') + 1) < at);
}

}  // namespace

std::variant<Flags, int> ParseFlags(int argc, char** argv) {
  std::vector<std::string> words(argv + 1, argv + argc);
  const std::vector<std::string> secrets = HideSecrets(argc, argv);
  const auto typed = [&](const std::string& flag) {
    return std::ranges::any_of(words, [&](const std::string& word) {
      return word == flag || word.starts_with(flag + "=");
    });
  };
  const bool typed_database = typed("--database");
  const bool typed_state_dir = typed("--state-dir");
  Flags flags;
  flags.password_was_in_arguments = std::ranges::any_of(secrets, HasPassword);
  CLI::App app("The Gasworks render server.", "gasworksd");
  app.set_version_flag("--version", VersionAndCommit());
  const auto add = [&](const std::string& name, auto& value, const std::string& help) {
    return app.add_option("--" + name, value, help)
        ->envname(VariableOf(name))
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast)
        ->capture_default_str();
  };
  add("listen", flags.server.listen,
      "Address for gRPC, as HOST:PORT or unix:PATH; port 0 picks a free port");
  app.add_flag("--insecure", flags.server.insecure,
               "Allow a non-loopback --listen address without TLS and tokens")
      ->envname(VariableOf("insecure"));
  add("metrics-listen", flags.metrics_listen,
      "Address for Prometheus metrics, as HOST:PORT, or off");
  add("device", flags.device, "What to draw on: auto, gpu, software, or an EGL device's number");
  add("shader-stage", flags.shader_stage,
      "Run passes as fragment or as compute shaders; auto chooses by the device's name")
      ->check(CLI::IsMember({"auto", "fragment", "compute"}));
  CLI::Option* self_test =
      app.add_flag("--self-test", flags.self_test,
                   "Check that the device draws correctly, print a report, and exit with 0 or 1");
  app.add_option("--references", flags.self_test_options.references,
                 "Check this folder's reference pictures in place of the built-in ones")
      ->needs(self_test);
  app.add_option("--sheet", flags.self_test_options.sheet,
                 "Write a PNG here of each picture that was checked, beside its reference")
      ->needs(self_test);
  add("instance", flags.server.instance,
      "This server's name, which is the prefix of its session ids; in a fleet, the host's name")
      ->check(CheckInstance);
  add("state-dir", flags.server.state_dir,
      "Folder in which sessions and the gallery are kept across restarts");
  add("database", flags.server.database,
      "URL of a PostgreSQL that a fleet shares, in place of --state-dir, as postgresql://...");
  add("database-connections", flags.server.database_connections,
      "Limit on this server's connections to the --database")
      ->check(CLI::Range(2, 1000));
  add("token-file", flags.server.token_file,
      "File of clients, with `name token` or `name token operator` on each line; reloaded when it "
      "changes");
  add("tls-cert", flags.server.tls.cert,
      "PEM file of the server's certificate chain; reloaded when it changes");
  add("tls-key", flags.server.tls.key, "PEM file of the private key for --tls-cert");
  add("tls-client-ca", flags.server.tls.client_ca,
      "Require client certificates signed by an authority in this PEM file");
  for (const LimitFlag& limit : LimitFlags())
    add(limit.name, flags.limits.*limit.value, limit.help)
        ->check(CLI::Range(limit.least, limit.most));
  add("max-connections", flags.server.max_connections,
      "Limit on open connections; at the limit, idle ones are closed to accept new ones")
      ->check(CLI::Range(1, 1 << 20));
  add("max-queued-calls", flags.server.max_queued_calls,
      "Limit on calls that wait because --max-calls or --client-calls is reached")
      ->check(CLI::Range(0, 1 << 16));

  const auto add_time = [&](const char* name, double& value, double least, const char* help) {
    // CLI::Range lets NaN through.
    add(name, value, help)->check([least](const std::string& text) {
      double number = 0;
      const bool valid = absl::SimpleAtod(text, &number) && number >= least && number <= 1e6;
      return valid ? "" : absl::StrCat("it must be a number from ", least, " to a million");
    });
  };
  add_time("idle-seconds", flags.lifetimes.idle_seconds, 0,
           "Move a paused session from the GPU to disk after this long without use");
  add_time("expire-days", flags.lifetimes.expire_days, 0,
           "Delete a session after this long without use; 0 is never");
  add_time("checkpoint-seconds", flags.lifetimes.checkpoint_seconds, 0,
           "Checkpoint a session after this much simulation, which bounds its recovery time");
  add_time("queue-seconds", flags.server.queue_seconds, 0,
           "How long a queued call waits before it is refused");
  add_time("connection-idle-seconds", flags.server.connection_idle_seconds, 1,
           "Close a connection that has had no calls for this long");
  add_time("stall-seconds", flags.server.stall_seconds, 0.1,
           "Cancel a stream whose client neither reads nor writes for this long");
  add_time(
      "gpu-timeout-seconds", flags.gpu_timeout_seconds, 1,
      "Exit if the GPU does not respond, or gives no new context after a reset, for this long");
  add_time("drain-seconds", flags.server.drain_seconds, 0,
           "How long running calls may take to finish when the server stops");
  add("encode-threads", flags.encode_threads,
      "Threads that encode one file; 0 is one for each core, up to 16")
      ->check(CLI::Range(0, 256));
  app.add_flag("--no-shader-warm-up", flags.no_shader_warm_up,
               "Compile shaders only when a call needs them, and not the usual ones at start")
      ->envname(VariableOf("no-shader-warm-up"));
  add_time(
      "lease-seconds", flags.server.lease_seconds, 0.2,
      "In a fleet, how long this server may be silent before others adopt its playing sessions");
  add("shader-dir", flags.shader_dir, "Read shaders from this folder, and again when they change");
  app.add_flag("--check-uniforms", flags.check_uniforms,
               "Fail a draw whose uniforms do not match its shader; --shader-dir implies this")
      ->envname(VariableOf("check-uniforms"));
  app.add_flag("--no-uniform-relay", flags.no_uniform_relay,
               "In software, run the same shader programs as on a GPU, which is slower")
      ->envname(VariableOf("no-uniform-relay"));
  add("log-level", flags.log_level, "Lowest severity to log")->check(CLI::IsMember(LogLevels()));
  add("log-format", flags.log_format,
      "Format of the log; auto is text on a terminal, and JSON elsewhere")
      ->check(CLI::IsMember({"auto", "json", "text"}));
  // How the SDK hands a private server its one connection.
  app.add_option("--private-socket", flags.server.socket)->group("");
  // Python's gRPC cannot take over a socket, so its SDK ties a server to itself with a pipe.
  app.add_option("--lifeline", flags.lifeline)->group("");
  try {
    std::ranges::reverse(words);  // As CLI11 takes them.
    app.parse(words);
  } catch (const CLI::Success& done) {
    return app.exit(done);
  } catch (const CLI::ParseError& error) {
    std::string message = error.what();
    for (const std::string& secret : secrets) absl::StrReplaceAll({{secret, "***"}}, &message);
    std::cerr << "gasworksd: " << OneLine(message) << "; see gasworksd --help\n";
    return 2;
  }
  absl::StripAsciiWhitespace(&flags.server.database);  // A secret made from a file has its newline.
  if (typed_database && (typed_state_dir || flags.server.database.empty())) {
    std::cerr << (typed_state_dir ? "gasworksd: give --database or --state-dir, but not both\n"
                                  : "gasworksd: --database is empty\n");
    return 2;
  }
  // The image and the systemd unit set GASWORKS_STATE_DIR, which any database replaces.
  if (typed_state_dir) flags.server.database.clear();
  if (!flags.server.database.empty() && app.count("--instance") == 0)
    flags.server.instance = HostInstance();
  return flags;
}

}  // namespace gasworks
