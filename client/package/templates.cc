#include "client/package/templates.h"

#include "absl/strings/strip.h"

namespace gasworks::packaging {

std::string Filled(absl::string_view text, const Fields& fields) {
  std::string filled;
  int hidden = 0;  // How many of the open sections are left out.
  bool line_start = true;
  for (size_t start = 0; (start = text.find("{{")) != absl::string_view::npos;) {
    if (hidden == 0) filled.append(text.data(), start);
    if (start > 0) line_start = text[start - 1] == '\n';
    const size_t end = text.find("}}", start);
    const std::string tag(text.substr(start + 2, end - start - 2));
    text.remove_prefix(end + 2);
    if (tag[0] != '#' && tag[0] != '^' && tag[0] != '/') {
      if (hidden == 0) filled += fields.at(tag);
      line_start = false;
      continue;
    }
    const auto field = fields.find(tag.substr(1));
    const bool has_value = field != fields.end() && !field->second.empty();
    if (tag[0] == '/') {
      hidden -= hidden > 0 ? 1 : 0;
    } else if (hidden > 0 || has_value != (tag[0] == '#')) {
      ++hidden;
    }
    line_start = line_start && absl::ConsumePrefix(&text, "\n");
  }
  return filled.append(text.data(), text.size());
}

std::string FromTemplate(const std::string& path, const Fields& fields) {
  static const Fields kTemplates = EmbeddedTemplates();
  return Filled(kTemplates.at(path + ".in"), fields);
}

}  // namespace gasworks::packaging
