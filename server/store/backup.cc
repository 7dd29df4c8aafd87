#include "server/store/backup.h"

#include <numeric>

#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "proto/support/status.h"
#include "server/store/checkpoint_folder.h"
#include "server/store/scratch_folder.h"

namespace gasworks::store {
namespace {

constexpr size_t kTarBlock = 512;

// A ustar header, with GNU's binary size, which has no limit of 8 GiB. `path` is under 100 bytes.
std::string TarHeader(const std::string& path, int64_t size) {
  constexpr size_t kMode = 100, kUser = 108, kGroup = 116, kSize = 124, kTime = 136;
  constexpr size_t kChecksum = 148, kType = 156, kMagic = 257, kVersion = 263;
  std::string header(kTarBlock, '\0');
  const auto put = [&](size_t at, const std::string& text) {
    header.replace(at, text.size(), text);
  };
  put(0, path);
  put(kMode, "0000600");
  put(kUser, "0000000");
  put(kGroup, "0000000");
  put(kSize, "\x80");
  for (size_t i = 1; i <= sizeof size; ++i, size >>= 8) header[kTime - i] = static_cast<char>(size);
  put(kTime, absl::StrFormat("%011o", absl::ToUnixSeconds(absl::Now())));
  put(kChecksum, "        ");
  put(kType, "0");
  put(kMagic, "ustar");
  put(kVersion, "00");
  const auto add = [](int sum, char byte) { return sum + static_cast<uint8_t>(byte); };
  put(kChecksum, absl::StrFormat("%06o", std::accumulate(header.begin(), header.end(), 0, add)));
  return header;
}

absl::Status WriteTarEntry(const std::string& path, File& file, const Sink& sink) {
  ASSIGN_OR_RETURN(const int64_t size, file.Size());
  RETURN_IF_ERROR(sink(TarHeader(path, size)));
  RETURN_IF_ERROR(CopyAll(std::bind_front(&File::Read, &file), sink));
  return sink(std::string((kTarBlock - size % kTarBlock) % kTarBlock, '\0'));
}

}  // namespace

absl::Status WriteBackup(Store& store, const std::stop_token& stop, const Sink& sink) {
  // Checkpoints first: one that is older than its record is of use, and a newer one is not.
  for (const char* kind : {kSessions, kGallery}) {
    RETURN_IF_ERROR(store.ForEach(kind, [&](const Record& record) {
      ASSIGN_OR_RETURN(const std::unique_ptr<File> file, store.OpenCheckpoint(record.name));
      if (!file) return absl::OkStatus();
      return WriteTarEntry(
          absl::StrCat(kCheckpointFolder, "/", CheckpointFolder::FileOf(record.name)), *file, sink);
    }));
  }
  ASSIGN_OR_RETURN(const auto scratch, ScratchFolder::Create());
  RETURN_IF_ERROR(store.CopyDatabase(scratch->Path() / kDatabaseFile, stop));
  ASSIGN_OR_RETURN(const auto database, File::Open(scratch->Path() / kDatabaseFile));
  RETURN_IF_ERROR(WriteTarEntry(kDatabaseFile, *database, sink));
  return sink(std::string(2 * kTarBlock, '\0'));
}

}  // namespace gasworks::store
