#include "client/readers/winds/quantity.h"

#include <re2/re2.h>

#include <cmath>
#include <cstdlib>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "client/readers/winds/vocabulary.h"

namespace gasworks::winds {
namespace {

constexpr size_t kLongestQuantity = 100;  // In bytes.

// Without what spreadsheets and typists put around a number: '12, '12', =12 and ~12.
std::string Bare(const std::string& cell) {
  static const RE2 kWrapped(R"(^(?:'([^']*)'?$|[=~≈] ?))");
  std::string bare = absl::StrReplaceAll(
      PlainText(cell), {{"北緯", "N"}, {"北纬", "N"}, {"南緯", "S"}, {"南纬", "S"}, {"度", "°"}});
  RE2::Replace(&bare, kWrapped, "\\1");
  return bare;
}

// Digits with decimal and thousands marks, and an exponent that may be empty.
std::optional<Quantity> Magnitude(std::string digits, const std::string& exponent) {
  static const RE2 kAmbiguous(R"([1-9]\d{0,2}[.,]\d{3})");
  static const RE2 kGrouped(R"([1-9]\d{0,2}([.,' ])\d{3}(?:[.,' ]\d{3})*(?:[.,]\d+)?)");
  Quantity quantity;
  char group = 0;
  if (exponent.empty() && RE2::FullMatch(digits, kAmbiguous)) {
    quantity.ambiguous_mark = digits[digits.size() - 4];
  } else if (exponent.empty() && RE2::FullMatch(digits, kGrouped, &group)) {
    const size_t last = digits.rfind(group);
    if (digits.size() != last + 4 && absl::ascii_isdigit(digits[last + 4])) return std::nullopt;
    std::erase(digits, group);
    if (group == '.' || group == ',') quantity.decimal_mark = group == '.' ? ',' : '.';
  }
  if (const size_t mark = digits.find_first_of(".,"); mark != std::string::npos) {
    if (quantity.ambiguous_mark == 0) quantity.decimal_mark = digits[mark];
    digits[mark] = '.';
  }
  if (!exponent.empty()) digits += "e" + exponent;
  if (!absl::SimpleAtod(digits, &quantity.value) || !std::isfinite(quantity.value))
    return std::nullopt;
  return quantity;
}

// Reads what follows the digits. Returns false if that is not part of a quantity.
bool ReadSuffix(std::string suffix, Quantity& quantity) {
  static const RE2 kMinutes(R"(^ ?[°º] ?(\d+(?:\.\d+)?) ?'(?: ?(\d+(?:\.\d+)?) ?(?:"|'')?)?)");
  static const RE2 kUncertaintyOrFootnote(
      R"( *(?:±|\+/?-|\\pm) *\d[\d.,]*| *\(±?\d[\d.,]*\)|[_^] ?[-+][\d.]+|[*†‡]+$)");
  static const RE2 kUnitThenWord(R"((?:(.*[°º˚ ]|deg))?(.+))");
  std::string minutes;
  std::string seconds;
  if (RE2::PartialMatch(suffix, kMinutes, &minutes, &seconds)) {
    quantity.value +=
        std::strtod(minutes.c_str(), nullptr) / 60 + std::strtod(seconds.c_str(), nullptr) / 3600;
    RE2::Replace(&suffix, kMinutes, "°");
  }
  RE2::GlobalReplace(&suffix, kUncertaintyOrFootnote, "");
  const bool attached = !suffix.starts_with(' ');
  absl::StripAsciiWhitespace(&suffix);
  if (suffix.starts_with('(') && suffix.ends_with(')'))
    suffix = suffix.substr(1, suffix.size() - 2);
  quantity.unit = suffix;
  if (suffix.empty() || IsUnit(suffix)) return true;
  std::string word;
  if (!RE2::FullMatch(suffix, kUnitThenWord, &quantity.unit, &word)) return false;
  absl::StripAsciiWhitespace(&quantity.unit);
  quantity.compass = CompassPoint(word);
  if (quantity.compass == 'O' && attached) return false;  // A mistyped zero.
  return quantity.compass != 0 && (quantity.unit.empty() || IsUnit(quantity.unit));
}

}  // namespace

std::optional<Quantity> QuantityIn(const std::string& cell) {
  // Accountants write a negative number as "(5)" or "5-", and Fortran an exponent with 'D'.
  static const RE2 kParts(
      R"((?:([NSEW]) ?)?([-+(]?) ?(\d(?:[\d.,']*\d|)(?: \d{3})*(?:[.,]\d+|\.)?|[.,]\d+))"
      R"((?:[eEdD]([-+]?\d+))?(.*))");
  std::string compass;
  std::string sign;
  std::string digits;
  std::string exponent;
  std::string suffix;
  if (cell.size() > kLongestQuantity ||
      !RE2::FullMatch(Bare(cell), kParts, &compass, &sign, &digits, &exponent, &suffix))
    return std::nullopt;
  if (sign == "(" ? suffix == ")" : sign.empty() && suffix == "-") {
    sign = "-";
    suffix.clear();
  }
  std::optional<Quantity> quantity = Magnitude(digits, exponent);
  if (!quantity || sign == "(" || (!suffix.empty() && !ReadSuffix(suffix, *quantity)))
    return std::nullopt;
  if (sign == "-") quantity->value = -quantity->value;
  if (!compass.empty()) quantity->compass = compass[0];
  return quantity;
}

bool IsGap(const std::string& cell) {
  static const RE2 kGap(
      R"((?i)[-–—.?*…]*|-?nan|n[./]?[ad]\.?|null|none|nil|missing|\\?[nc]dots|\\nodata|#[a-z/0]+[!?]?)");
  return RE2::FullMatch(cell, kGap);
}

}  // namespace gasworks::winds
