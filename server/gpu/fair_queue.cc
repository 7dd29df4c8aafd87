#include "server/gpu/fair_queue.h"

#include <algorithm>
#include <tuple>

namespace gasworks::gpu {
namespace {

// Seconds of a client's previews for each second of its other work, when it has both waiting.
constexpr double kPreviewWeight = 8;
// A call leaves the queue for a moment between its lists of commands, to encode or to send.
// Keeping this much credit stops it from losing its place each time.
constexpr double kCreditSeconds = 0.1;
constexpr size_t kMostAccounts = 1024;

}  // namespace

FairQueue::Account FairQueue::AccountOf(const std::string& client) const {
  const auto found = accounts_.find(client);
  Account account = found == accounts_.end() ? Account() : found->second;
  account.charged_until = std::max(account.charged_until, now_ - kCreditSeconds);
  return account;
}

size_t FairQueue::Pick(const std::vector<const Caller*>& waiting) const {
  const auto next = std::ranges::min_element(waiting, {}, [this](const Caller* caller) {
    const Account account = AccountOf(caller->client);
    const Priority due = account.preview_excess > 0 ? Priority::kBatch : Priority::kPreview;
    return std::tuple(account.charged_until, caller->priority != due);
  });
  return next - waiting.begin();
}

void FairQueue::Charge(const Caller& caller, double seconds) {
  Account account = AccountOf(caller.client);
  now_ = std::max(now_, account.charged_until);
  account.charged_until += seconds;
  account.preview_excess +=
      caller.priority == Priority::kPreview ? seconds / kPreviewWeight : -seconds;
  // Previews that ran while nothing else waited must not put the next ones behind for long.
  account.preview_excess =
      std::clamp(account.preview_excess, -kCreditSeconds, kCreditSeconds / kPreviewWeight);
  accounts_[caller.client] = account;
  // Virtual time stands still while only newcomers are served, so their accounts need a cap too.
  const bool crowded = accounts_.size() > kMostAccounts;
  std::erase_if(accounts_, [&](const auto& entry) {
    return crowded || entry.second.charged_until < now_ - kCreditSeconds;
  });
}

}  // namespace gasworks::gpu
