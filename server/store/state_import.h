#pragma once

#include <memory>
#include <stop_token>
#include <string>

#include "server/store/scratch_folder.h"
#include "server/store/store.h"

namespace gasworks::store {

struct ImportCounts {
  int64_t sessions = 0;
  int64_t gallery_items = 0;
  int64_t skipped = 0;
};

// A state directory of this or any earlier release, as it arrives in TMPDIR. Whatever is wrong with
// it is INVALID_ARGUMENT. Not thread-safe.
class StateImport {
 public:
  static absl::StatusOr<StateImport> Begin();

  // `path` is within the directory. A file's parts come one after another.
  absl::Status Append(const std::string& path, absl::string_view bytes);
  // Adds each record that `store` lacks, with as long left to live as it had. Those without an
  // owner get `owner`.
  absl::StatusOr<ImportCounts> Finish(Store& store, const std::string& owner, absl::Time now,
                                      const std::stop_token& stop);

 private:
  explicit StateImport(std::unique_ptr<ScratchFolder> folder) : folder_(std::move(folder)) {}

  absl::Status EndFile();

  std::unique_ptr<ScratchFolder> folder_;
  std::string path_;  // Of the file that is arriving.
  std::unique_ptr<File> file_;
};

}  // namespace gasworks::store
