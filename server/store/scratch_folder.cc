#include "server/store/scratch_folder.h"

#include <cerrno>
#include <cstdlib>

#include "server/store/file.h"

namespace gasworks::store {

absl::StatusOr<std::unique_ptr<ScratchFolder>> ScratchFolder::Create() {
  std::error_code error;
  std::string path = std::filesystem::temp_directory_path(error) / "gasworks-XXXXXX";
  if (error || mkdtemp(path.data()) == nullptr) return DiskError(error ? error.value() : errno);
  return std::unique_ptr<ScratchFolder>(new ScratchFolder(path));
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace gasworks::store
