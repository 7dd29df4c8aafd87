#pragma once

#include <map>
#include <string>
#include <vector>

#include "server/gpu/caller.h"

namespace gasworks::gpu {

// Decides whose slice runs next, by start-time fair queueing (Goyal, Vin and Cheng, 1996). Each
// client has one account, whatever it runs, and the account charged least goes next. Within a
// client's share, its previews go first but cannot shut out its other work. Not thread-safe.
class FairQueue {
 public:
  // The index of the caller to serve. Among equals, the first. `waiting` must not be empty.
  size_t Pick(const std::vector<const Caller*>& waiting) const;

  // Records the length of the slice just picked.
  void Charge(const Caller& caller, double seconds);

 private:
  struct Account {
    double charged_until = 0;  // In virtual time.
    // Positive when previews have had more than their part of the client's share.
    double preview_excess = 0;
  };

  // With no more credit than an idle client may keep.
  Account AccountOf(const std::string& client) const;

  double now_ = 0;  // In virtual time.
  std::map<std::string, Account> accounts_;
};

}  // namespace gasworks::gpu
