#include "server/flags.h"

#include <CLI/CLI.hpp>
#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "proto/support/text.h"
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
  add("listen", flags.server.listen,
      "Address for gRPC, as HOST:PORT or unix:PATH; port 0 picks a free port");
  app.add_flag("--insecure", flags.server.insecure,
               "Allow a non-loopback --listen address without TLS and tokens")
      ->envname(VariableOf("insecure"));
  add("metrics-listen", flags.metrics_listen,
      "Address for Prometheus metrics, as HOST:PORT, or off");
  add("device", flags.device, "What to draw on: auto, gpu, software, or an EGL device's number");
  app.add_flag("--self-test", flags.self_test,
               "Check that the device draws correctly, print a report, and exit with 0 or 1");
  add("instance", flags.server.instance,
      "This server's name, which is the prefix of its session ids")
      ->check(CheckInstance);
  add("state-dir", flags.server.state_dir,
      "Folder in which sessions and the gallery are kept across restarts");
  add("token-file", flags.server.token_file,
      "File of clients, with `name token` on each line; reloaded when it changes");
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
