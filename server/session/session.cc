#include "server/session/session.h"

#include <algorithm>

#include "absl/time/clock.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/planet/resolve.h"
#include "server/render/guarded.h"
#include "server/session/checkpoint.h"
#include "server/session/player.h"
#include "server/telemetry/log.h"

namespace gasworks {
namespace {

std::string Etag(uint64_t revision) { return absl::StrCat("r", revision); }

absl::Duration Lifetime(const Backend& backend) {
  const double days = backend.lifetimes.expire_days;
  return days == 0 ? absl::InfiniteDuration() : absl::Hours(24 * days);
}

// Use is recorded only this often, and a session lasts this much longer to make up for that.
absl::Duration TouchInterval(const Backend& backend) {
  return std::min(Lifetime(backend) / 10, absl::Hours(1));
}

}  // namespace

Session::Session(const Backend& backend, store::Store& store, store::Record record, Revival revival)
    : backend_(backend),
      store_(store),
      name_(record.name),
      owner_(record.owner),
      record_(std::move(record)) {
  Adopt(std::move(revival));
}

Session::~Session() {
  player_ = {};
  Publish([this] { ended_ = true; });
}

void Session::Publish(const std::function<void()>& change) {
  const std::lock_guard lock(mutex_);
  change();
  Metrics& metrics = backend_.metrics;
  prometheus::Gauge* state = record_.pace > 0 ? &metrics.playing_sessions
                             : recipe_        ? &metrics.paused_sessions
                                              : &metrics.stored_sessions;
  if (ended_) state = nullptr;
  if (state != counted_in_) {
    if (state != nullptr) state->Increment();
    if (counted_in_ != nullptr) counted_in_->Decrement();
    counted_in_ = state;
  }
  changed_.notify_all();
}

void Session::Notice(const std::string& mishap) {
  Log(Severity::kError, mishap, {{"session", name_}});
  Publish([&] { notice_ = mishap; });
}

absl::StatusOr<v1::Session> Session::Describe(bool with_recipe) const {
  const std::lock_guard lock(mutex_);
  v1::Session session;
  session.set_name(name_);
  if (with_recipe) {
    ASSIGN_OR_RETURN(*session.mutable_recipe(), recipe_ ? *recipe_ : store_.RecipeOf(name_));
    session.mutable_recipe()->set_steps(record_.version.step);
  }
  session.set_step(record_.version.step);
  session.set_revision(record_.version.revision);
  session.set_etag(Etag(record_.version.revision));
  session.set_state(record_.pace > 0 ? v1::Session::PLAYING : v1::Session::PAUSED);
  session.set_steps_per_second(record_.pace);
  session.mutable_create_time()->set_seconds(absl::ToUnixSeconds(record_.created));
  if (ExpiryTime() != absl::InfiniteFuture())
    session.mutable_expire_time()->set_seconds(absl::ToUnixSeconds(ExpiryTime()));
  session.set_preset(record_.preset);
  session.set_seed(record_.seed);
  session.set_on_gpu(recipe_.has_value());
  session.set_notice(notice_);
  return session;
}

absl::Status Session::During(const Caller& caller, Needs needs,
                             const std::function<absl::Status(const Present&)>& work) {
  if (!turn_.lock(caller.stop)) return caller.StillWaiting();
  const std::lock_guard turn(turn_, std::adopt_lock);
  if (ended_) return absl::NotFoundError(name_ + " has been deleted");
  for (bool last_try = false;; last_try = true) {
    RETURN_IF_ERROR(caller.StillWaiting());
    if (simulation_ && !simulation_->Usable()) Unload();
    absl::Status status = needs.planet ? Load(caller) : absl::OkStatus();
    // Not cancelled with the call, or short calls could keep a session from ever having one.
    if (needs.checkpoint || (needs.planet && replay_seconds_ > checkpoint_after_seconds_))
      CatchUpCheckpoint({}).IgnoreError();
    if (status.ok())
      status = work(
          {simulation_.get(), recipe_ ? &*recipe_ : nullptr, record_.version, record_.pace > 0});
    if (last_try || !absl::IsUnavailable(status)) {
      const std::lock_guard lock(mutex_);
      last_turn_ = Clock::now();
      return status;
    }
  }
}

absl::Status Session::Load(const Caller& caller) {
  if (simulation_) return absl::OkStatus();
  const Clock::time_point start = Clock::now();
  ASSIGN_OR_RETURN(const store::Past past, store_.PastOf(name_));
  Revival revival;
  absl::Status status = Revive(backend_, past, caller, revival);
  if (!revival.damage.ok()) {
    backend_.metrics.checkpoints_damaged.Increment();
    store_.Checkpoints().Remove(name_);
    Notice(absl::StrCat("the checkpoint was set aside, as ", revival.damage.message(),
                        "; the session is rebuilt from its journal, with nothing lost"));
  }
  if (status.ok()) {
    backend_.metrics.recovery_seconds.Observe(SecondsSince(start));
    Adopt(std::move(revival));
  } else if (absl::IsCancelled(status) && revival.simulation &&
             revival.simulation->Step() >= static_cast<int64_t>(revival.recipe.steps()) &&
             revival.replay_seconds > backend_.lifetimes.checkpoint_seconds) {
    // So that a long replay gets somewhere even if every call gives up on it.
    Checkpoint(*revival.simulation, revival.revision, {}).IgnoreError();
  }
  return absl::IsDataLoss(status) ? Prefixed(status, name_, " cannot be rebuilt: ") : status;
}

void Session::Adopt(Revival revival) {
  simulation_ = std::move(revival.simulation);
  replay_seconds_ = revival.replay_seconds;
  checkpoint_after_seconds_ = backend_.lifetimes.checkpoint_seconds;
  Publish([&] { recipe_ = simulation_ ? std::optional(std::move(revival.recipe)) : std::nullopt; });
}

void Session::Unload() { Adopt({}); }

absl::Status Session::Checkpoint(Simulation& simulation, uint64_t revision,
                                 const std::stop_token& stop) {
  const Clock::time_point start = Clock::now();
  const auto write = [&] {
    ASSIGN_OR_RETURN(const std::unique_ptr<store::File> file, store_.Checkpoints().Draft());
    RETURN_IF_ERROR(WriteCheckpoint(simulation, revision, {.client = owner_, .stop = stop},
                                    [&](absl::string_view bytes) { return file->Append(bytes); }));
    // After a power cut, a checkpoint that was ahead of its record would be of no use.
    RETURN_IF_ERROR(store_.Sync(name_));
    return store_.Checkpoints().Publish(*file, name_);
  };
  absl::Status status = write();
  if (status.ok()) {
    backend_.metrics.checkpoints_written.Increment();
    backend_.metrics.checkpoint_seconds.Observe(SecondsSince(start));
  } else if (!absl::IsCancelled(status)) {
    backend_.metrics.checkpoints_failed.Increment();
    Notice(absl::StrCat("no checkpoint could be written: ", status.message()));
  }
  return status;
}

absl::Status Session::CatchUpCheckpoint(const std::stop_token& stop) {
  if (!simulation_ || replay_seconds_ == 0) return absl::OkStatus();
  absl::Status status = Checkpoint(*simulation_, record_.version.revision, stop);
  if (status.ok()) replay_seconds_ = 0;
  checkpoint_after_seconds_ = replay_seconds_ + backend_.lifetimes.checkpoint_seconds;
  return status;
}

absl::StatusOr<v1::Session> Session::Update(const v1::Recipe& changes,
                                            const std::vector<std::string>& paths,
                                            const std::string& etag, const Caller& caller) {
  absl::StatusOr<v1::Session> updated;
  RETURN_IF_ERROR(During(caller, {}, [&](const Present& now) {
    if (!etag.empty() && etag != Etag(now.version.revision)) {
      return absl::AbortedError(
          absl::StrCat("etag is ", Quoted(etag), ", but the session is now at ",
                       Quoted(Etag(now.version.revision)), "; read it and try again"));
    }
    const Clock::time_point start = Clock::now();
    ASSIGN_OR_RETURN(v1::Recipe amended, Amend(*now.recipe, changes, paths));
    RETURN_IF_ERROR(store_.AddRevision(name_, amended));
    // Held aside, so that an exception cannot leave a simulation that is behind the store.
    std::unique_ptr<Simulation> simulation = std::move(simulation_);
    Publish([&] {
      record_.seed = amended.seed();
      ++record_.version.revision;
      recipe_ = amended;
    });
    simulation->Update(amended, caller);
    simulation_ = std::move(simulation);
    replay_seconds_ += SecondsSince(start);
    updated = Describe();
    return absl::OkStatus();
  }));
  return updated;
}

absl::Status Session::Advance(store::StepOrder& order, const Caller& caller) {
  constexpr int64_t kLastStep = 1'000'000'000'000;  // As far as a recipe's `steps` goes.
  const Clock::time_point start = Clock::now();
  const int64_t before = record_.version.step;
  if (order.left > kLastStep - before) return Invalid("steps would pass step ", kLastStep);
  absl::Status status = simulation_->AdvanceToward(before + order.left, caller);
  const int64_t step = simulation_->Step();
  if (step == before) return status;

  store::StepOrder after = order;
  after.left -= step - before;
  // Only a step that a caller is told of has to be on the disk itself.
  const bool last = after.left == 0 && after.steps > 0;
  absl::Status kept = status.ok() || absl::IsCancelled(status)
                          ? store_.SetStep(name_, step, after,
                                           last ? store::Safety::kPowerCut : store::Safety::kKill)
                          : status;
  if (!kept.ok()) {
    Unload();
    return kept;
  }
  order = after;
  replay_seconds_ += SecondsSince(start);
  Publish([&] {
    record_.version.step = step;
    if (recipe_) recipe_->set_steps(step);
  });
  return status;
}

absl::Status Session::Step(uint64_t steps, const std::string& request_id, const Caller& caller) {
  RETURN_IF_ERROR(backend_.limits.CheckSteps("steps", steps));
  store::StepOrder order{request_id, static_cast<int64_t>(steps), static_cast<int64_t>(steps)};
  while (order.left > 0) {
    RETURN_IF_ERROR(During(caller, {}, [&](const Present&) {
      // A retry may be running beside this call.
      ASSIGN_OR_RETURN(const auto earlier, store_.FindOrder(name_, request_id));
      if (earlier && earlier->steps != order.steps) {
        return Invalid("request_id ", Quoted(request_id), " was used for ", earlier->steps,
                       " steps; a different request needs a new id");
      }
      order = earlier.value_or(order);
      return order.left == 0 ? absl::OkStatus() : Advance(order, caller);
    }));
  }
  return absl::OkStatus();
}

absl::Status Session::SetPace(double steps_per_second, const Caller& caller) {
  const std::lock_guard control(player_mutex_);
  // The old player goes on until the change is stored, and takes no step after it.
  RETURN_IF_ERROR(During(caller, {.planet = steps_per_second > 0}, [&](const Present&) {
    RETURN_IF_ERROR(store_.SetPace(name_, steps_per_second));
    player_.request_stop();
    Publish([&] { record_.pace = steps_per_second; });
    return absl::OkStatus();
  }));
  StartPlayer(steps_per_second, caller);
  return absl::OkStatus();
}

void Session::ResumePlaying() {
  const std::lock_guard control(player_mutex_);
  StartPlayer(record_.pace, {.client = owner_, .owner = owner_});
}

void Session::StartPlayer(double steps_per_second, const Caller& caller) {
  player_ = {};
  if (steps_per_second == 0) return;
  player_ = std::jthread([this, steps_per_second, caller](const std::stop_token& stop) {
    const Caller own = caller.Until(stop);
    const auto advance = [&](int64_t steps) -> absl::StatusOr<int64_t> {
      store::StepOrder order{.left = steps};
      RETURN_IF_ERROR(During(own, {}, [&](const Present&) { return Advance(order, own); }));
      return steps - order.left;
    };
    const absl::Status failure = Guarded([&] { return KeepPace(steps_per_second, stop, advance); });
    During(own, {.planet = false}, [&](const Present&) {
      Notice(absl::StrCat("playing stopped: ", failure.message()));
      Publish([this] { record_.pace = 0; });
      return store_.SetPace(name_, 0);
    }).IgnoreError();
  });
}

bool Session::WaitForNews(const std::optional<store::Version>& seen, Clock::duration timeout,
                          const std::stop_token& stop) const {
  std::unique_lock lock(mutex_);
  return changed_.wait_for(lock, stop, timeout, [&] { return ended_ || seen != record_.version; });
}

absl::Time Session::ExpiryTime() const {
  return record_.used + TouchInterval(backend_) + Lifetime(backend_);
}

void Session::Touch() {
  const absl::Time now = absl::Now();
  const std::lock_guard lock(mutex_);
  if (now < record_.used + TouchInterval(backend_)) return;
  record_.used = now;
  store_.SetUsed(name_, now).IgnoreError();  // A full disk must not stop reads.
}

bool Session::Expired() const {
  const std::lock_guard lock(mutex_);
  return absl::Now() > ExpiryTime();
}

std::optional<Clock::time_point> Session::IdleSince() const {
  const std::lock_guard lock(mutex_);
  return recipe_ && record_.pace == 0 ? std::optional(last_turn_) : std::nullopt;
}

bool Session::Evict() {
  const std::unique_lock turn(turn_, std::try_to_lock);
  if (!turn || !IdleSince()) return false;
  if (simulation_ && simulation_->Usable() && !CatchUpCheckpoint({}).ok()) {
    Publish([this] { last_turn_ = Clock::now(); });  // Not to be tried again at once.
    return false;
  }
  Unload();
  return true;
}

void Session::StopPlaying() {
  const std::lock_guard control(player_mutex_);
  player_ = {};
}

void Session::CheckpointUnless(const std::stop_token& stop) {
  During({.stop = stop}, {.planet = false}, [&](const Present&) {
    return CatchUpCheckpoint(stop);
  }).IgnoreError();
}

absl::Status Session::End(bool expired) {
  const std::lock_guard control(player_mutex_);
  absl::Status status = During({}, {.planet = false}, [&](const Present&) {
    RETURN_IF_ERROR(store_.Remove(name_, expired));
    player_.request_stop();
    Unload();
    Publish([this] { ended_ = true; });
    return absl::OkStatus();
  });
  if (status.ok()) player_ = {};
  return status;
}

}  // namespace gasworks
