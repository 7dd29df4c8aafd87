#include "client/package/saving.h"

#include <unistd.h>

#include <cerrno>

#include "absl/strings/match.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks {
namespace {

namespace fs = std::filesystem;

bool IsZipPath(const fs::path& path) { return absl::EndsWithIgnoreCase(path.string(), ".zip"); }

absl::Status Unwritable(const fs::path& path, const std::error_code& error) {
  return Invalid("cannot write ", Quoted(path.string()), ": ", error.message());
}

}  // namespace

absl::Status CheckPackagePath(const fs::path& path) {
  if (IsZipPath(path)) return AtomicFile::Create(path).status();
  std::error_code error;
  fs::path nearest = fs::absolute(path, error);
  while (!fs::exists(nearest, error) && nearest.has_relative_path())
    nearest = nearest.parent_path();
  if (!fs::is_directory(nearest, error))
    return Unwritable(path, std::make_error_code(std::errc::not_a_directory));
  if (access(nearest.c_str(), W_OK) != 0) return Unwritable(path, {errno, std::generic_category()});
  if (fs::exists(path, error) && !fs::is_empty(path, error) &&
      !fs::exists(path / kPackageManifest, error)) {
    return Invalid(Quoted(path.string()), " holds other files; give a new or empty folder");
  }
  return absl::OkStatus();
}

absl::Status SavePackage(const Package& package, const fs::path& path) {
  RETURN_IF_ERROR(CheckPackagePath(path));
  if (IsZipPath(path)) {
    ASSIGN_OR_RETURN(const std::string zip, ZipOf(package));
    return WriteWhole(path, zip);
  }
  const auto write = [&](const std::string& name) {
    const fs::path file = path / name;
    std::error_code error;
    fs::create_directories(file.parent_path(), error);
    return error ? Unwritable(file, error) : WriteWhole(file, package.files.at(name));
  };
  // First, so that a folder that was cut short can be written again.
  RETURN_IF_ERROR(write(kPackageManifest));
  for (const auto& [name, bytes] : package.files) {
    if (name != kPackageManifest) RETURN_IF_ERROR(write(name));
  }
  return absl::OkStatus();
}

}  // namespace gasworks
