#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "server/image/picture.h"

namespace gasworks::self_test {

// One picture of all that was compared, for a person to look over.
class Sheet {
 public:
  // Shown side by side under the label, with their difference. A failure's label is red.
  void Add(std::string label, bool failed, Picture drawn, Picture reference);

  absl::Status SavePng(const std::filesystem::path& path) const;

 private:
  struct Entry {
    std::string label;
    bool failed;
    Picture drawn;
    Picture reference;
  };

  std::vector<Entry> entries_;
};

}  // namespace gasworks::self_test
