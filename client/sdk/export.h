#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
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
  v1::Recipe recipe;  // With every value filled in.
  v1::Output output;  // With every value filled in.
  uint64_t revision = 0;
  std::vector<ExportedFile> files;
  v1::Renderer renderer;  // Empty from a server older than 0.2.0.
  // How to light the maps. Older servers send none.
  std::optional<v1::Lighting> lighting;
};

// `pattern` with {map}, {face}, {frame}, {seed} and a tile's {level}, {x} and {y} filled in. A
// folder that is named by one of them is created.
std::string PathFor(const std::string& pattern, const v1::ExportEvent::FileHeader& file,
                    uint64_t seed);

// Puts a stream of events back together. Each file appears once it has matched its checksum.
class ExportReceiver {
 public:
  // With an empty pattern, files stay in memory. A thumbnail always does.
  explicit ExportReceiver(std::string pattern,
                          std::function<absl::Status(ExportedFile&)> on_file = nullptr)
      : pattern_(std::move(pattern)), on_file_(std::move(on_file)) {}

  // A path that cannot be written, or that two files would share, is refused at the first event.
  absl::Status Take(const v1::ExportEvent& event);

  // Call when the stream has ended with OK.
  absl::StatusOr<Export> Finish();

 private:
  struct Incoming {
    ExportedFile file;
    std::unique_ptr<AtomicFile> on_disk;
    Sha256 checksum;
  };

  absl::Status Begin(const v1::ExportEvent::Started& started);
  absl::StatusOr<std::string> PathOf(const v1::ExportEvent::FileHeader& header) const;
  absl::Status Open(const v1::ExportEvent::FileHeader& header);
  absl::Status Append(const v1::ExportEvent::FileChunk& chunk);
  absl::Status Close(const v1::ExportEvent::FileTrailer& trailer);

  const std::string pattern_;
  const std::function<absl::Status(ExportedFile&)> on_file_;
  Export result_;
  size_t expected_ = 0;
  std::map<uint32_t, Incoming> incoming_;
};

}  // namespace gasworks
