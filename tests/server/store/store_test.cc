#include "server/store/store.h"

#include <sqlite3.h>

#include <atomic>
#include <fstream>
#include <latch>
#include <random>
#include <thread>

#include "absl/strings/str_cat.h"
#include "server/store/compressed_blocks.h"
#include "tests/support/temporary_folder.h"
#include "tests/support/test_postgres.h"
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

enum class Engine { kSqlite, kPostgres };

class StoreTest : public ::testing::TestWithParam<Engine> {
 protected:
  StoreTest() {
    if (GetParam() == Engine::kPostgres) postgres_.emplace();
  }

  // Always on the same state. On PostgreSQL, any number may be open at once.
  std::unique_ptr<Store> OpenAnother(Store::Options options = {}) {
    if (postgres_) {
      options.url = postgres_->Url();
    } else {
      options.folder = folder_.Path();
    }
    return Must(Store::Open(options, metrics_));
  }

  void Open(const Store::Options& options = {}) {
    store_.reset();
    store_ = OpenAnother(options);
  }

  // Runs `work` on that many threads, with their numbers. On PostgreSQL, each is a replica.
  void Race(int threads, const Store::Options& options,
            const std::function<void(Store&, int)>& work) {
    if (!postgres_) Open(options);
    std::latch ready(threads);
    std::vector<std::jthread> racers;
    racers.reserve(threads);
    for (int number = 0; number < threads; ++number) {
      racers.emplace_back([&, number] {
        const std::unique_ptr<Store> own = postgres_ ? OpenAnother(options) : nullptr;
        ready.arrive_and_wait();
        work(own ? *own : *store_, number);
      });
    }
    racers.clear();
    Open(options);
  }

  absl::Status Insert(const Record& record, const v1::Recipe& recipe = RecipeWithPicture(1)) {
    const std::string bytes = recipe.SerializeAsString();
    return store_->Insert(record, {Compress(bytes)}, bytes);
  }

  absl::Status PutCheckpoint(const Hold& hold, const std::string& bytes) {
    const auto file = Must(store_->CreateCheckpoint());
    Must(file->Append(bytes));
    return store_->PutCheckpoint(hold, *file);
  }

  // Counted the slow way, from the records themselves.
  Usage CountedUsage(const std::string& owner) {
    Usage usage{.sessions = std::ssize(Must(store_->List(kSessions, owner, 0, 1000)))};
    for (const char* kind : {kSessions, kGallery}) {
      for (const Record& record : Must(store_->List(kind, owner, 0, 1000))) {
        usage.disk_bytes +=
            record.state_bytes + std::ssize(record.thumbnail) +
            static_cast<int64_t>(Must(store_->GetWithRecipe(record.name)).second.ByteSizeLong());
        const History history = Must(store_->HistoryOf(HoldOf(record)));
        for (const std::string& entry : history.journal) usage.disk_bytes += StoredBytes(entry);
      }
    }
    return usage;
  }

  const TemporaryFolder folder_;
  std::optional<TestPostgres> postgres_;
  Metrics metrics_;
  std::unique_ptr<Store> store_;
};
INSTANTIATE_TEST_SUITE_P(Each, StoreTest, ::testing::Values(Engine::kSqlite, Engine::kPostgres),
                         [](const auto& test) {
                           return test.param == Engine::kSqlite ? "Sqlite" : "Postgres";
                         });

class SqliteStoreTest : public StoreTest {};
INSTANTIATE_TEST_SUITE_P(Only, SqliteStoreTest, ::testing::Values(Engine::kSqlite));

