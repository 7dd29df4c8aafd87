#include <fcntl.h>
#include <spawn.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <iostream>

#include "client/cli/commands.h"
#include "client/cli/connect.h"
#include "client/studio/bridge.h"
#include "proto/support/status.h"

namespace gasworks::cli {
namespace {

// Other users can read a browser's command line, so the address with its secret goes in a file that
// only this user can read. Returns that file's path.
std::string OpenInBrowser(const std::string& url) {
  std::error_code error;
  std::string path = std::filesystem::temp_directory_path(error) / "gasworks-XXXXXX.html";
  const std::string page = R"(<meta http-equiv="refresh" content="0;url=)" + url + R"(">)";
  const int file = mkostemps(path.data(), sizeof ".html" - 1, O_CLOEXEC);
  const bool written = write(file, page.data(), page.size()) == std::ssize(page);
  close(file);
  std::string opener = "xdg-open";
  const std::array<char*, 3> words = {opener.data(), path.data(), nullptr};
  if (!written || posix_spawnp(nullptr, words[0], nullptr, nullptr, words.data(), environ) != 0)
    std::cerr << "gasworks: found no browser to start; open the address yourself\n";
  return path;
}

// A handler, because gRPC's threads are already running and could be given the signal.
void AwaitSignal() {
  static std::array<int, 2> ends;
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return;
  for (const int signal : {SIGHUP, SIGINT, SIGTERM})
    std::signal(signal, [](int) { close(std::exchange(ends[1], -1)); });
  char none = 0;
  TEMP_FAILURE_RETRY(read(ends[0], &none, 1));
}

}  // namespace

absl::Status Studio(const Arguments& arguments, const Client& client) {
  // A server that is away may come back, but a wrong token will not get better.
  const absl::Status reached = client.GetServerInfo({.attempts = 1}).status();
  if (!absl::IsUnavailable(reached)) RETURN_IF_ERROR(reached);
  studio::Bridge::Options options{.port = arguments.port};
  if (arguments.server.empty()) options.restart_server = [&] { return Connect(arguments); };
  ASSIGN_OR_RETURN(const auto bridge, studio::Bridge::Start(client, options));
  std::cout << (arguments.json ? R"({"url":")" + bridge->Url() + R"("})" : bridge->Url())
            << std::endl;
  const std::string launcher = arguments.no_open ? "" : OpenInBrowser(bridge->Url());
  AwaitSignal();
  unlink(launcher.c_str());
  return absl::OkStatus();
}

}  // namespace gasworks::cli
