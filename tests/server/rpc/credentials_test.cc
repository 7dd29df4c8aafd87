#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "absl/strings/str_cat.h"
#include "server/api/reloader.h"
#include "server/api/tokens.h"
#include "tests/support/testing.h"

namespace gasworks {
namespace {

class TokenFile : public ::testing::Test {
 protected:
  static constexpr char kFirst[] = "the-first-secret-token";
  static constexpr char kSecond[] = "a-second-and-longer-secret-token";

  TokenFile() {
    std::filesystem::create_directory(folder_);
    Write(path_, absl::StrCat("ann ", kFirst));
    reloader_.emplace(
        "tokens", std::vector<std::string>{path_}, [this] { return tokens_.Reload(); }, metrics_);
    Must(tokens_.Reload());
  }
  ~TokenFile() override { std::filesystem::remove_all(folder_); }

  static void Write(const std::filesystem::path& path, const std::string& text) {
    std::ofstream(path) << text;
  }

  std::string NameOf(const char* token) const {
    return tokens_.Identify(absl::StrCat("Bearer ", token)).value_or("nobody");
  }

  const std::filesystem::path folder_ =
      std::filesystem::temp_directory_path() / absl::StrCat("gasworks-tokens-", getpid());
  const std::filesystem::path path_ = folder_ / "tokens";
  Metrics metrics_;
  Tokens tokens_{path_};
  std::optional<Reloader> reloader_;
};

TEST_F(TokenFile, ChangeIsLoadedOnceItHasSettled) {
  EXPECT_FALSE(reloader_->Poll(false));
  Write(path_, absl::StrCat("bob ", kSecond, "\n"));
  EXPECT_FALSE(reloader_->Poll(false));
  Write(path_, absl::StrCat("bob ", kSecond, "\nann ", kFirst));
  EXPECT_FALSE(reloader_->Poll(false));
  EXPECT_TRUE(reloader_->Poll(false));
  EXPECT_FALSE(reloader_->Poll(false));
  EXPECT_EQ(NameOf(kFirst), "ann");
  EXPECT_EQ(NameOf(kSecond), "bob");
}

TEST_F(TokenFile, SecretIsFollowedThroughTheLinksThatKubernetesSwaps) {
  std::filesystem::remove(path_);
  std::filesystem::create_symlink("..data/tokens", path_);
  for (const std::string name : {"bob", "eve"}) {
    std::filesystem::create_directory(folder_ / name);
    Write(folder_ / name / "tokens", name + " " + kSecond);
    std::filesystem::create_symlink(name, folder_ / "..new");
    std::filesystem::rename(folder_ / "..new", folder_ / "..data");
    reloader_->Poll(false);
    EXPECT_TRUE(reloader_->Poll(false));
    EXPECT_EQ(NameOf(kSecond), name);
  }
  EXPECT_FALSE(tokens_.HasName("bob"));
}

TEST_F(TokenFile, BadOrMissingFileKeepsTheOldTokens) {
  Write(path_, "ann short");
  EXPECT_FALSE(reloader_->Poll(true));
  std::filesystem::remove(path_);
  EXPECT_FALSE(reloader_->Poll(true));
  EXPECT_EQ(NameOf(kFirst), "ann");
}

}  // namespace
}  // namespace gasworks
