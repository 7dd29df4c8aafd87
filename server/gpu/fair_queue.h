#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "server/gpu/caller.h"

namespace gasworks::gpu {

// Decides whose turn it is, by start-time fair queueing (Goyal, Vin and Cheng, 1996). Each client
// has an account per priority, and the account charged least goes next. Previews are charged at a
// discount, so they go first but cannot shut out other work. Not thread-safe.
class FairQueue {
 public:
  // The index of the caller to serve. Among equals, the first. `waiting` must not be empty.
  size_t Pick(const std::vector<const Caller*>& waiting);

  // Records the length of the turn just picked.
  void Charge(const Caller& caller, double seconds);

 private:
  using Account = std::pair<std::string, Priority>;

  double Start(const Caller& caller) const;

  double now_ = 0;
  std::map<Account, double> charged_until_;
};

}  // namespace gasworks::gpu
