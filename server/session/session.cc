#include "server/session/session.h"

#include <algorithm>
#include <optional>

#include "proto/support/names.h"
#include "proto/support/status.h"
#include "server/recipe/resolve.h"
#include "server/session/render.h"
#include "server/telemetry/log.h"

namespace gasworks {
namespace {

constexpr size_t kOrdersRemembered = 1024;
constexpr auto kHeartbeat = std::chrono::seconds(10);

Clock::duration Period(double per_second) {
  return std::chrono::duration_cast<Clock::duration>(Seconds(1 / per_second));
}

void SleepUntil(Clock::time_point time, const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_until(lock, stop, time, [] { return false; });
}

std::string Etag(uint64_t revision) { return absl::StrCat("r", revision); }

}  // namespace

Session::Session(const Backend& backend, std::string name, v1::Recipe recipe,
                 std::unique_ptr<Simulation> simulation)
    : backend_(backend),
      name_(std::move(name)),
      simulation_(std::move(simulation)),
      recipe_(std::move(recipe)),
      now_{.step = simulation_->Step()} {
  backend_.metrics.paused_sessions.Increment();
}

v1::Session Session::Describe(bool with_recipe) const {
  const std::lock_guard lock(mutex_);
  v1::Session session;
  session.set_name(name_);
  if (with_recipe) *session.mutable_recipe() = recipe_;
  session.set_step(now_.step);
  session.set_revision(now_.revision);
  session.set_etag(Etag(now_.revision));
  session.set_state(pace_ > 0 ? v1::Session::PLAYING : v1::Session::PAUSED);
  session.set_steps_per_second(pace_);
  session.mutable_create_time()->set_seconds(std::chrono::system_clock::to_time_t(created_));
  session.set_preset(recipe_.preset());
  session.set_seed(recipe_.seed());
  return session;
}

absl::Status Session::Gone() const { return absl::NotFoundError(name_ + " has been deleted"); }

absl::StatusOr<std::unique_lock<TurnLock>> Session::TakeTurn() {
  std::unique_lock turn(turn_);
  if (closed_) return Gone();
  return turn;
}

absl::StatusOr<v1::Session> Session::Update(const v1::Recipe& changes,
                                            const std::vector<std::string>& paths,
                                            const std::string& etag, const Caller& caller) {
  ASSIGN_OR_RETURN(const auto turn, TakeTurn());
  RETURN_IF_ERROR(caller.StillWaiting());
  if (!etag.empty() && etag != Etag(now_.revision)) {
    return absl::AbortedError(absl::StrCat("etag is ", Quoted(etag), ", but the session is now at ",
                                           Quoted(Etag(now_.revision)), "; read it and try again"));
  }
  ASSIGN_OR_RETURN(v1::Recipe amended, Amend(recipe_, changes, paths));
  simulation_->Update(amended, caller);
  {
    const std::lock_guard lock(mutex_);
    recipe_ = std::move(amended);
    ++now_.revision;
  }
  changed_.notify_all();
  return Describe();
}

absl::Status Session::Advance(int64_t& steps_left, const Caller& caller) {
  absl::Status status = simulation_->AdvanceToward(now_.step + steps_left, caller);
  steps_left -= simulation_->Step() - now_.step;
  const std::lock_guard lock(mutex_);
  now_.step = simulation_->Step();
  recipe_.set_steps(now_.step);
  changed_.notify_all();
  return status;
}

absl::StatusOr<std::shared_ptr<Session::StepOrder>> Session::FindOrder(
    uint64_t steps, const std::string& request_id) {
  ASSIGN_OR_RETURN(const auto turn, TakeTurn());
  const auto earlier = std::ranges::find(orders_, request_id, &StepOrder::request_id);
  if (earlier != orders_.end()) {
    if ((*earlier)->steps == steps) return *earlier;
    return Invalid("request_id ", Quoted(request_id), " was used for ", (*earlier)->steps,
                   " steps; a different request needs a new id");
  }
  auto order =
      std::make_shared<StepOrder>(StepOrder{request_id, steps, static_cast<int64_t>(steps)});
  if (!request_id.empty()) orders_.push_back(order);
  if (orders_.size() > kOrdersRemembered) orders_.pop_front();
  return order;
}

absl::Status Session::Step(uint64_t steps, const std::string& request_id, const Caller& caller) {
  RETURN_IF_ERROR(backend_.limits.CheckSteps("steps", steps));
  ASSIGN_OR_RETURN(const std::shared_ptr<StepOrder> order, FindOrder(steps, request_id));
  while (true) {
    ASSIGN_OR_RETURN(const auto turn, TakeTurn());
    if (order->left == 0) return absl::OkStatus();
    RETURN_IF_ERROR(Advance(order->left, caller));
  }
}

absl::Status Session::Play(double steps_per_second, const Caller& caller) {
  const std::lock_guard control(player_mutex_);
  player_ = {};
  RETURN_IF_ERROR(TakeTurn().status());
  SetPace(steps_per_second);
  player_ = std::jthread([this, client = caller.client, steps_per_second](std::stop_token stop) {
    KeepPlaying({.client = client, .stop = std::move(stop)}, steps_per_second);
  });
  return absl::OkStatus();
}

void Session::KeepPlaying(const Caller& caller, double steps_per_second) {
  // After a hold-up, such as a frame being drawn, this much of the lost time is made up.
  constexpr auto kCatchUp = std::chrono::milliseconds(250);
  const Clock::duration period = Period(steps_per_second);
  absl::Status status;
  for (Clock::time_point due = Clock::now() + period; status.ok();) {
    SleepUntil(due, caller.stop);
    const std::lock_guard turn(turn_);
    due = std::max(due, Clock::now() - kCatchUp);
    const int64_t steps = 1 + std::max<int64_t>((Clock::now() - due) / period, 0);
    int64_t left = steps;
    status = Advance(left, caller);
    due += (steps - left) * period;
  }
  if (caller.stop.stop_requested()) return;
  Log(Severity::kError, absl::StrCat(name_, " stopped playing: ", status.message()));
  SetPace(0);
}

void Session::Pause() {
  const std::lock_guard control(player_mutex_);
  player_ = {};
  SetPace(0);
}

void Session::SetPace(double steps_per_second) {
  const auto gauge = [this]() -> prometheus::Gauge& {
    return pace_ > 0 ? backend_.metrics.playing_sessions : backend_.metrics.paused_sessions;
  };
  const std::lock_guard lock(mutex_);
  gauge().Decrement();
  pace_ = steps_per_second;
  gauge().Increment();
}

absl::StatusOr<v1::WatchEvent::Frame> Session::Preview(const v1::Output& output,
                                                       const Caller& caller) {
  ASSIGN_OR_RETURN(const auto turn, TakeTurn());
  ASSIGN_OR_RETURN(const Plan plan, Plan::Make(recipe_, output));
  if (plan.files.size() > 1)
    return Invalid(
        "output: a watch shows one picture; choose one map, and a cubemap layout like CROSS");
  v1::WatchEvent::Frame frame;
  frame.set_step(now_.step);
  frame.set_revision(now_.revision);
  frame.set_width(plan.files[0].width());
  frame.set_height(plan.files[0].height());
  frame.set_media_type(plan.files[0].media_type());
  const Write append = [&](absl::string_view bytes) {
    frame.mutable_data()->append(bytes.data(), bytes.size());
    return absl::OkStatus();
  };
  ASSIGN_OR_RETURN(Surface surface,
                   simulation_->Look(caller, {.flow = plan.Draws(v1::Output::FLOW)}));
  RETURN_IF_ERROR(DrawFrame(backend_.gpu, plan, {recipe_, std::move(surface), {plan.StepOf(0)}},
                            caller, {{append}}));
  return frame;
}

absl::Status Session::Watch(const v1::Output& output, double max_frames_per_second,
                            const Caller& caller, const Send<v1::WatchEvent>& send) {
  std::optional<Version> shown;
  while (true) {
    std::unique_lock lock(mutex_);
    const bool news =
        changed_.wait_for(lock, caller.stop, kHeartbeat, [&] { return closed_ || shown != now_; });
    lock.unlock();
    RETURN_IF_ERROR(caller.StillWaiting());

    const Clock::time_point start = Clock::now();
    v1::WatchEvent event;
    event.mutable_heartbeat();
    if (news) {
      ASSIGN_OR_RETURN(*event.mutable_frame(), Preview(output, caller));
      shown = Version{static_cast<int64_t>(event.frame().step()), event.frame().revision()};
    }
    RETURN_IF_ERROR(send(event));
    if (news) {
      backend_.metrics.frames_sent.Increment();
      SleepUntil(start + Period(max_frames_per_second), caller.stop);
    }
  }
}

absl::Status Session::Export(const v1::Output& output, const Caller& caller,
                             const Send<v1::ExportEvent>& send) {
  // Drawn from a copy, so that the session goes on however long the client takes to read.
  gpu::Storage copies(backend_.gpu);
  ASSIGN_OR_RETURN(auto turn, TakeTurn());
  const v1::Session session = Describe();
  const v1::Recipe& recipe = session.recipe();
  if (output.frames() > 1) {
    turn.unlock();
    return Render(backend_, recipe, output, session.revision(), caller, send);
  }
  ASSIGN_OR_RETURN(const Plan plan, Plan::Make(recipe, output));
  ASSIGN_OR_RETURN(Surface surface,
                   simulation_->Snapshot(copies, caller, {.flow = plan.Draws(v1::Output::FLOW)}));
  turn.unlock();
  ExportStream stream(backend_, plan, send);
  RETURN_IF_ERROR(stream.SendStarted(recipe, session.revision()));
  return stream.SendFrame(0, {recipe, std::move(surface), {plan.StepOf(0)}}, caller);
}

void Session::Close() {
  const std::lock_guard control(player_mutex_);
  player_ = {};
  const std::lock_guard turn(turn_);
  if (closed_) return;
  SetPace(0);
  backend_.metrics.paused_sessions.Decrement();
  simulation_.reset();
  const std::lock_guard lock(mutex_);
  closed_ = true;
  changed_.notify_all();
}

}  // namespace gasworks
