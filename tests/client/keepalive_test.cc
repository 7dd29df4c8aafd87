#include <csignal>
#include <cstdio>

#include "absl/cleanup/cleanup.h"
#include "client/sdk/client.h"
#include "tests/support/testing.h"

namespace gasworks {
namespace {

// A stopped process still has open sockets, like a machine whose cable has been pulled.
TEST(Keepalive, CallOnADeadLinkFailsAsUnavailable) {
  FILE* const output = popen("echo $$; exec '" SERVER_PROGRAM
                             "' --listen 127.0.0.1:0 --metrics-listen off --log-level off",
                             "r");
  pid_t server = 0;
  ASSERT_EQ(std::fscanf(output, "%d", &server), 1);
  const absl::Cleanup stop_server = [&] {
    kill(server, SIGKILL);
    pclose(output);
  };
  char address[64];
  ASSERT_EQ(std::fscanf(output, " listening on %63s", address), 1);

  const Client client = Client::Connect(address, {.keepalive = std::chrono::seconds(2)});
  v1::Recipe recipe;
  recipe.set_preset("warped");
  v1::Output frames;
  frames.set_width(16);
  bool frozen = false;
  const auto freeze = [&](const auto&) { return frozen = kill(server, SIGSTOP) == 0; };
  const absl::Status status = client.WatchSession(Must(client.CreateSession(recipe)).name(), frames,
                                                  0, freeze, {.timeout = std::chrono::minutes(1)});
  EXPECT_TRUE(frozen);
  EXPECT_TRUE(absl::IsUnavailable(status)) << status;
}

}  // namespace
}  // namespace gasworks
