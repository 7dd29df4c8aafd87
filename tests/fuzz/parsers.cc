#include "tests/fuzz/parsers.h"

#include <zip.h>

#include <cstdlib>
#include <memory>

#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "client/readers/gaia_sky.h"
#include "client/readers/recipe_draft.h"
#include "client/readers/winds/wind_table.h"
#include "proto/reflection/json.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "proto/support/text_file.h"
#include "server/api/tokens.h"
#include "server/api/trace_context.h"
#include "server/planet/gas_giant/source_cube.h"
#include "server/planet/resolve.h"
#include "server/session/checkpoint.h"
#include "server/session/saved_session.h"
#include "server/store/database_url.h"
#include "server/store/state_import.h"

namespace gasworks {
namespace {

void Require(bool promise) {
  if (!promise) std::abort();
}

// Whatever resolves can be written out, read back, and resolves to itself.
absl::Status ResolveTwice(const v1::Recipe& request) {
  ASSIGN_OR_RETURN(const v1::Recipe resolved, Resolve(request));
  RecipeDraft again;
  Require(again.Read("again", ToJson(resolved)).ok());
  const absl::StatusOr<v1::Recipe> same = Resolve(again.Recipe());
  Require(same.ok() && ToJson(*same) == ToJson(resolved));
  return absl::OkStatus();
}

absl::Status RecipeFile(const std::string& bytes) {
  RecipeDraft draft;
  RETURN_IF_ERROR(draft.Read("planet.json", bytes));
  return ResolveTwice(draft.Recipe());
}

// The value of a --set on each line.
absl::Status Assignments(const std::string& bytes) {
  RecipeDraft draft;
  for (const absl::string_view line : absl::StrSplit(bytes, '\n', absl::SkipEmpty())) {
    const std::pair<std::string, std::string> sides = absl::StrSplit(line, absl::MaxSplits('=', 1));
    RETURN_IF_ERROR(draft.Set(sides.first, sides.second, Resolve));
  }
  return ResolveTwice(draft.Recipe());
}

absl::Status DescriptorFile(const std::string& bytes) {
  ASSIGN_OR_RETURN(const std::string text, DecodeText(bytes));
  if (!IsDescriptor(text)) return Invalid("not a descriptor");
  ASSIGN_OR_RETURN(const TranslatedBody body, TranslateDescriptor(text, ""));
  RecipeDraft draft;
  RETURN_IF_ERROR(draft.Read("body.json", body.recipe));
  return ResolveTwice(draft.Recipe());
}

absl::Status WindFile(const std::string& bytes) {
  ASSIGN_OR_RETURN(const WindTable table, ReadWindTable("winds", bytes));
  const std::vector<WindSample>& samples = table.samples;
  Require(std::ranges::is_sorted(samples, {}, &WindSample::latitude));
  for (const WindSample& sample : samples)
    Require(std::abs(sample.latitude) <= 90 && std::abs(sample.speed) <= 1000);
  return absl::OkStatus();
}

// As clouds, which is the use that looks hardest at it.
absl::Status PictureFile(const std::string& bytes) {
  v1::Recipe request;
  request.mutable_gas_giant()->mutable_clouds()->add_source()->set_data(bytes);
  ASSIGN_OR_RETURN(const v1::Recipe resolved, Resolve(request));
  Require(gas_giant::LoadSourceCube(resolved.gas_giant().clouds(), /*max_side=*/8).ok());
  return absl::OkStatus();
}

// Random bytes never get past a zip file's checksums, so this zips its parts, which end at
// "\n--\n". The first line of each is its path.
absl::Status WorkbookParts(const std::string& bytes) {
  const std::unique_ptr<zip_source_t, void (*)(zip_source_t*)> zipped(
      zip_source_buffer_create(nullptr, 0, 0, nullptr), zip_source_free);
  zip_source_keep(zipped.get());
  zip_t* archive = zip_open_from_source(zipped.get(), ZIP_TRUNCATE, nullptr);
  for (const absl::string_view part : absl::StrSplit(bytes, "\n--\n")) {
    const std::pair<std::string, absl::string_view> file =
        absl::StrSplit(part, absl::MaxSplits('\n', 1));
    zip_source_t* source = zip_source_buffer(archive, file.second.data(), file.second.size(), 0);
    if (zip_file_add(archive, file.first.c_str(), source, 0) < 0) zip_source_free(source);
  }
  if (zip_close(archive) != 0) zip_discard(archive);
  zip_stat_t stat;
  if (zip_source_stat(zipped.get(), &stat) != 0 || zip_source_open(zipped.get()) != 0)
    return Invalid("it cannot be zipped");
  std::string workbook(stat.size, '\0');
  zip_source_read(zipped.get(), workbook.data(), workbook.size());
  return WindFile(workbook);
}

absl::Status PaletteFile(const std::string& bytes) {
  v1::Recipe recipe;
  recipe.set_preset("warped");
  recipe.mutable_colors_from()->set_data(bytes);
  return ResolveTwice(recipe);
}

absl::Status SessionFile(const std::string& bytes) {
  size_t taken = 0;
  const store::Source source = [&](size_t size) -> absl::StatusOr<std::string> {
    std::string part = bytes.substr(taken, size);
    taken += part.size();
    return part;
  };
  RETURN_IF_ERROR(ReadSavedHistory(source, {}).status());
  return taken == bytes.size() ? absl::OkStatus() : ReadCheckpointHeader(source).status();
}

// Random bytes never get past a block's checksum, so this puts each of its parts, which end at
// "\n--\n", in a block of its own: the header, the journal, and the checkpoint's header.
absl::Status SessionBlocks(const std::string& bytes) {
  std::string file = "Gasworks session\n";
  for (const absl::string_view part : absl::StrSplit(bytes, "\n--\n")) {
    if (absl::StartsWith(part, "Gasworks")) {
      absl::StrAppend(&file, part, "\n");
      continue;
    }
    RETURN_IF_ERROR(store::WriteBlock(part, [&](absl::string_view block) {
      absl::StrAppend(&file, block);
      return absl::OkStatus();
    }));
  }
  return SessionFile(file);
}

absl::Status TokenFile(const std::string& bytes) {
  ASSIGN_OR_RETURN(const std::string text, DecodeText(bytes));
  return Tokens::Parse(text).status();
}

absl::Status Traceparent(const std::string& bytes) {
  const std::optional<TraceContext> trace = ParseTraceparent(bytes);
  if (!trace) return Invalid("it is ignored");
  const std::string ids = trace->trace_id + "-" + trace->parent_id;
  Require(ids.size() == 49 && absl::StrContains(bytes, ids) &&
          ids.find_first_not_of("0123456789abcdef-") == std::string::npos);
  return absl::OkStatus();
}

// No refusal may depend on the URL, which holds a password.
absl::Status DatabaseUrl(const std::string& bytes) {
  absl::Status status = store::CheckDatabaseUrl(std::string(absl::StripSuffix(bytes, "\n")));
  Require(status.ok() || status == store::CheckDatabaseUrl(""));
  return status;
}

// What `admin import` uploads. Its files end at "\n--\n", and the first line of each is its path.
absl::Status StateDirectory(const std::string& bytes) {
  ASSIGN_OR_RETURN(store::StateImport state, store::StateImport::Begin());
  for (const absl::string_view part : absl::StrSplit(bytes, "\n--\n")) {
    const std::pair<std::string, absl::string_view> file =
        absl::StrSplit(part, absl::MaxSplits('\n', 1));
    RETURN_IF_ERROR(state.Append(file.first, file.second));
  }
  Metrics metrics;
  ASSIGN_OR_RETURN(const auto target, store::Store::Open({}, metrics));
  return state.Finish(*target, "", absl::FromUnixSeconds(1'800'000'000), {}).status();
}

template <Parser Parse>
absl::Status WithOneLineErrors(const std::string& bytes) {
  absl::Status status = Parse(bytes);
  Require(status.ok() || absl::IsInvalidArgument(status) || absl::IsDataLoss(status));
  Require(IsUtf8(status.message()) && !absl::StrContains(status.message(), '\n'));
  return status;
}

}  // namespace

const std::map<std::string, Parser>& AllParsers() {
  static const std::map<std::string, Parser> kParsers = {
      {"recipe", WithOneLineErrors<RecipeFile>},
      {"assignments", WithOneLineErrors<Assignments>},
      {"descriptor", WithOneLineErrors<DescriptorFile>},
      {"winds", WithOneLineErrors<WindFile>},
      {"picture", WithOneLineErrors<PictureFile>},
      {"workbook-parts", WithOneLineErrors<WorkbookParts>},
      {"palette", WithOneLineErrors<PaletteFile>},
      {"session", WithOneLineErrors<SessionFile>},
      {"session-blocks", WithOneLineErrors<SessionBlocks>},
      {"state", WithOneLineErrors<StateDirectory>},
      {"database-url", WithOneLineErrors<DatabaseUrl>},
      {"traceparent", WithOneLineErrors<Traceparent>},
      {"tokens", WithOneLineErrors<TokenFile>}};
  return kParsers;
}

}  // namespace gasworks
