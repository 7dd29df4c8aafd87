#pragma once

#include <memory>
#include <string>

#include "absl/strings/string_view.h"

struct evp_md_ctx_st;

namespace gasworks {

// SHA-256 of a stream, as ExportEvent.FileTrailer carries it.
class Sha256 {
 public:
  Sha256();
  void Add(absl::string_view data);
  // Call once, after the last Add.
  std::string Hex();

 private:
  std::unique_ptr<evp_md_ctx_st, void (*)(evp_md_ctx_st*)> context_;
};

// SHA-256 of a string, in lower-case hexadecimal.
std::string Sha256Hex(absl::string_view data);

}  // namespace gasworks
