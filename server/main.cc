#include <poll.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <iostream>

#include "proto/support/names.h"
#include "proto/support/status.h"
#include "server/flags.h"
#include "server/telemetry/log.h"

namespace gasworks {
namespace {

// Call before any thread starts, so that all of them inherit the mask.
int OpenStopSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  return signalfd(-1, &signals, SFD_CLOEXEC);
}

void ReloadIfChanged(const std::string& folder, gpu::ShaderFiles& loaded, gpu::Gpu& gpu) {
  // An editor may have the folder half-written; the next look will find it whole.
  const absl::StatusOr<gpu::ShaderFiles> files = gpu::ReadShaderFolder(folder);
  if (!files.ok() || *files == loaded) return;
  loaded = *files;
  gpu.ReplaceShaders(loaded);
  Log(Severity::kInfo, "reloaded the shaders");
}

absl::Status Serve(const Flags& flags) {
  constexpr int kShaderPollMs = 200;
  // A private server ends when its client does, however that happens.
  std::array<pollfd, 2> reasons_to_stop = {
      {{.fd = OpenStopSignals(), .events = POLLIN},
       {.fd = flags.server.socket < 0 ? -1 : dup(flags.server.socket), .events = POLLRDHUP}}};
  SetLogLevel(flags.log_level);

  Metrics metrics;
  gpu::Gpu::Options options{flags.device, int64_t{flags.memory_budget_mib} << 20};
  const bool reloading = !flags.shader_dir.empty();
  if (reloading) {
    ASSIGN_OR_RETURN(options.shaders, gpu::ReadShaderFolder(flags.shader_dir));
  }
  ASSIGN_OR_RETURN(const std::unique_ptr<gpu::Gpu> gpu, gpu::Gpu::Start(options, metrics));
  const Backend backend{*gpu, metrics, flags.limits};
  ASSIGN_OR_RETURN(const std::unique_ptr<Server> server, Server::Start(backend, flags.server));
  std::string metrics_note;
  if (flags.metrics_listen != "off") {
    RETURN_IF_ERROR(metrics.Serve(flags.metrics_listen));
    metrics_note = absl::StrCat(", metrics on port ", metrics.Port());
  }
  Log(gpu->Info().software ? Severity::kWarning : Severity::kInfo,
      absl::StrCat("drawing on ", gpu->Info().renderer,
                   gpu->Info().software ? ", in software" : ""));
  // The only line on stdout: whoever started the server can wait for it.
  std::cout << "listening on " << server->Address() << metrics_note << std::endl;

  while (poll(reasons_to_stop.data(), reasons_to_stop.size(), reloading ? kShaderPollMs : -1) <=
         0) {
    if (reloading) ReloadIfChanged(flags.shader_dir, options.shaders, *gpu);
  }
  Log(Severity::kInfo, "stopping");
  return absl::OkStatus();
}

}  // namespace
}  // namespace gasworks

int main(int argc, char** argv) {
  const auto parsed = gasworks::ParseFlags(argc, argv);
  const auto* flags = std::get_if<gasworks::Flags>(&parsed);
  if (flags == nullptr) return *std::get_if<int>(&parsed);
  const absl::Status status = gasworks::Serve(*flags);
  if (status.ok()) return 0;
  std::cerr << "gasworksd: " << gasworks::OneLine(status.message()) << "\n";
  return absl::IsInvalidArgument(status) ? 2 : 1;
}
