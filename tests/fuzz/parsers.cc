#include "tests/fuzz/parsers.h"

#include <cstdlib>

#include "absl/strings/str_split.h"
#include "client/readers/gaia_sky.h"
#include "client/readers/recipe_draft.h"
#include "client/readers/wind_table.h"
#include "proto/reflection/json.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "proto/support/text_file.h"
#include "server/planet/gas_giant/source_cube.h"
#include "server/planet/resolve.h"
#include "server/rpc/tokens.h"
#include "server/session/checkpoint.h"
#include "server/session/saved_session.h"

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
  ASSIGN_OR_RETURN(const std::vector<WindSample> samples, ReadWindTable("winds", bytes));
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
  Require(LoadSourceCube(resolved.gas_giant().clouds(), /*max_side=*/8).ok());
  return absl::OkStatus();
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
      {"session", WithOneLineErrors<SessionFile>},
      {"session-blocks", WithOneLineErrors<SessionBlocks>},
      {"tokens", WithOneLineErrors<TokenFile>}};
  return kParsers;
}

}  // namespace gasworks
