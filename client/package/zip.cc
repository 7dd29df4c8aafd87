#include <zip.h>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "client/package/package.h"

namespace gasworks {
namespace {

bool AddToZip(zip_t* archive, const std::string& path, const std::string& bytes) {
  constexpr time_t kFixedTime = 946'728'000;  // In 2000, so that equal packages are equal files.
  constexpr zip_uint32_t kPlainFile = 0100644U << 16;
  constexpr zip_uint32_t kQuickest = 1;
  zip_source_t* source = zip_source_buffer(archive, bytes.data(), bytes.size(), 0);
  const zip_int64_t index = zip_file_add(archive, path.c_str(), source, 0);
  if (index < 0) {
    zip_source_free(source);
    return false;
  }
  const bool compressed = path.ends_with(".png") || path.ends_with(".glb");
  return zip_set_file_compression(archive, index, compressed ? ZIP_CM_STORE : ZIP_CM_DEFLATE,
                                  kQuickest) == 0 &&
         zip_file_set_mtime(archive, index, kFixedTime, 0) == 0 &&
         zip_file_set_external_attributes(archive, index, 0, ZIP_OPSYS_UNIX, kPlainFile) == 0;
}

}  // namespace

absl::StatusOr<std::string> ZipOf(const Package& package) {
  const auto failure = [](const char* cause) {
    return absl::InternalError(absl::StrCat("cannot make the .zip: ", cause));
  };
  zip_source_t* memory = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  const absl::Cleanup free = [&] { zip_source_free(memory); };
  zip_t* archive = zip_open_from_source(memory, ZIP_TRUNCATE, nullptr);
  if (archive == nullptr) return failure("no memory");
  zip_source_keep(memory);  // The archive frees it too.
  bool added = true;
  for (const auto& [path, bytes] : package.files)
    added = added && AddToZip(archive, absl::StrCat(package.slug, "/", path), bytes);
  if (!added || zip_close(archive) != 0) {
    const absl::Cleanup discard = [&] { zip_discard(archive); };
    return failure(zip_strerror(archive));
  }
  zip_stat_t written;
  if (zip_source_stat(memory, &written) != 0 || zip_source_open(memory) != 0)
    return failure("it cannot be read back");
  std::string bytes(written.size, '\0');
  if (zip_source_read(memory, bytes.data(), bytes.size()) < 0)
    return failure("it cannot be read back");
  return bytes;
}

}  // namespace gasworks
