#include "tests/fuzz/parsers.h"

#include <filesystem>

#include "proto/support/text_file.h"
#include "tests/support/testing.h"

namespace gasworks {
namespace {

// The corpus holds the fuzzer's starting points, and all that it has ever caught out.
TEST(Parsers, TakeTheGoodSamplesOfTheCorpusAndRefuseTheBad) {
  for (const auto& [name, parse] : AllParsers()) {
    for (const std::filesystem::path& path :
         std::filesystem::directory_iterator(TESTS_FOLDER "/fuzz/corpus/" + name)) {
      const absl::Status status = parse(Must(ReadFile(path)));
      EXPECT_EQ(status.ok(), !path.filename().string().starts_with("bad")) << path << status;
    }
  }
}

}  // namespace
}  // namespace gasworks
