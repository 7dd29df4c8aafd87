#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "client/sdk/client.h"
#include "client/studio/exchange.h"

struct mg_context;

namespace gasworks::studio {

// Serves the studio's page on loopback, and passes its calls to a server. The page is open to
// anybody; a call needs this launch's secret, and must come from the page's own origin.
class Bridge {
 public:
  struct Options {
    // Unset takes the usual port if that is free, so that the browser finds what it stored.
    std::optional<int> port;
    // If set, gives a new client after the server has gone.
    std::function<absl::StatusOr<Client>()> restart_server;
  };

  static absl::StatusOr<std::unique_ptr<Bridge>> Start(Client client, Options options);
  // Cancels the calls that are under way.
  ~Bridge();

  // With the secret in its fragment, which browsers send to nobody.
  std::string Url() const;

 private:
  Bridge(Client client, Options options);

  bool Listen(int port);
  void Serve(const Exchange& exchange);
  absl::Status CheckSender(const Exchange& exchange, bool is_call) const;
  void Call(const std::string& action, const Exchange& exchange);
  Client PresentClient(bool failed = false);
  // Cancels the call that was last in this lane. The empty lane holds any number.
  void Enter(const std::string& lane, const std::stop_source& call);
  void Leave(const std::string& lane, const std::stop_source& call);

  const Options options_;
  const std::string secret_;
  mg_context* http_ = nullptr;
  int port_ = 0;
  std::stop_source closing_;

  absl::Mutex client_mutex_;
  Client client_ ABSL_GUARDED_BY(client_mutex_);
  absl::Mutex lanes_mutex_;
  std::map<std::string, std::stop_source> lanes_ ABSL_GUARDED_BY(lanes_mutex_);
};

}  // namespace gasworks::studio
