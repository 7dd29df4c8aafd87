#include <grpc/support/log.h>

#include <iostream>

#include "client/cli/connect.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks::cli {
namespace {

absl::Status Run(const Arguments& arguments) {
  // Whatever gRPC would log also comes back as a status.
  gpr_set_log_function([](gpr_log_func_args*) {});
  ASSIGN_OR_RETURN(const Client client, Connect(arguments));
  RETURN_IF_ERROR(arguments.command(arguments, client));
  return std::cout.flush() ? absl::OkStatus() : absl::DataLossError("cannot write to stdout");
}

}  // namespace
}  // namespace gasworks::cli

int main(int argc, char** argv) {
  const auto parsed = gasworks::cli::ParseArguments(argc, argv);
  const auto* arguments = std::get_if<gasworks::cli::Arguments>(&parsed);
  if (arguments == nullptr) return *std::get_if<int>(&parsed);
  const absl::Status status = gasworks::cli::Run(*arguments);
  if (status.ok()) return 0;
  std::cerr << "gasworks: " << gasworks::OneLine(status.message()) << "\n";
  return absl::IsInvalidArgument(status) || absl::IsNotFound(status) ? 2 : 1;
}
