#include <poll.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <thread>

#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/encoding/encoder_pool.h"
#include "server/encoding/spool.h"
#include "server/flags.h"
#include "server/render/render.h"
#include "server/render/renderer.h"
#include "server/self_test/self_test.h"
#include "server/telemetry/log.h"

namespace gasworks {
namespace {

// For health checks and waiting calls to learn why the server is about to exit.
constexpr Seconds kTimeToReportHang{5};

// Call before any thread starts, so that all of them inherit the mask.
int OpenSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGHUP, SIGINT, SIGTERM}) sigaddset(&signals, signal);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);  // The write fails instead, as on a full disk.
  return signalfd(-1, &signals, SFD_CLOEXEC);
}

// NVIDIA's driver caches compiled shaders under this folder only if it exists, and an empty volume
// hides the one in the image.
void CreateShaderCacheFolder() {
  const char* folder = std::getenv("XDG_CACHE_HOME");
  std::error_code ignored;  // The server works without a cache.
  if (folder != nullptr && folder[0] == '/') std::filesystem::create_directories(folder, ignored);
}

void ReloadIfChanged(const std::string& folder, gpu::ShaderFiles& loaded, gpu::Gpu& gpu) {
  // An editor may have the folder half-written; the next poll will find it whole.
  const absl::StatusOr<gpu::ShaderFiles> files = gpu::ReadShaderFolder(folder);
  if (!files.ok() || *files == loaded) return;
  loaded = *files;
  gpu.ReplaceShaders(loaded);
  Log(Severity::kInfo, "reloaded the shaders");
}

// False if the signal asks the server to stop.
bool HandleSignal(int signals, Server& server) {
  signalfd_siginfo signal{};
  if (read(signals, &signal, sizeof signal) < 0 || signal.ssi_signo != SIGHUP) return false;
  server.ReloadCredentials();
  return true;
}

// A hung driver or disk must not hold up a restart. All that was acknowledged is in the journal.
void ExitWithin(Seconds time) {
  std::thread([time] {
    std::this_thread::sleep_for(time);
    std::_Exit(1);
  }).detach();
}

absl::StatusOr<gpu::Gpu::Options> GpuOptionsOf(const Flags& flags) {
  gpu::Gpu::Options options{flags.device, int64_t{flags.limits.memory_budget} << 20,
                            int64_t{flags.limits.client_memory} << 20};
  options.shader_options = {.stage = gpu::StageNamed(flags.shader_stage),
                            .relay_uniforms = !flags.no_uniform_relay,
                            .check_uniforms = flags.check_uniforms || !flags.shader_dir.empty()};
  options.timeout = absl::Seconds(flags.gpu_timeout_seconds);
  options.on_hang = [] { ExitWithin(kTimeToReportHang); };
  if (!flags.shader_dir.empty()) {
    ASSIGN_OR_RETURN(options.shaders, gpu::ReadShaderFolder(flags.shader_dir));
  }
  return options;
}

absl::Status SelfTest(const Flags& flags) {
  SetUpLog(flags.log_level, /*json=*/false);
  CreateShaderCacheFolder();
  ASSIGN_OR_RETURN(gpu::Gpu::Options options, GpuOptionsOf(flags));
  return RunSelfTest(std::move(options), flags.self_test_options, std::cout);
}

absl::Status Serve(const Flags& flags) {
  constexpr int kPollMs = 200;
  // A private server ends when its client does, however that happens.
  std::array<pollfd, 2> events = {
      {{.fd = OpenSignals(), .events = POLLIN},
       {.fd = flags.server.socket < 0 ? flags.lifeline : dup(flags.server.socket),
        .events = POLLRDHUP}}};
  SetUpLog(flags.log_level,
           flags.log_format == "auto" ? !isatty(STDERR_FILENO) : flags.log_format == "json");
  CreateShaderCacheFolder();
  if (flags.password_was_in_arguments) {
    Log(Severity::kWarning,
        "the database's password was among the arguments until they were overwritten; give it in "
        "GASWORKS_DATABASE, PGPASSWORD or PGPASSFILE");
  }

  Metrics metrics;
  SpoolQuota::Default().SetLimit(uint64_t{flags.limits.max_spool_mib} << 20);
  SetEncoderThreads(flags.encode_threads);
  ASSIGN_OR_RETURN(gpu::Gpu::Options options, GpuOptionsOf(flags));
  ASSIGN_OR_RETURN(const std::unique_ptr<gpu::Gpu> gpu, gpu::Gpu::Start(options, metrics));
  const Backend backend{*gpu, metrics, flags.limits, flags.lifetimes};
  ASSIGN_OR_RETURN(const std::unique_ptr<Server> server, Server::Start(backend, flags.server));
  std::string metrics_note;
  if (flags.metrics_listen != "off") {
    RETURN_IF_ERROR(metrics.Serve(flags.metrics_listen));
    metrics_note = absl::StrCat(", metrics on port ", metrics.Port());
  }
  Log(gpu->Info().software ? Severity::kWarning : Severity::kInfo,
      absl::StrCat("drawing on ", Describe(RendererOf(*gpu)),
                   gpu->Info().software ? ", in software" : ""));
  // The only line on stdout: whoever started the server can wait for it.
  std::cout << "listening on " << server->Address() << metrics_note << std::endl;
  // A private server is started for a request that it is about to get.
  if (!flags.no_shader_warm_up && flags.server.socket < 0) WarmUpShaders(backend);

  while (gpu->Health().ok()) {
    poll(events.data(), events.size(), kPollMs);
    if (events[1].revents != 0) break;
    if (events[0].revents != 0 && !HandleSignal(events[0].fd, *server)) break;
    if (server->DrainDue()) {
      Log(Severity::kInfo, "draining, as an operator asked");
      server->Drain();
      Log(Severity::kInfo, "drained; restart the server to use it again");
    }
    if (!flags.shader_dir.empty()) ReloadIfChanged(flags.shader_dir, options.shaders, *gpu);
  }
  if (gpu->Health().ok()) Log(Severity::kInfo, "stopping");  // Or else the cause is logged last.
  ExitWithin(Seconds(flags.server.drain_seconds) + Server::kTimeToStop);
  server->Stop();
  return gpu->Health();
}

}  // namespace
}  // namespace gasworks

int main(int argc, char** argv) {
  const auto parsed = gasworks::ParseFlags(argc, argv);
  const auto* flags = std::get_if<gasworks::Flags>(&parsed);
  if (flags == nullptr) return *std::get_if<int>(&parsed);
  const absl::Status status =
      flags->self_test ? gasworks::SelfTest(*flags) : gasworks::Serve(*flags);
  if (status.ok()) return 0;
  std::cerr << "gasworksd: " << gasworks::OneLine(status.message()) << "\n";
  return absl::IsInvalidArgument(status) ? 2 : 1;
}
