#include "client/sdk/private_server.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks {
namespace {

// The server's last line is its own; drivers may have written others before it.
std::string LastLogLine(int log) {
  std::string text(1 << 16, '\0');
  text.resize(std::max<ssize_t>(pread(log, text.data(), text.size(), 0), 0));
  const std::vector<std::string> lines = absl::StrSplit(text, '\n', absl::SkipEmpty());
  if (lines.empty()) return "it exited without a message";
  return std::string(absl::StripPrefix(lines.back(), "gasworksd: "));
}

// Returns 0 or an errno.
int Spawn(const std::filesystem::path& program, const std::filesystem::path& state_dir, int socket,
          int out, int log, pid_t& process) {
  std::vector<std::string> words = {program,
                                    absl::StrCat("--private-socket=", socket),
                                    "--metrics-listen=off",
                                    "--cache-mib=0",
                                    "--log-level=error",
                                    "--expire-days=0"};
  // Given even when empty, so that a GASWORKS_STATE_DIR meant for a real server is not taken.
  words.insert(words.end(), {"--state-dir", state_dir});
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, out, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, log, STDERR_FILENO);
  posix_spawn_file_actions_adddup2(&actions, socket, socket);  // Keeps it open across exec.
  const int error =
      posix_spawnp(&process, program.c_str(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

}  // namespace

absl::StatusOr<std::unique_ptr<PrivateServer>> PrivateServer::Start(
    const std::filesystem::path& gasworksd, const std::filesystem::path& state_dir) {
  const auto failure = [](const auto&... cause) {
    return absl::UnavailableError(absl::StrCat("cannot start a private server: ", cause...));
  };
  std::unique_ptr<PrivateServer> server(new PrivateServer);
  std::array<int, 2> ready = {-1, -1};
  std::array<int, 2> sockets = {-1, -1};
  const int log = memfd_create("gasworksd-log", MFD_CLOEXEC);
  const absl::Cleanup cleanup = [&] {
    for (const int descriptor : {log, ready[0], ready[1], sockets[1]}) close(descriptor);
  };
  if (log < 0 || pipe2(ready.data(), O_CLOEXEC) != 0 ||
      socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0, sockets.data()) != 0) {
    return failure(std::strerror(errno));
  }
  server->socket_ = sockets[0];
  if (const int error = Spawn(gasworksd, state_dir, sockets[1], ready[1], log, server->process_)) {
    return failure(Quoted(gasworksd.string()), ": ", std::strerror(error));
  }
  close(std::exchange(ready[1], -1));
  char first = 0;
  if (TEMP_FAILURE_RETRY(read(ready[0], &first, 1)) != 1) return failure(LastLogLine(log));
  return server;
}

int PrivateServer::TakeSocket() { return std::exchange(socket_, -1); }

PrivateServer::~PrivateServer() {
  if (socket_ >= 0) close(socket_);
  if (process_ <= 0) return;
  kill(process_, SIGTERM);
  TEMP_FAILURE_RETRY(waitpid(process_, nullptr, 0));
}

}  // namespace gasworks
