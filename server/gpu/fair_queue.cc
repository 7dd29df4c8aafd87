#include "server/gpu/fair_queue.h"

#include <algorithm>

namespace gasworks::gpu {
namespace {

constexpr double kPreviewDiscount = 8;
// A call leaves the queue for a moment between its lists of commands, to encode or to send.
// Keeping this much credit stops it from losing its place each time.
constexpr double kCreditSeconds = 0.1;
constexpr size_t kMostAccounts = 1024;

}  // namespace

double FairQueue::Start(const Caller& caller) const {
  const auto account = charged_until_.find({caller.client, caller.priority});
  return std::max(now_ - kCreditSeconds, account == charged_until_.end() ? 0 : account->second);
}

size_t FairQueue::Pick(const std::vector<const Caller*>& waiting) {
  const auto next = std::ranges::min_element(waiting, {}, [this](const Caller* caller) {
    return std::pair(Start(*caller), caller->priority != Priority::kPreview);
  });
  return next - waiting.begin();
}

void FairQueue::Charge(const Caller& caller, double seconds) {
  const double start = Start(caller);
  const double discount = caller.priority == Priority::kPreview ? kPreviewDiscount : 1;
  charged_until_[{caller.client, caller.priority}] = start + seconds / discount;
  now_ = std::max(now_, start);
  // Virtual time stands still while only newcomers are served, so their accounts need a cap too.
  const bool crowded = charged_until_.size() > kMostAccounts;
  std::erase_if(charged_until_, [&](const auto& account) {
    return crowded || account.second < now_ - kCreditSeconds;
  });
}

}  // namespace gasworks::gpu
