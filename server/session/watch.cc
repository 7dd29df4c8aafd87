#include "server/session/watch.h"

#include "proto/support/status.h"
#include "server/planet/generator.h"
#include "server/sync/stop.h"
#include "server/view/globe.h"
#include "server/view/lighting.h"

namespace gasworks {

absl::StatusOr<v1::WatchEvent::Frame> Preview(const Backend& backend, const Session::State& now,
                                              const v1::Output& output, const Caller& caller) {
  ASSIGN_OR_RETURN(const Plan plan, Plan::Make(*now.recipe, output));
  if (plan.files.size() > 1)
    return Invalid(
        "output: a watch shows one picture; choose one map, and a cubemap layout like CROSS");
  v1::WatchEvent::Frame frame;
  frame.set_step(now.version.step);
  frame.set_revision(now.version.revision);
  frame.set_unsettled(!now.settled && GeneratorFor(*now.recipe).TraitsOf(*now.recipe).simulated);
  *frame.mutable_lighting() = LightingOf(*now.recipe);
  frame.set_width(plan.files[0].width());
  frame.set_height(plan.files[0].height());
  frame.set_media_type(plan.files[0].media_type());
  if (output.projection() == v1::Output::GLOBE) {
    frame.set_planet_radius(
        GlobeRadius(*now.recipe, output.camera(), {frame.width(), frame.height()}));
  }
  for (const glm::dvec2& place : now.simulation->StormPlaces()) {
    v1::WatchEvent::Place& storm = *frame.add_storms();
    storm.set_latitude(glm::degrees(place.x));
    storm.set_longitude(glm::degrees(place.y));
  }
  const Write append = [&](absl::string_view bytes) {
    frame.mutable_data()->append(bytes.data(), bytes.size());
    return absl::OkStatus();
  };
  ASSIGN_OR_RETURN(Surface surface,
                   now.simulation->CurrentSurface(caller, {.flow = plan.Draws(v1::Output::FLOW),
                                                           .quick = !output.antialias()}));
  RETURN_IF_ERROR(DrawFrame(backend, plan, {*now.recipe, std::move(surface), {plan.StepOf(0)}},
                            caller, {{append}}));
  return frame;
}

absl::StatusOr<v1::WatchEvent> NextEvent(const Backend& backend, Session& session,
                                         const v1::Output& output,
                                         const std::optional<store::Version>& seen,
                                         const Caller& caller) {
  constexpr absl::Duration kHeartbeat = absl::Seconds(10);
  const auto view = session.Frames().Join(output);
  const bool changed = session.WaitForChange(seen, kHeartbeat, caller.stop);
  RETURN_IF_ERROR(caller.StillWaiting());
  session.Touch();
  v1::WatchEvent event;
  if (!changed) {
    RETURN_IF_ERROR(session.ConfirmInFleet());
    event.mutable_heartbeat();
    return event;
  }
  const auto draw = [&]() -> absl::StatusOr<v1::WatchEvent::Frame> {
    v1::WatchEvent::Frame frame;
    RETURN_IF_ERROR(session.WithState(caller, {}, [&](const Session::State& now) {
      ASSIGN_OR_RETURN(frame, Preview(backend, now, output, caller));
      return absl::OkStatus();
    }));
    return frame;
  };
  ASSIGN_OR_RETURN(const Session::Playback before, session.CurrentPlayback());
  ASSIGN_OR_RETURN(*event.mutable_frame(),
                   session.Frames().FrameOf(*view, before.version, backend.gpu.ShaderGeneration(),
                                            caller, draw));
  // Last, as this replica may have been paused at any point while another went on.
  RETURN_IF_ERROR(session.ConfirmInFleet());
  event.mutable_frame()->set_playing(session.CurrentPlayback().value_or(before).playing);
  backend.metrics.frames_sent.Increment();
  return event;
}

absl::Status Watch(const Backend& backend, Session& session, const v1::Output& output,
                   double max_frames_per_second, const Caller& caller,
                   const Send<v1::WatchEvent>& send) {
  const auto view = session.Frames().Join(output);  // Keeps its frame between events.
  for (std::optional<store::Version> seen;;) {
    const Clock::time_point start = Clock::now();
    ASSIGN_OR_RETURN(const v1::WatchEvent event, NextEvent(backend, session, output, seen, caller));
    RETURN_IF_ERROR(send(event));
    if (!event.has_frame()) continue;
    const store::Version now = VersionOf(event.frame());
    if (seen) {
      const auto edits = static_cast<int64_t>(now.revision - seen->revision);
      backend.metrics.frames_skipped.Increment(
          static_cast<double>(now.step - seen->step + edits - 1));
    }
    seen = now;
    SleepFor(absl::Seconds(1 / max_frames_per_second - SecondsSince(start)), caller.stop);
  }
}

}  // namespace gasworks
