#pragma once

#include <map>
#include <string>

#include "absl/strings/string_view.h"

namespace gasworks {

// The files of the folder "templates", by their paths in it.
std::map<std::string, std::string> EmbeddedTemplates();

namespace packaging {

using Fields = std::map<std::string, std::string>;

// A part of Mustache, with no escaping. {{key}} is a field's value, which is not read again.
// {{#key}}...{{/key}} is kept if the field has a value, and {{^key}}...{{/key}} if it has none.
// A line that holds only such a tag is dropped.
std::string Filled(absl::string_view text, const Fields& fields);

// The embedded template `path`.in, filled.
std::string FromTemplate(const std::string& path, const Fields& fields);

}  // namespace packaging
}  // namespace gasworks
