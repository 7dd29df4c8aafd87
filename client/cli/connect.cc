#include "client/cli/connect.h"

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "client/cli/commands.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "proto/support/text_file.h"

namespace gasworks::cli {
namespace {

constexpr char kUsualAddress[] = "127.0.0.1:50051";

// The server that was built with this client, or else the one on PATH.
std::filesystem::path ServerProgram() {
  std::error_code error;
  const auto sibling =
      std::filesystem::read_symlink("/proc/self/exe", error).replace_filename("gasworksd");
  return std::filesystem::exists(sibling, error) ? sibling : "gasworksd";
}

// As the XDG base directory specification has it.
absl::StatusOr<std::string> DataFolder() {
  for (const auto& [variable, below] :
       {std::pair("XDG_DATA_HOME", "/gasworks"), std::pair("HOME", "/.local/share/gasworks")}) {
    const char* folder = std::getenv(variable);
    if (folder != nullptr && folder[0] == '/') return absl::StrCat(folder, below);
  }
  return Invalid("there is nowhere to keep your work; set HOME or XDG_DATA_HOME, or give --server");
}

absl::StatusOr<std::string> TokenOf(const Arguments& arguments) {
  const char* variable = std::getenv("GASWORKS_TOKEN");
  std::string token = variable == nullptr ? "" : variable;
  if (!arguments.token_file.empty()) {
    ASSIGN_OR_RETURN(token, ReadTextFile(arguments.token_file));
  }
  absl::StripAsciiWhitespace(&token);
  if (!arguments.token_file.empty() &&
      (token.empty() || token.find_first_of(" \t\n") != std::string::npos)) {
    return Invalid(Quoted(arguments.token_file), " must hold one token and nothing else");
  }
  return token;
}

absl::StatusOr<std::string> PemIn(const std::string& path, const char* kind) {
  if (path.empty()) return "";
  ASSIGN_OR_RETURN(std::string text, ReadTextFile(path));
  if (absl::StrContains(text, absl::StrCat(kind, "-----"))) return text;
  return Invalid(Quoted(path), " holds no ", kind, " in PEM form");
}

}  // namespace

absl::StatusOr<Client> Connect(const Arguments& arguments) {
  if (arguments.server.empty() && arguments.stateless) {
    ASSIGN_OR_RETURN(const auto state, arguments.command == Studio ? DataFolder() : "");
    return Client::StartPrivateServer(ServerProgram(), state);
  }
  ConnectOptions options{
      .tls = arguments.tls, .insecure = arguments.insecure, .instance = arguments.instance};
  ASSIGN_OR_RETURN(options.token, TokenOf(arguments));
  ASSIGN_OR_RETURN(options.authorities, PemIn(arguments.ca_file, "CERTIFICATE"));
  ASSIGN_OR_RETURN(options.certificate, PemIn(arguments.certificate_file, "CERTIFICATE"));
  ASSIGN_OR_RETURN(options.private_key, PemIn(arguments.key_file, "PRIVATE KEY"));
  const std::string address = arguments.server.empty() ? kUsualAddress : arguments.server;
  if (arguments.command == Studio && options.instance.empty()) {
    // Behind a proxy, an artist's sessions must be on the server whose gallery the page shows.
    const auto info = Client::Connect(address, options).GetServerInfo({.attempts = 1});
    if (info.ok()) options.instance = info->instance();
  }
  return Client::Connect(address, options);
}

}  // namespace gasworks::cli
