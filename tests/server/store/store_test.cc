#include "server/store/store.h"

#include <sqlite3.h>

#include <fstream>
#include <random>

#include "absl/strings/str_cat.h"
#include "server/store/compressed_blocks.h"
#include "tests/support/temporary_folder.h"
#include "tests/support/testing.h"

namespace gasworks::store {
namespace {

using ::testing::HasSubstr;

// Random bytes stand in for a picture, as they do not compress.
v1::Recipe RecipeWithPicture(uint64_t seed, size_t picture_bytes = 0) {
  v1::Recipe recipe;
  recipe.set_seed(seed);
  std::mt19937 random(picture_bytes);
  std::string& picture = *recipe.mutable_colors_from()->mutable_data();
  while (picture.size() < picture_bytes) picture += static_cast<char>(random());
  return recipe;
}

class StoreTest : public ::testing::Test {
 protected:
  void Open(const Store::Options& options = {}) {
    store_.reset();
    store_ = Must(Store::Open(options, metrics_));
  }

  absl::Status Insert(const Record& record, const v1::Recipe& recipe = RecipeWithPicture(1)) {
    const std::string bytes = recipe.SerializeAsString();
    return store_->Insert(record, {Compress(bytes)}, bytes);
  }

  void WriteCheckpoint(const std::string& name, const std::string& bytes) {
    const auto file = Must(store_->Checkpoints().CreateTemporary());
    Must(file->Append(bytes));
    Must(store_->Checkpoints().Commit(*file, name));
  }

  // Counted the slow way, from the records themselves.
  Usage CountedUsage(const std::string& owner) {
    Usage usage{.sessions = std::ssize(Must(store_->List(kSessions, owner, 0, 1000)))};
    for (const char* kind : {kSessions, kGallery}) {
      for (const Record& record : Must(store_->List(kind, owner, 0, 1000))) {
        usage.disk_bytes +=
            record.state_bytes + std::ssize(record.thumbnail) +
            static_cast<int64_t>(Must(store_->RecipeOf(record.name)).ByteSizeLong());
        const History history = Must(store_->HistoryOf(record.name));
        for (const std::string& entry : history.journal) usage.disk_bytes += StoredBytes(entry);
      }
    }
    return usage;
  }

