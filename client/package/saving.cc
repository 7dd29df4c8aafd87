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

// A package that failed leaves empty folders, and if it was killed, AtomicFile's hidden files.
bool HoldsFiles(const fs::path& folder) {
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    const bool ours = entry->path().filename().string().starts_with(".gasworks-");
    if (!ours && (entry->is_symlink(error) || !entry->is_directory(error))) return true;
  }
  return error && error != std::errc::no_such_file_or_directory;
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
  if (HoldsFiles(path) && !fs::exists(path / kPackageManifest, error)) {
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
  // All are on the disk before any replaces a file of an earlier package.
  std::map<std::string, std::unique_ptr<AtomicFile>> files;
  const auto prepare = [&](const std::string& name, const std::string& bytes) {
    std::error_code error;
    fs::create_directories((path / name).parent_path(), error);
    if (error) return Unwritable(path / name, error);
    ASSIGN_OR_RETURN(files[name], AtomicFile::Create(path / name));
    RETURN_IF_ERROR(files[name]->Write(bytes));
    return files[name]->Prepare();
  };
  for (const auto& [name, bytes] : package.files) RETURN_IF_ERROR(prepare(name, bytes));
  // First, so that a folder that was cut short can be written again.
  RETURN_IF_ERROR(files.extract(kPackageManifest).mapped()->Commit());
  for (const auto& [name, file] : files) RETURN_IF_ERROR(file->Commit());
  return absl::OkStatus();
}

}  // namespace gasworks
