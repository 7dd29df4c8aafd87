#pragma once

#include <memory>

#include "server/api/admin_handlers.h"
#include "server/api/calls.h"
#include "server/api/handlers.h"
#include "server/api/tokens.h"

namespace grpc {
class Service;
}

namespace gasworks {

// The Gasworks service for gRPC's callback API. Each call is authenticated, admitted, and given to
// the handlers on a thread of its own. The arguments must outlive it.
std::unique_ptr<grpc::Service> MakeService(Handlers& handlers, Calls& calls, const Tokens& tokens,
                                           absl::Duration stall_timeout);
// The same for the Admin service, which only operators may call.
std::unique_ptr<grpc::Service> MakeService(AdminHandlers& handlers, Calls& calls,
                                           const Tokens& tokens, absl::Duration stall_timeout);

}  // namespace gasworks
