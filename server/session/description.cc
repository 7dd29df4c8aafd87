#include "server/session/description.h"

#include "proto/support/status.h"
#include "server/planet/resolve.h"

namespace gasworks {

std::string Etag(uint64_t revision) { return absl::StrCat("r", revision); }

absl::Time ExpiryTime(const Lifetimes& lifetimes, const store::Record& record) {
  return record.used + lifetimes.TouchInterval() + lifetimes.Unused();
}

v1::Session DescriptionOf(const Backend& backend, store::Store& store,
                          const store::Record& record) {
  v1::Session session;
  session.set_name(record.name);
  session.set_step(record.version.step);
  session.set_revision(record.version.revision);
  session.set_etag(Etag(record.version.revision));
  session.set_state(record.steps_per_second > 0 ? v1::Session::PLAYING : v1::Session::PAUSED);
  session.set_steps_per_second(record.steps_per_second);
  session.mutable_create_time()->set_seconds(absl::ToUnixSeconds(record.created));
  if (const absl::Time end = ExpiryTime(backend.lifetimes, record); end != absl::InfiniteFuture())
    session.mutable_expire_time()->set_seconds(absl::ToUnixSeconds(end));
  session.set_preset(record.preset);
  session.set_seed(record.seed);
  session.set_on_gpu(!record.holder.empty() && record.holder != store.Fleet().Id());
  return session;
}

absl::StatusOr<v1::Session> DescriptionOf(const Backend& backend, store::Store& store,
                                          const std::string& name) {
  ASSIGN_OR_RETURN(const auto stored, store.GetWithRecipe(name));
  v1::Session session = DescriptionOf(backend, store, stored.first);
  ASSIGN_OR_RETURN(*session.mutable_recipe(), Resolve(stored.second));
  session.mutable_recipe()->set_steps(session.step());
  return session;
}

}  // namespace gasworks
