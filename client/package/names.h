#pragma once

#include <string>

#include "absl/status/status.h"
#include "gasworks/v1/recipe.pb.h"

// A planet's name is any line of text. These keep it text in each kind of file.

namespace gasworks::packaging {

absl::Status CheckName(const std::string& name);
// Like "saturn-7".
std::string UsualName(const v1::Recipe& recipe);

// Only the text's ASCII letters and digits, in lower case, with dashes between words.
std::string Slug(const std::string& text);
// Never empty, and with a hash if the name has letters that a slug lacks, so that planets differ.
std::string SlugOfName(const std::string& name);

// In quotes. Also a string of JavaScript, even within HTML, and of Godot's files.
std::string JsonString(const std::string& text);
std::string HtmlText(const std::string& text);
// These two formats have no escapes for some marks, which become their full-width forms.
std::string KspText(const std::string& text);
std::string CelestiaString(const std::string& text);

}  // namespace gasworks::packaging