  const TemporaryFolder folder_;
  Metrics metrics_;
  std::unique_ptr<Store> store_;
};

TEST_F(StoreTest, EveryFieldOfARecordSurvivesReopening) {
  const Record record{.name = "sessions/a",
                      .owner = "ann'; --",
                      .request_id = "id",
                      .request_digest = "request",
                      .file_digest = "file",
                      .created = absl::FromUnixMillis(1234),
                      .used = absl::FromUnixMillis(5678),
                      .version = {1'000'000'000'000, 1},
                      .steps_per_second = 0.25,
                      .preset = "jupiter@1",
                      .seed = UINT64_MAX,
                      .state_bytes = 99,
                      .title = "Ünï",
                      .thumbnail = std::string("\0\xFF", 2)};
  const auto fields = [](const Record& r) {
    return std::tie(r.name, r.owner, r.request_id, r.request_digest, r.file_digest, r.created,
                    r.used, r.version, r.steps_per_second, r.preset, r.seed, r.state_bytes, r.title,
                    r.thumbnail);
  };
  Open({folder_.Path()});
  Must(Insert(record));
  Open({folder_.Path()});
  EXPECT_TRUE(fields(Must(store_->Get(record.name))) == fields(record));
  EXPECT_TRUE(Must(store_->FindByRequestId(record.owner, "id")).has_value());
  EXPECT_FALSE(Must(store_->FindByRequestId("bob", "id")).has_value());
}

TEST_F(StoreTest, JournalGivesEveryRevisionAndHoldsAPictureOnce) {
  constexpr size_t kPicture = 100'000;
  Open();
  Must(Insert({.name = "sessions/a"}, RecipeWithPicture(0, kPicture)));
  for (uint64_t seed = 1; seed < 10; ++seed)
    Must(store_->AddRevision("sessions/a", RecipeWithPicture(seed, kPicture)));
  const History history = Must(store_->HistoryOf("sessions/a"));
  JournalReader reader;
  size_t bytes = 0;
  uint64_t seed = 0;
  for (const std::string& entry : history.journal) {
    Must(reader.Next(entry));
    EXPECT_TRUE(reader.Bytes() == RecipeWithPicture(seed++, kPicture).SerializeAsString());
    bytes += entry.size();
  }
  EXPECT_EQ(seed, 10);
  EXPECT_LT(bytes, 1.1 * kPicture);
}

TEST_F(StoreTest, UsageIsTheSumOfTheRecordsAfterAnyChangesAndRefusals) {
  Open({.limit_bytes = 30'000, .owner_limit_bytes = 20'000});
  std::mt19937 random(1);
  const auto any_name = [&] {
    return absl::StrCat(random() % 3 == 0 ? kGallery : kSessions, random() % 6);
  };
  int refusals = 0;
  for (int round = 0; round < 300; ++round) {
    const Record record{.name = any_name(),
                        .owner = random() % 2 == 0 ? "ann" : "bob",
                        .state_bytes = static_cast<int64_t>(random() % 2000),
                        .thumbnail = std::string(random() % 100, '\0')};
    const v1::Recipe recipe = RecipeWithPicture(round, random() % 2000);
    const bool heads = random() % 2 == 0;
    const absl::Status status =
        store_->Get(record.name).ok()
            ? (heads ? store_->AddRevision(record.name, recipe) : store_->Remove(record.name))
            : (heads ? Insert(record, recipe) : store_->InsertCopy(record, any_name()));
    refusals += absl::IsResourceExhausted(status);
    int64_t total = 0;
    for (const char* owner : {"ann", "bob"}) {
      const Usage counted = CountedUsage(owner);
      ASSERT_EQ(Must(store_->UsageOf(owner)).sessions, counted.sessions);
      ASSERT_EQ(Must(store_->UsageOf(owner)).disk_bytes, counted.disk_bytes);
      ASSERT_LE(counted.disk_bytes, 20'000);
      total += counted.disk_bytes;
    }
    ASSERT_EQ(metrics_.disk_reserved_bytes.Value(), total);
    ASSERT_LE(total, 30'000);
  }
  EXPECT_GT(refusals, 0);
}

int64_t sqlite_instructions = 0;

int CountInstructions(sqlite3* connection, char** /*error*/, const void* /*api*/) {
  const auto count = [](void*) { return ++sqlite_instructions, 0; };
  sqlite3_progress_handler(connection, 1, count, nullptr);
  return SQLITE_OK;
}

TEST_F(StoreTest, NoCallsWorkGrowsWithOtherClientsRecords) {
  sqlite3_auto_extension(reinterpret_cast<void (*)()>(CountInstructions));
  Open();
  sqlite3_reset_auto_extension();
  const auto instructions = [&] {
    const int64_t before = sqlite_instructions;
    Must(Insert({.name = "sessions/a", .owner = "ann"}));
    Must(store_->AddRevision("sessions/a", RecipeWithPicture(2)));
    Must(store_->SetStep("sessions/a", 5, {"id", 5, 0}, Survives::kProcessCrash));
    Must(store_->InsertCopy({.name = "gallery/a", .owner = "ann"}, "sessions/a"));
    Must(store_->FindByRequestId("ann", "id"));
    Must(store_->List(kSessions, "ann", 0, 10));
    Must(store_->UsageOf(std::nullopt));
    Must(store_->Remove("gallery/a"));
    Must(store_->Remove("sessions/a"));
    return sqlite_instructions - before;
  };
  const int64_t alone = instructions();
  for (int i = 0; i < 1000; ++i) Must(Insert({.name = absl::StrCat(kSessions, i), .owner = "bob"}));
  EXPECT_GT(alone, 0);
  EXPECT_LT(instructions(), alone + 1000);
}

TEST_F(StoreTest, CopyKeepsItsCheckpointWhenTheOriginalsIsReplacedOrRemoved) {
  Open();
  Must(Insert({.name = "sessions/a", .version = {7, 1}}));
  WriteCheckpoint("sessions/a", "old");
  Must(store_->InsertCopy({.name = "gallery/b"}, "sessions/a"));
  WriteCheckpoint("sessions/a", "new");
  Must(store_->Remove("sessions/a"));
  const History copy = Must(store_->HistoryOf("gallery/b"));
  EXPECT_EQ(copy.step, 7);
  EXPECT_EQ(Must(copy.checkpoint->Read(100)), "old");
  EXPECT_EQ(Must(store_->Checkpoints().Open("sessions/a")), nullptr);
}

TEST_F(StoreTest, RemembersTheLatestStepRequestsOfALiveSessionOnly) {
  Open();
  Must(Insert({.name = "sessions/a"}));
  const auto step = [&](int number) {
    return store_->SetStep("sessions/a", number, {absl::StrCat(number), 9, 4},
                           Survives::kProcessCrash);
  };
  for (int number = 0; number <= 1024; ++number) Must(step(number));
  EXPECT_FALSE(Must(store_->FindStepRequest("sessions/a", "0")).has_value());
  EXPECT_EQ(Must(store_->FindStepRequest("sessions/a", "1")).value_or(StepRequest()).left, 4);
  Must(store_->Remove("sessions/a"));
  EXPECT_TRUE(absl::IsNotFound(step(0)));
  EXPECT_EQ(metrics_.storage_errors.Value(), 0);
}

TEST_F(StoreTest, ExpiryIsRememberedForAYearAndToldOnlyToTheOwner) {
  Open();
  const absl::Time then = absl::FromUnixSeconds(1'800'000'000);
  for (const char* name : {"sessions/a", "sessions/b"})
    Must(Insert({.name = name, .owner = "ann"}));
  Must(store_->Remove("sessions/a", then));
  EXPECT_EQ(Must(store_->ExpiryOf("sessions/a", "ann")), then);
  EXPECT_EQ(Must(store_->ExpiryOf("sessions/a", "bob")), std::nullopt);
  Must(store_->Remove("sessions/b", then + absl::Hours(24 * 366)));
  EXPECT_EQ(Must(store_->ExpiryOf("sessions/a", "ann")), std::nullopt);
}

TEST_F(StoreTest, OpeningLocksTheFolderAndRemovesOnlyWhatACrashLeft) {
  Open({folder_.Path()});
  EXPECT_THAT(ErrorOf(Store::Open({folder_.Path()}, metrics_)), HasSubstr("another server"));
  Must(Insert({.name = "sessions/kept"}));
  for (const char* name : {"sessions/kept", "sessions/orphan"}) WriteCheckpoint(name, "x");
  const std::filesystem::path checkpoints = folder_.Path() / kCheckpointFolder;
  for (const char* file : {"half.gasworks-draft", "notes.txt"})
    std::ofstream(checkpoints / file) << 1;
  Open({folder_.Path()});
  std::vector<std::string> left;
  for (const auto& entry : std::filesystem::directory_iterator(checkpoints))
    left.push_back(entry.path().filename());
  EXPECT_THAT(left, ::testing::UnorderedElementsAre("kept.gasworks-checkpoint", "notes.txt"));
}

TEST(CompressedBlocks, NoTruncationOrFlippedBitGivesOtherBytes) {
  const std::string text = "A planet does not change under its owner.";
  std::string file;
  Must(WriteBlock(text, [&](absl::string_view bytes) {
    absl::StrAppend(&file, bytes);
    return absl::OkStatus();
  }));
  const auto read = [](std::string bytes, size_t largest = 100) {
    return ReadBlock(largest, [&](size_t size) {
      std::string part = bytes.substr(0, size);
      bytes.erase(0, size);
      return part;
    });
  };
  EXPECT_EQ(Must(read(file)), text);
  EXPECT_TRUE(absl::IsDataLoss(read(file, text.size() - 1).status()));
  for (size_t bit = 0; bit < 8 * file.size(); ++bit) {
    EXPECT_TRUE(absl::IsDataLoss(read(file.substr(0, bit / 8)).status()));
    std::string flipped = file;
    flipped[bit / 8] ^= static_cast<char>(1 << bit % 8);
    const absl::StatusOr<std::string> result = read(flipped);
    EXPECT_TRUE(result.ok() ? *result == text : absl::IsDataLoss(result.status())) << bit;
  }
}

}  // namespace
}  // namespace gasworks::store
