#include "server/self_test/session_check.h"

#include <memory>
#include <utility>

#include "proto/support/status.h"
#include "server/render/render.h"
#include "server/session/saved_session.h"
#include "server/session/session_export.h"
#include "server/session/sessions.h"

namespace gasworks::self_test {
namespace {

// Before the interruption and again after it. The fluid advances once in twelve steps.
constexpr uint64_t kSteps = 14;

Sessions::Found SavedAndRestored(Sessions& sessions, store::Store& store, Session& session) {
  ASSIGN_OR_RETURN(const store::History history, HistoryOf(store, session, {}));
  ASSIGN_OR_RETURN(const std::string file,
                   BytesOf([&](const auto& send) { return SendSavedSession(history, send); }));
  size_t done = 0;
  const store::Source source = [&](size_t size) {
    std::string bytes = file.substr(done, size);
    done += bytes.size();
    return bytes;
  };
  return sessions.Restore(source, "", {});
}

}  // namespace

absl::StatusOr<std::string> BytesOf(
    const std::function<absl::Status(const Send<v1::ExportEvent>&)>& draw) {
  std::string bytes;
  RETURN_IF_ERROR(draw([&](const v1::ExportEvent& event) {
    bytes += event.chunk().data();
    return absl::OkStatus();
  }));
  return bytes;
}

absl::Status CheckSessions(
    const Backend& backend, const Reference& reference,
    const std::function<void(const std::string& way, const absl::Status&)>& report) {
  v1::Recipe later = reference.recipe;
  later.set_steps(2 * kSteps);
  ASSIGN_OR_RETURN(const std::string wanted, BytesOf([&](const auto& send) {
                     return Render(backend, later, reference.output, 0, {}, send);
                   }));
  ASSIGN_OR_RETURN(const auto store, store::Store::Open({}, backend.metrics));
  RecordCreator creator(backend, *store, "self-test");
  ASSIGN_OR_RETURN(const auto sessions, Sessions::Open(backend, *store, creator));
  ASSIGN_OR_RETURN(const auto original, sessions->Create(reference.recipe, "", {}));
  RETURN_IF_ERROR(original->Step(kSteps, "", {}));
  // Without a checkpoint, each way would replay the journal and prove nothing.
  if (!original->Evict() || backend.metrics.checkpoints_written.Value() == 0)
    return absl::InternalError("no checkpoint could be written");

  const auto carry_on = [&](const Sessions::Found& session) {
    RETURN_IF_ERROR(session.status());
    const double damaged = backend.metrics.checkpoints_damaged.Value();
    RETURN_IF_ERROR((*session)->Step(kSteps, "", {}));
    if (backend.metrics.checkpoints_damaged.Value() > damaged)
      return absl::InternalError("the checkpoint was damaged");
    ASSIGN_OR_RETURN(const std::string drawn, BytesOf([&](const auto& send) {
                       return ExportSession(backend, *store, **session, reference.output, {}, send);
                     }));
    return drawn == wanted ? absl::OkStatus()
                           : absl::InternalError("differs from an uninterrupted render");
  };
  report("fork", carry_on(sessions->Fork(*original, "", {})));
  report("restore", carry_on(SavedAndRestored(*sessions, *store, *original)));
  report("checkpoint", carry_on(original));
  return absl::OkStatus();
}

}  // namespace gasworks::self_test
