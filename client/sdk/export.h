#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "client/sdk/atomic_file.h"
#include "gasworks/v1/service.pb.h"
#include "proto/support/checksum.h"

namespace gasworks {

struct ExportedFile {
  v1::ExportEvent::FileHeader header;
  uint64_t size_bytes = 0;
  std::string sha256;
  std::string path;  // Where it was written, or empty if it is in `data`.
  std::string data;
};

// What a render or an export gave.
struct Export {
  v1::Recipe recipe;  // Resolved.
  uint64_t revision = 0;
  std::vector<ExportedFile> files;
};

// Puts a stream of events back together, checking every file against its trailer.
class ExportReceiver {
 public:
  // Files go to `path`, with "{map}" in it replaced, or stay in memory if it is empty.
  explicit ExportReceiver(std::string path) : path_(std::move(path)) {}

  // Finds an unwritable path before the server has done any work.
  absl::Status CheckPath() const;

  absl::Status Take(const v1::ExportEvent& event);

  // Call when the stream has ended well. Only now do the files appear.
  absl::StatusOr<Export> Finish();

 private:
  struct Incoming {
    ExportedFile file;
    std::unique_ptr<AtomicFile> on_disk;
    Sha256 checksum;
  };

  std::string PathFor(const std::string& map) const;
  absl::Status Open(const v1::ExportEvent::FileHeader& header);
  absl::StatusOr<Incoming*> Find(uint32_t number);

  const std::string path_;
  Export result_;
  std::map<uint32_t, Incoming> incoming_;
};

}  // namespace gasworks
