#include <future>
#include <iostream>

#include "absl/strings/str_format.h"
#include "client/cli/commands.h"
#include "client/cli/download.h"
#include "client/cli/json_output.h"
#include "client/cli/output_options.h"
#include "client/cli/progress_bar.h"
#include "client/cli/recipe_options.h"
#include "proto/support/status.h"

namespace gasworks::cli {
namespace {

std::string Summary(const v1::Session& session) {
  const std::string state = session.state() == v1::Session::PLAYING
                                ? absl::StrCat("playing at ", session.steps_per_second(), "/s")
                                : "paused";
  return absl::StrFormat("%s  %s  seed %d  step %d  revision %d  %s%s\n", SessionId(session.name()),
                         session.preset().empty() ? "no preset" : session.preset(), session.seed(),
                         session.step(), session.revision(), state,
                         session.notice().empty() ? "" : "  (" + session.notice() + ")");
}

// Only --json prints the recipe.
CallOptions ViewFor(const Arguments& arguments) {
  return {.view = arguments.json ? v1::RECIPE_VIEW_FULL : v1::RECIPE_VIEW_BASIC};
}

absl::Status Report(const Arguments& arguments, const absl::StatusOr<v1::Session>& session) {
  RETURN_IF_ERROR(session.status());
  if (arguments.json) {
    PrintJson(*session);
  } else {
    std::cout << Summary(*session);
  }
  return absl::OkStatus();
}

absl::Status ReportNew(const Arguments& arguments, const absl::StatusOr<v1::Session>& session) {
  RETURN_IF_ERROR(session.status());
  PrintId(*session, SessionId(session->name()), arguments.json);
  return absl::OkStatus();
}

absl::StatusOr<v1::Session> StepWithProgress(const Arguments& arguments, const Client& client) {
  const auto step = [&] {
    return client.StepSession(arguments.session, arguments.steps, "", ViewFor(arguments));
  };
  const auto get = [&] {
    return client.GetSession(arguments.session, {.view = v1::RECIPE_VIEW_BASIC});
  };
  if (!ProgressBar::Visible()) return step();
  ASSIGN_OR_RETURN(const v1::Session before, get());
  auto result = std::async(std::launch::async, step);
  ProgressBar bar;
  while (result.wait_for(std::chrono::milliseconds(200)) != std::future_status::ready) {
    if (const auto now = get(); now.ok()) {
      bar.Show("stepping", static_cast<double>(now->step() - before.step()) /
                               static_cast<double>(std::max<uint64_t>(arguments.steps, 1)));
    }
  }
  return result.get();
}

}  // namespace

absl::Status CreateSession(const Arguments& arguments, const Client& client) {
  ASSIGN_OR_RETURN(const RecipeDraft draft, DraftOf(arguments, client));
  ProgressBar bar;
  bar.Show("simulating...");
  const absl::StatusOr<v1::Session> session =
      client.CreateSession(draft.Recipe(), "", ViewFor(arguments));
  bar.Clear();
  RETURN_IF_ERROR(draft.Locate(session.status()));
  return ReportNew(arguments, session);
}

absl::Status ListSessions(const Arguments& arguments, const Client& client) {
  ASSIGN_OR_RETURN(const v1::ListSessionsResponse response, client.ListSessions());
  if (arguments.json) {
    PrintJson(response);
  } else {
    for (const v1::Session& session : response.sessions()) std::cout << Summary(session);
  }
  return absl::OkStatus();
}

absl::Status ShowSession(const Arguments& arguments, const Client& client) {
  return Report(arguments, client.GetSession(arguments.session, ViewFor(arguments)));
}

absl::Status SetSession(const Arguments& arguments, const Client& client) {
  // An edit to one entry sends the whole list back, which must not undo another artist's edit.
  std::string etag;
  const auto current = [&](const v1::Recipe&) -> absl::StatusOr<v1::Recipe> {
    ASSIGN_OR_RETURN(const v1::Session session, client.GetSession(arguments.session));
    if (etag.empty()) etag = session.etag();
    return session.recipe();
  };
  ASSIGN_OR_RETURN(const RecipeDraft draft, DraftOf(arguments, client, current));
  if (draft.Touched().empty())
    return Invalid("nothing to set; give PATH=VALUE, like gas_giant.jets.speed=80");
  return Report(arguments, client.UpdateSession(arguments.session, draft.Recipe(), draft.Touched(),
                                                etag, ViewFor(arguments)));
}

absl::Status StepSession(const Arguments& arguments, const Client& client) {
  return Report(arguments, StepWithProgress(arguments, client));
}

absl::Status PlaySession(const Arguments& arguments, const Client& client) {
  return Report(arguments,
                client.PlaySession(arguments.session, arguments.rate, ViewFor(arguments)));
}

absl::Status PauseSession(const Arguments& arguments, const Client& client) {
  return Report(arguments, client.PauseSession(arguments.session, ViewFor(arguments)));
}

absl::Status ExportSession(const Arguments& arguments, const Client& client) {
  ASSIGN_OR_RETURN(const v1::Output output, OutputOf(arguments, client));
  ASSIGN_OR_RETURN(
      const Export result,
      Download(arguments, "", {.client = client, .session = arguments.session}, output));
  if (output.loop() && result.revision > 1 && result.recipe.has_gas_giant()) {
    std::cerr << "gasworks: a loop is simulated from the start with the session's present values, "
                 "so its eddies differ from those in the edited session\n";
  }
  return absl::OkStatus();
}

absl::Status ForkSession(const Arguments& arguments, const Client& client) {
  return ReportNew(arguments, client.ForkSession(arguments.session, ViewFor(arguments)));
}

absl::Status SaveSession(const Arguments& arguments, const Client& client) {
  return Download(arguments, "",
                  [&](const CallOptions& options) {
                    return client.SaveSession(arguments.session, arguments.output_path, options);
                  })
      .status();
}

absl::Status RestoreSession(const Arguments& arguments, const Client& client) {
  return ReportNew(arguments, client.RestoreSession(arguments.session_file, ViewFor(arguments)));
}

absl::Status DeleteSession(const Arguments& arguments, const Client& client) {
  RETURN_IF_ERROR(client.DeleteSession(arguments.session));
  if (arguments.json) PrintJson(google::protobuf::Empty());
  return absl::OkStatus();
}

}  // namespace gasworks::cli