TEST_P(StoreTest, EveryFieldOfARecordSurvivesReopening) {
  const Record record{.name = "sessions/a",
                      .owner = "ann'; --",
                      .request_id = std::string("i\0d\\0?1", 7),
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
  Open();
  Must(Insert(record));
  Open();
  EXPECT_TRUE(fields(Must(store_->Get(record.name))) == fields(record));
  EXPECT_TRUE(Must(store_->FindByRequestId(record.owner, record.request_id)).has_value());
  EXPECT_FALSE(Must(store_->FindByRequestId("bob", record.request_id)).has_value());
}

TEST_P(StoreTest, JournalGivesEveryRevisionAndHoldsAPictureOnce) {
  constexpr size_t kPicture = 100'000;
  Open();
  Must(Insert({.name = "sessions/a"}, RecipeWithPicture(0, kPicture)));
  for (uint64_t seed = 1; seed < 10; ++seed)
    Must(store_->AddRevision({"sessions/a"}, RecipeWithPicture(seed, kPicture)));
  const History history = Must(store_->HistoryOf({"sessions/a"}));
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

TEST_P(StoreTest, UsageIsTheSumOfTheRecordsAfterAnyChangesAndRefusals) {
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
            ? (heads ? store_->AddRevision({record.name}, recipe) : store_->Remove(record.name))
            : (heads ? Insert(record, recipe) : store_->InsertCopy(record, {any_name()}));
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

TEST_P(SqliteStoreTest, NoCallsWorkGrowsWithOtherClientsRecords) {
  sqlite3_auto_extension(reinterpret_cast<void (*)()>(CountInstructions));
  Open();
  sqlite3_reset_auto_extension();
  const auto instructions = [&] {
    const int64_t before = sqlite_instructions;
    Must(Insert({.name = "sessions/a", .owner = "ann"}));
    Must(store_->AddRevision({"sessions/a"}, RecipeWithPicture(2)));
    Must(store_->SetStep({"sessions/a"}, 5, {"id", 5, 0}, Survives::kProcessCrash));
    Must(store_->InsertCopy({.name = "gallery/a", .owner = "ann"}, {"sessions/a"}));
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

TEST_P(StoreTest, CopyKeepsItsCheckpointWhenTheOriginalsIsReplacedOrRemoved) {
  Open();
  Must(Insert({.name = "sessions/a", .version = {7, 1}}));
  Must(PutCheckpoint({"sessions/a"}, "old"));
  Must(store_->InsertCopy({.name = "gallery/b"}, {"sessions/a"}));
  Must(PutCheckpoint({"sessions/a"}, "new"));
  Must(store_->Remove("sessions/a"));
  const History copy = Must(store_->HistoryOf({"gallery/b"}));
  EXPECT_EQ(copy.step, 7);
  EXPECT_EQ(Must(copy.checkpoint->Read(100)), "old");
  EXPECT_EQ(Must(store_->OpenCheckpoint("sessions/a")), nullptr);
}

TEST_P(StoreTest, RemembersTheLatestStepRequestsOfALiveSessionOnly) {
  Open();
  Must(Insert({.name = "sessions/a"}));
  const auto step = [&](int number) {
    return store_->SetStep({"sessions/a"}, number, {absl::StrCat(number), 9, 4},
                           Survives::kProcessCrash);
  };
  for (int number = 0; number <= 1024; ++number) Must(step(number));
  EXPECT_FALSE(Must(store_->FindStepRequest("sessions/a", "0")).has_value());
  EXPECT_EQ(Must(store_->FindStepRequest("sessions/a", "1")).value_or(StepRequest()).left, 4);
  Must(store_->Remove("sessions/a"));
  EXPECT_TRUE(absl::IsNotFound(step(0)));
  EXPECT_EQ(metrics_.storage_errors.Value(), 0);
}

TEST_P(StoreTest, ExpiryIsRememberedForAYearAndToldOnlyToTheOwner) {
  Open();
  const absl::Time then = absl::FromUnixSeconds(1'800'000'000);
  for (const char* name : {"sessions/a", "sessions/b"})
    Must(Insert({.name = name, .owner = "ann"}));
  const auto expire = [&](const char* name, absl::Time now) {
    EXPECT_TRUE(Must(store_->Expire(Must(store_->Get(name)), now)));
  };
  expire("sessions/a", then);
  EXPECT_EQ(Must(store_->ExpiryOf("sessions/a", "ann")), then);
  EXPECT_EQ(Must(store_->ExpiryOf("sessions/a", "bob")), std::nullopt);
  expire("sessions/b", then + absl::Hours(24 * 366));
  EXPECT_EQ(Must(store_->ExpiryOf("sessions/a", "ann")), std::nullopt);
}

TEST_P(SqliteStoreTest, OpeningLocksTheFolderAndRemovesOnlyWhatACrashLeft) {
  Open();
  EXPECT_THAT(ErrorOf(Store::Open({folder_.Path()}, metrics_)), HasSubstr("another server"));
  Must(Insert({.name = "sessions/kept"}));
  Must(PutCheckpoint({"sessions/kept"}, "x"));
  const std::filesystem::path checkpoints = folder_.Path() / kCheckpointFolder;
  for (const char* file : {"orphan.gasworks-checkpoint", "half.gasworks-draft", "notes.txt"})
    std::ofstream(checkpoints / file) << 1;
  Open();
  std::vector<std::string> left;
  for (const auto& entry : std::filesystem::directory_iterator(checkpoints))
    left.push_back(entry.path().filename());
  EXPECT_THAT(left, ::testing::UnorderedElementsAre("kept.gasworks-checkpoint", "notes.txt"));
}

TEST_P(StoreTest, AHoldThatWasTakenOverChangesNothing) {
  Open();
  Must(Insert({.name = "sessions/a"}));
  const Hold stale = HoldOf(Must(store_->Fleet().Take("sessions/a")));
  Must(PutCheckpoint(stale, "kept"));
  const Hold fresh = HoldOf(Must(store_->Fleet().Take("sessions/a")));
  const int64_t bytes = Must(store_->UsageOf(std::nullopt)).disk_bytes;
  for (const absl::Status& status :
       {store_->AddRevision(stale, RecipeWithPicture(2)),
        store_->SetStep(stale, 9, {"id", 9, 0}, Survives::kPowerLoss),
        store_->SetStepsPerSecond(stale, 5), PutCheckpoint(stale, "stale"),
        store_->RemoveCheckpoint(stale), store_->InsertCopy({.name = "gallery/a"}, stale),
        store_->HistoryOf(stale).status(), store_->Fleet().Check(stale),
        store_->Fleet().Take(stale.name, stale.epoch).status()}) {
    EXPECT_TRUE(IsMoved(status)) << status;
  }
  Must(store_->Fleet().Release(stale));
  EXPECT_EQ(Must(Must(store_->HistoryOf(fresh)).checkpoint->Read(100)), "kept");
  EXPECT_TRUE(Must(store_->Get("sessions/a")).version == Version());
  EXPECT_TRUE(Must(store_->PlayingSessions()).empty());
  EXPECT_EQ(Must(store_->UsageOf(std::nullopt)).disk_bytes, bytes);
}

TEST_P(StoreTest, RacingHoldersLoseNoRevision) {
  Open();
  Must(Insert({.name = "sessions/a"}));
  std::atomic<uint64_t> revisions = 1;
  Race(4, {}, [&](Store& store, int number) {
    for (int round = 0; round < 25; ++round) {
      const Hold hold = HoldOf(Must(store.Fleet().Take("sessions/a")));
      const absl::Status status = store.AddRevision(hold, RecipeWithPicture(number, 100 * round));
      EXPECT_TRUE(status.ok() || IsMoved(status)) << status;
      if (status.ok()) ++revisions;
    }
  });
  const auto [record, recipe] = Must(store_->GetWithRecipe("sessions/a"));
  EXPECT_GT(revisions, 1);
  EXPECT_EQ(record.version.revision, revisions);
  const History history = Must(store_->HistoryOf(HoldOf(record)));
  JournalReader reader;
  for (const std::string& entry : history.journal) Must(reader.Next(entry));
  EXPECT_TRUE(reader.Bytes() == recipe.SerializeAsString());
}

// On PostgreSQL, these replicas also start together on an empty database.
TEST_P(StoreTest, RacingInsertsKeepToTheLimitsAndMakeOneRecordOfARequest) {
  std::atomic<int> firsts = 0;
  Race(6, {.limit_sessions = 7, .owner_limit_sessions = 4}, [&](Store& store, int number) {
    const auto insert = [&](const Record& record) {
      return store.Insert(record, {Compress("")}, "");
    };
    const absl::Status retried =
        insert({.name = absl::StrCat(kGallery, number), .owner = "ann", .request_id = "once"});
    EXPECT_TRUE(retried.ok() || absl::IsAlreadyExists(retried)) << retried;
    if (retried.ok()) ++firsts;
    for (int round = 0; round < 4; ++round) {
      const absl::Status status = insert({.name = absl::StrCat(kSessions, number, "-", round),
                                          .owner = number % 2 == 0 ? "ann" : "bob"});
      EXPECT_TRUE(status.ok() || absl::IsResourceExhausted(status)) << status;
    }
  });
  EXPECT_EQ(firsts, 1);
  EXPECT_EQ(Must(store_->List(kSessions, std::nullopt, 0, 100)).size(), 7);
  for (const char* owner : {"ann", "bob"}) EXPECT_LE(CountedUsage(owner).sessions, 4);
  EXPECT_TRUE(absl::IsInvalidArgument(Insert(
      {.name = "gallery/x", .owner = "ann", .request_id = "once", .request_digest = "other"})));
}

TEST_P(StoreTest, OnlyAPlayingSessionWithNoLiveHolderIsAnOrphan) {
  Open({.lease = absl::Hours(1)});
  Leases& fleet = store_->Fleet();
  Must(fleet.Renew(ReplicaState::kServing, 0));
  for (const char* name : {"sessions/paused", "sessions/playing"}) Must(Insert({.name = name}));
  const Hold hold = HoldOf(Must(fleet.Take("sessions/playing")));
  Must(store_->SetStepsPerSecond(hold, 1));
  EXPECT_EQ(Must(store_->Get(hold.name)).holder, fleet.Id());
  EXPECT_TRUE(Must(fleet.Holds()) == std::vector{hold});
  EXPECT_TRUE(Must(fleet.Orphans()).empty());

  // A lease that has just lapsed, as all do in an outage, is given time to come back.
  Must(fleet.Leave());
  EXPECT_EQ(Must(store_->Get(hold.name)).holder, "");
  EXPECT_TRUE(Must(fleet.Orphans()).empty());
  Must(fleet.Release(hold));
  EXPECT_TRUE(Must(fleet.Orphans()) == (std::vector<Hold>{{hold.name, hold.epoch + 1}}));
}

TEST_P(StoreTest, ASessionThatWasUsedMeanwhileDoesNotExpire) {
  Open();
  Must(Insert({.name = "sessions/a", .used = absl::FromUnixSeconds(10)}));
  Must(Insert({.name = "gallery/a", .used = absl::FromUnixSeconds(10)}));
  const absl::Time now = absl::FromUnixSeconds(100);
  const std::vector<Record> unused = Must(store_->SessionsUnusedSince(now));
  ASSERT_EQ(unused.size(), 1);
  Must(store_->SetUsed("sessions/a", now));
  Must(store_->SetUsed("sessions/a", unused[0].used));
  EXPECT_FALSE(Must(store_->Expire(unused[0], now)));
  EXPECT_EQ(Must(store_->Get("sessions/a")).used, now);
}

TEST_P(StoreTest, ImportBringsRecordsWholeAndOnlyOnce) {
  Metrics source_metrics;
  store_ = Must(Store::Open({}, source_metrics));
  const std::string checkpoint = RecipeWithPicture(0, (2 << 20) + 5).colors_from().data();
  Must(Insert({.name = "sessions/a", .owner = "ann", .request_id = "id", .state_bytes = 50}));
  Must(store_->AddRevision({"sessions/a"}, RecipeWithPicture(2)));
  Must(store_->SetStep({"sessions/a"}, 5, {"steps", 9, 4}, Survives::kProcessCrash));
  Must(PutCheckpoint({"sessions/a"}, checkpoint));
  const std::unique_ptr<Store> source = std::move(store_);
  const Record record = Must(source->Get("sessions/a"));

  Open();
  Must(Insert({.name = "sessions/b", .owner = "ann", .request_id = "id"}));
  EXPECT_TRUE(Must(store_->Import(*source, record)));
  EXPECT_FALSE(Must(store_->Import(*source, record)));
  const History history = Must(store_->HistoryOf({"sessions/a"}));
  EXPECT_EQ(history.step, 5);
  EXPECT_EQ(history.journal, Must(source->HistoryOf({"sessions/a"})).journal);
  EXPECT_TRUE(Must(history.checkpoint->Read(3 << 20)) == checkpoint);
  EXPECT_EQ(Must(store_->FindStepRequest("sessions/a", "steps")).value_or(StepRequest()).left, 4);
  EXPECT_EQ(Must(store_->FindByRequestId("ann", "id")).value_or(Record()).name, "sessions/b");
  EXPECT_EQ(Must(store_->UsageOf("ann")).disk_bytes, CountedUsage("ann").disk_bytes);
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
