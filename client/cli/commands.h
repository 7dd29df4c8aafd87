#pragma once

#include "client/cli/arguments.h"

// One function for each command. Results go to stdout, and progress to stderr.

namespace gasworks::cli {

absl::Status Render(const Arguments& arguments, const Client& client);
absl::Status View(const Arguments& arguments, const Client& client);
absl::Status WritePackage(const Arguments& arguments, const Client& client);
absl::Status PrintRecipe(const Arguments& arguments, const Client& client);
absl::Status Fit(const Arguments& arguments, const Client& client);

absl::Status ListPresets(const Arguments& arguments, const Client& client);
absl::Status Describe(const Arguments& arguments, const Client& client);
absl::Status ShowCatalog(const Arguments& arguments, const Client& client);
absl::Status Info(const Arguments& arguments, const Client& client);
absl::Status Studio(const Arguments& arguments, const Client& client);

absl::Status CreateSession(const Arguments& arguments, const Client& client);
absl::Status ListSessions(const Arguments& arguments, const Client& client);
absl::Status ShowSession(const Arguments& arguments, const Client& client);
absl::Status SetSession(const Arguments& arguments, const Client& client);
absl::Status StepSession(const Arguments& arguments, const Client& client);
absl::Status PlaySession(const Arguments& arguments, const Client& client);
absl::Status PauseSession(const Arguments& arguments, const Client& client);
absl::Status WatchSession(const Arguments& arguments, const Client& client);
absl::Status ExportSession(const Arguments& arguments, const Client& client);
absl::Status ForkSession(const Arguments& arguments, const Client& client);
absl::Status SaveSession(const Arguments& arguments, const Client& client);
absl::Status RestoreSession(const Arguments& arguments, const Client& client);
absl::Status DeleteSession(const Arguments& arguments, const Client& client);

absl::Status ListGallery(const Arguments& arguments, const Client& client);
absl::Status SaveToGallery(const Arguments& arguments, const Client& client);
absl::Status OpenFromGallery(const Arguments& arguments, const Client& client);
absl::Status DeleteFromGallery(const Arguments& arguments, const Client& client);

absl::Status AdminSessions(const Arguments& arguments, const Client& client);
absl::Status AdminGallery(const Arguments& arguments, const Client& client);
absl::Status AdminUsage(const Arguments& arguments, const Client& client);
absl::Status AdminReplicas(const Arguments& arguments, const Client& client);
absl::Status AdminDelete(const Arguments& arguments, const Client& client);
absl::Status AdminDrain(const Arguments& arguments, const Client& client);
absl::Status AdminBackup(const Arguments& arguments, const Client& client);
absl::Status AdminImport(const Arguments& arguments, const Client& client);

}  // namespace gasworks::cli
