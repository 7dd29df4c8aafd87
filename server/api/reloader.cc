#include "server/api/reloader.h"

#include <sys/stat.h>

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/telemetry/log.h"

namespace gasworks {
namespace {

std::string Fingerprint(const std::vector<std::string>& paths) {
  std::string fingerprint;
  for (const std::string& path : paths) {
    struct stat file {};
    // A pipe cannot be read a second time.
    if (stat(path.c_str(), &file) != 0 || !S_ISREG(file.st_mode)) continue;
    absl::StrAppend(&fingerprint, file.st_ino, " ", file.st_size, " ", file.st_ctim.tv_sec, ".",
                    file.st_ctim.tv_nsec, "\n");
  }
  return fingerprint;
}

}  // namespace

Reloader::Reloader(std::string what, std::vector<std::string> paths,
                   std::function<absl::Status()> reload, Metrics& metrics)
    : what_(std::move(what)),
      paths_(std::move(paths)),
      reload_(std::move(reload)),
      metrics_(metrics),
      loaded_(Fingerprint(paths_)),
      polled_(loaded_) {
  metrics_.RecordReload(what_, /*failed=*/false);
}

bool Reloader::Poll(bool force) {
  if (std::ranges::all_of(paths_, &std::string::empty)) return false;
  const std::string previous = std::exchange(polled_, Fingerprint(paths_));
  if (!force && (polled_ == loaded_ || polled_ != previous)) return false;
  loaded_ = polled_;
  const absl::Status status = reload_();
  metrics_.RecordReload(what_, !status.ok());
  if (status.ok()) {
    Log(Severity::kInfo, "reloaded the " + what_);
  } else {
    Log(Severity::kError, absl::StrCat("kept the old ", what_, ": ", status.message()));
  }
  return status.ok();
}

}  // namespace gasworks
