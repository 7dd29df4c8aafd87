#include "server/store/database_url.h"

#include <libpq-fe.h>

#include <memory>

#include "proto/support/status.h"

namespace gasworks::store {

absl::Status CheckDatabaseUrl(const std::string& url) {
  absl::Status malformed = Invalid(
      "--database must be like postgresql://USER:PASSWORD@HOST:PORT/NAME, with any @, /, ? or % in "
      "the password written as %40, %2F, %3F or %25");
  if (!url.starts_with("postgresql://") && !url.starts_with("postgres://")) return malformed;
  const std::unique_ptr<PQconninfoOption, void (*)(PQconninfoOption*)> options(
      PQconninfoParse(url.c_str(), nullptr), PQconninfoFree);
  if (!options) return malformed;
  for (const PQconninfoOption* option = options.get(); option->keyword != nullptr; ++option) {
    if (option->val == nullptr) continue;
    const std::string_view key = option->keyword;
    const std::string_view value = option->val;
    if (key == "port" && value.find_first_not_of("0123456789,") != std::string_view::npos)
      return malformed;
    if ((key == "host" || key == "dbname") && value.find('@') != std::string_view::npos)
      return malformed;
  }
  return absl::OkStatus();
}

}  // namespace gasworks::store
