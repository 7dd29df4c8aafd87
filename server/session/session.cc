#include "server/session/session.h"

#include <algorithm>
#include <utility>

#include "proto/support/retry_delay.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/image/decode.h"
#include "server/planet/generator.h"
#include "server/planet/resolve.h"
#include "server/render/estimate.h"
#include "server/render/guarded.h"
#include "server/session/description.h"
#include "server/session/player.h"
#include "server/sync/stop.h"
#include "server/sync/stoppable_lock.h"
#include "server/telemetry/log.h"

namespace gasworks {
namespace {

absl::Status CheckCostOfStarting(const Backend& backend, const v1::Recipe& recipe) {
  RETURN_IF_ERROR(Simulation::CheckStart(backend, recipe));
  ASSIGN_OR_RETURN(const Estimate estimate, EstimateWork(backend, recipe));
  return backend.limits.CheckCost(
      estimate.CostOfSteps(estimate.first_step, static_cast<int64_t>(recipe.steps())));
}

}  // namespace

Session::Session(const Backend& backend, store::Store& store, store::Record record,
                 RebuiltPlanet planet)
    : backend_(backend),
      store_(store),
      hold_(store::HoldOf(record)),
      owner_(record.owner),
      player_caller_{.client = owner_, .owner = owner_},
      planet_(backend, store, record, std::bind_front(&Session::ReportProblem, this)),
      record_(std::move(record)),
      planet_used_(backend.now()) {
  if (planet.simulation) recipe_ = std::move(planet.recipe);
  if (!planet.renderer_notice.empty()) ReportProblem(Severity::kWarning, planet.renderer_notice);
  planet_.Adopt(std::move(planet.simulation), planet.replay_seconds, planet.settled);
  const absl::MutexLock lock(&mutex_);
  UpdateMetrics();
}

Session::~Session() {
  StopPlaying();
  backend_.metrics.MoveSession(counted_in_, nullptr);
}

void Session::UpdateMetrics() {
  Metrics& metrics = backend_.metrics;
  prometheus::Gauge* state = record_.steps_per_second > 0 ? &metrics.playing_sessions
                             : recipe_                    ? &metrics.paused_sessions
                                                          : nullptr;
  if (ended_.stop_requested()) state = nullptr;
  if (state != counted_in_) metrics.MoveSession(std::exchange(counted_in_, state), state);
}

void Session::ReportProblem(Severity severity, const std::string& problem) {
  Log(severity, problem, {{"session", Name()}});
  const absl::MutexLock lock(&mutex_);
  notice_ = problem;
}

absl::Status Session::CheckNotEnded() const {
  if (!Ended()) return absl::OkStatus();
  const absl::MutexLock lock(&mutex_);
  return why_ended_;
}

absl::StatusOr<v1::Session> Session::Describe(bool with_recipe) const {
  absl::ReleasableMutexLock lock(&mutex_);
  v1::Session session = DescriptionOf(backend_, store_, record_);
  const bool loaded = recipe_.has_value();
  const std::string notice = notice_;
  if (with_recipe && loaded) {
    *session.mutable_recipe() = *recipe_;
    session.mutable_recipe()->set_steps(record_.version.step);
  }
  lock.Release();
  if (with_recipe && !loaded) {
    ASSIGN_OR_RETURN(session, DescriptionOf(backend_, store_, Name()));
  }
  session.set_on_gpu(loaded);
  session.set_notice(notice);
  return session;
}

absl::StatusOr<Session::Playback> Session::CurrentPlayback() const {
  RETURN_IF_ERROR(CheckNotEnded());
  const absl::MutexLock lock(&mutex_);
  return Playback{record_.version, record_.steps_per_second > 0};
}

Session::State Session::CurrentState() const {
  const absl::MutexLock lock(&mutex_);
  return {planet_.Get(), recipe_ ? &*recipe_ : nullptr, record_.version, planet_.Settled()};
}

absl::Status Session::WithState(const Caller& caller, Needs needs,
                                const std::function<absl::Status(const State&)>& work) {
  if (!planet_mutex_.Lock(caller.stop)) return caller.StillWaiting();
  const FairMutex::Unlocker unlocker(&planet_mutex_);
  for (bool last_try = false;; last_try = true) {
    RETURN_IF_ERROR(CheckNotEnded());
    RETURN_IF_ERROR(caller.StillWaiting());
    if (planet_.Get() != nullptr && !planet_.Get()->Usable()) Unload();
    absl::Status status = needs.planet ? Load(caller) : absl::OkStatus();
    // Not cancelled with the call, or short calls could keep a session from ever having one.
    if (needs.checkpoint || (needs.planet && planet_.CheckpointDue()))
      planet_.Checkpoint(CurrentState().version.revision, ended_.get_token()).IgnoreError();
    RETURN_IF_ERROR(CheckNotEnded());
    if (status.ok()) status = work(CurrentState());
    if (EndIfLost(status) || last_try || !absl::IsUnavailable(status)) {
      const absl::MutexLock lock(&mutex_);
      planet_used_ = backend_.now();
      return status;
    }
  }
}

absl::Status Session::Load(const Caller& caller) {
  if (planet_.Get() != nullptr) return absl::OkStatus();
  const EitherStop stop(caller.stop, ended_.get_token());
  ASSIGN_OR_RETURN(v1::Recipe recipe, planet_.Load(caller.Until(stop.Token()), ended_.get_token()));
  const absl::MutexLock lock(&mutex_);
  recipe_ = std::move(recipe);
  UpdateMetrics();
  return absl::OkStatus();
}

void Session::Unload() {
  planet_.Unload();
  const absl::MutexLock lock(&mutex_);
  recipe_.reset();
  UpdateMetrics();
}

absl::StatusOr<v1::Session> Session::Update(const v1::Recipe& changes,
                                            const std::vector<std::string>& paths,
                                            const std::string& etag, const Caller& caller,
                                            bool settle) {
  absl::StatusOr<v1::Session> updated;
  const auto update = [&](const State& now) ABSL_EXCLUSIVE_LOCKS_REQUIRED(planet_mutex_) {
    if (!etag.empty() && etag != Etag(now.version.revision)) {
      return absl::AbortedError(
          absl::StrCat("etag is ", Quoted(etag), ", but the session is now at ",
                       Quoted(Etag(now.version.revision)), "; read it and try again"));
    }
    const ScopedDecodeStop decode_stop(caller.stop);
    ASSIGN_OR_RETURN(const v1::Session before, Describe());
    ASSIGN_OR_RETURN(const v1::Recipe amended, Amend(before.recipe(), changes, paths));
    const bool starts_again =
        settle && !(now.settled && GeneratorFor(amended).SameSimulation(before.recipe(), amended));
    if (starts_again) RETURN_IF_ERROR(CheckCostOfStarting(backend_, amended));
    v1::Recipe entry = amended;
    if (settle) entry.clear_steps();
    RETURN_IF_ERROR(store_.AddRevision(hold_, entry));
    {
      const absl::MutexLock lock(&mutex_);
      record_.seed = amended.seed();
      ++record_.version.revision;
      recipe_ = amended;
    }
    starts_again ? Unload() : planet_.Update(amended, settle, caller);
    updated = Describe();
    return absl::OkStatus();
  };
  RETURN_IF_ERROR(WithState(caller, {.planet = !settle}, update));
  return updated;
}

absl::Status Session::Advance(store::StepRequest& request, const Caller& caller) {
  constexpr int64_t kLastStep = 1'000'000'000'000;  // As far as a recipe's `steps` goes.
  const int64_t before = planet_.Get()->Step();
  if (request.left > kLastStep - before) return Invalid("steps would go beyond step ", kLastStep);
  absl::Status status = planet_.AdvanceToward(before + request.left, caller);
  const int64_t step = planet_.Get()->Step();
  if (step == before) return status;

  store::StepRequest after = request;
  after.left -= step - before;
  // Only a step that a caller is told of has to be on the disk itself.
  const store::Survives survives = after.left == 0 && after.steps > 0
                                       ? store::Survives::kPowerLoss
                                       : store::Survives::kProcessCrash;
  absl::Status stored = status.ok() || absl::IsCancelled(status)
                            ? store_.SetStep(hold_, step, after, survives)
                            : status;
  if (!stored.ok()) {
    Unload();
    return stored;
  }
  request = after;
  const absl::MutexLock lock(&mutex_);
  record_.version.step = step;
  if (recipe_) recipe_->set_steps(step);
  return status;
}

absl::StatusOr<double> Session::CostOfAStep() {
  absl::ReleasableMutexLock before(&mutex_);
  const uint64_t revision = record_.version.revision;
  if (step_cost_.revision == revision) return step_cost_.cost;
  before.Release();
  ASSIGN_OR_RETURN(const v1::Session now, Describe());
  ASSIGN_OR_RETURN(const Estimate estimate, EstimateWork(backend_, now.recipe()));
  const absl::MutexLock after(&mutex_);
  step_cost_ = {revision, estimate.step_cost};
  return estimate.step_cost;
}

absl::Status Session::Step(uint64_t steps, const std::string& request_id, const Caller& caller) {
  RETURN_IF_ERROR(backend_.limits.CheckSteps("steps", steps));
  ASSIGN_OR_RETURN(const double step_cost, CostOfAStep());
  RETURN_IF_ERROR(backend_.limits.CheckCost(static_cast<double>(steps) * step_cost));
  store::StepRequest request{request_id, static_cast<int64_t>(steps), static_cast<int64_t>(steps)};
  const auto advance = [&](const State&) ABSL_EXCLUSIVE_LOCKS_REQUIRED(planet_mutex_) {
    // A retry may be running beside this call.
    ASSIGN_OR_RETURN(const auto earlier, store_.FindStepRequest(Name(), request_id));
    if (earlier && earlier->steps != request.steps) {
      return Invalid("request_id ", Quoted(request_id), " was used for ", earlier->steps,
                     " steps; a different request needs a new id");
    }
    request = earlier.value_or(request);
    return request.left == 0 ? absl::OkStatus() : Advance(request, caller);
  };
  absl::Status status;
  while (status.ok() && request.left > 0) status = WithState(caller, {}, advance);
  // Without an id, a retry would take again the steps that have been taken.
  if (request_id.empty() && request.left < request.steps) status.ErasePayload(kRetryDelayKey);
  return status;
}

absl::Status Session::WithPlayerStopped(const std::function<absl::Status()>& change) {
  const absl::MutexLock player_lock(&player_mutex_);
  player_ = {};
  absl::Status status = ended_.stop_requested() ? CheckNotEnded() : change();
  EndIfLost(status);
  const absl::MutexLock lock(&mutex_);
  if (record_.steps_per_second > 0 && !ended_.stop_requested()) {
    player_ = std::jthread([this, rate = record_.steps_per_second,
                            caller = player_caller_](const std::stop_token& stop) {
      const EitherStop stop_or_end(stop, ended_.get_token());
      RunPlayer(rate, caller.Until(stop_or_end.Token()));
    });
  }
  return status;
}

absl::Status Session::SetStepsPerSecond(double steps_per_second) {
  RETURN_IF_ERROR(store_.SetStepsPerSecond(hold_, steps_per_second));
  const absl::MutexLock lock(&mutex_);
  record_.steps_per_second = steps_per_second;
  UpdateMetrics();
  return absl::OkStatus();
}

absl::Status Session::Play(double steps_per_second, const Caller& caller) {
  // So that a planet which cannot be loaded fails this call, and not only the player.
  RETURN_IF_ERROR(WithState(caller, {}, [](const State&) { return absl::OkStatus(); }));
  return WithPlayerStopped([&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(player_mutex_) {
    player_caller_ = caller;
    return SetStepsPerSecond(steps_per_second);
  });
}

absl::Status Session::Pause() {
  return WithPlayerStopped([this] { return SetStepsPerSecond(0); });
}

void Session::ResumePlaying() { WithPlayerStopped(absl::OkStatus).IgnoreError(); }

void Session::StopPlaying() {
  const absl::MutexLock lock(&player_mutex_);
  player_ = {};
}

void Session::RunPlayer(double steps_per_second, const Caller& caller) {
  bool has_played = false;
  const auto advance = [&](int64_t steps) -> absl::StatusOr<int64_t> {
    store::StepRequest request{.left = steps};
    RETURN_IF_ERROR(
        WithState(caller, {}, [&](const State&) ABSL_EXCLUSIVE_LOCKS_REQUIRED(planet_mutex_) {
          has_played = true;
          return Advance(request, caller);
        }));
    return steps - request.left;
  };
  const absl::Status failure =
      Guarded([&] { return StepAtRate(steps_per_second, caller.stop, advance); });
  // Without its GPU the server exits, and the next one plays on.
  if (caller.stop.stop_requested() || !backend_.gpu.Health().ok()) return;
  if (store_.Shared() && absl::IsResourceExhausted(failure) && !has_played) {
    Log(Severity::kWarning, "leaving a playing session to a replica with more room",
        {{"session", Name()}, {"error", std::string(failure.message())}});
    return End(failure);
  }
  ReportProblem(Severity::kError, absl::StrCat("playing stopped: ", failure.message()));
  EndIfLost(store_.SetStepsPerSecond(hold_, 0));
  const absl::MutexLock lock(&mutex_);
  record_.steps_per_second = 0;
  UpdateMetrics();
}

bool Session::WaitForChange(const std::optional<store::Version>& seen, absl::Duration timeout,
                            const std::stop_token& stop) const {
  const EitherStop stop_or_end(stop, ended_.get_token());
  StoppableLock lock(&mutex_, stop_or_end.Token());
  const auto changed = [&]() ABSL_SHARED_LOCKS_REQUIRED(mutex_) { return seen != record_.version; };
  return lock.Await(changed, timeout) || ended_.stop_requested();
}

void Session::Touch() {
  const absl::Time now = backend_.now();
  absl::ReleasableMutexLock lock(&mutex_);
  if (now < record_.used + backend_.lifetimes.TouchInterval()) return;
  record_.used = now;
  lock.Release();
  store_.SetUsed(Name(), now).IgnoreError();  // A full disk must not stop reads.
}

bool Session::Expired() const {
  const absl::MutexLock lock(&mutex_);
  return backend_.now() > ExpiryTime(backend_.lifetimes, record_);
}

std::optional<absl::Time> Session::IdleSince() const {
  const absl::MutexLock lock(&mutex_);
  return recipe_ && record_.steps_per_second == 0 ? std::optional(planet_used_) : std::nullopt;
}

bool Session::Evict() {
  if (!planet_mutex_.TryLock()) return false;
  const FairMutex::Unlocker unlocker(&planet_mutex_);
  if (!IdleSince()) return false;
  const State now = CurrentState();
  const absl::Status saved = now.simulation != nullptr && now.simulation->Usable()
                                 ? planet_.Checkpoint(now.version.revision, ended_.get_token())
                                 : absl::OkStatus();
  // While the database is away, renders still need the room. The journal has everything.
  if (!saved.ok() && !EndIfLost(saved)) {
    const absl::MutexLock lock(&mutex_);
    planet_used_ = backend_.now();  // Not to be tried again at once.
    return false;
  }
  Unload();
  return true;
}

void Session::CheckpointUnless(const std::stop_token& stop) {
  const auto checkpoint = [&](const State& now) ABSL_EXCLUSIVE_LOCKS_REQUIRED(planet_mutex_) {
    return planet_.Checkpoint(now.version.revision, stop);
  };
  WithState({.stop = stop}, {.planet = false}, checkpoint).IgnoreError();
}

bool Session::OnlyStored() const {
  const absl::MutexLock lock(&mutex_);
  return !recipe_ && record_.steps_per_second == 0 && notice_.empty();
}

absl::Status Session::Confirm() {
  absl::Status status = store_.Fleet().Check(hold_);
  if (!store::IsAway(status)) EndIfLost(status);
  return status;
}

bool Session::EndIfLost(const absl::Status& status) {
  const bool deleted = absl::IsNotFound(status) && status == store::Deleted(Name());
  if (!deleted && !store::IsMoved(status) && !store::IsAway(status)) return false;
  if (!deleted && !Ended() && !counted_as_lost_.exchange(true))
    backend_.metrics.RecordHandover("lost");
  End(deleted ? status : store::Moved());
  return true;
}

void Session::End(const absl::Status& why) {
  {
    const absl::MutexLock lock(&mutex_);
    why_ended_.Update(why);
  }
  ended_.request_stop();
}

void Session::Close(const absl::Status& why) {
  End(why);
  StopPlaying();
  if (planet_mutex_.Lock({})) {
    const FairMutex::Unlocker unlocker(&planet_mutex_);
    Unload();
  }
}

}  // namespace gasworks
