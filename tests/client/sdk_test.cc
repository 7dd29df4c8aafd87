#include <unistd.h>

#include <fstream>

#include "client/sdk/client.h"
#include "client/sdk/retry.h"
#include "proto/support/retry_delay.h"
#include "tests/support/testing.h"

namespace gasworks {
namespace {

namespace fs = std::filesystem;

class Sdk : public ::testing::Test {
 protected:
  Sdk() {
    fs::create_directory(folder_);
    recipe_.mutable_gas_giant()->set_resolution(32);
    output_.set_width(64);
  }
  ~Sdk() override { fs::remove_all(folder_); }

  std::string Contents() const {
    std::ifstream file(path_);
    return {std::istreambuf_iterator<char>(file), {}};
  }

  const fs::path folder_ = fs::temp_directory_path() / absl::StrCat("gasworks-test-", getpid());
  const fs::path path_ = folder_ / "planet.png";
  v1::Recipe recipe_;
  v1::Output output_;
};

TEST_F(Sdk, RendersTheSameToAFileAndToMemory) {
  const Client client = Must(Client::StartPrivateServer(SERVER_PROGRAM));
  double progress = 0;
  const Export in_memory =
      Must(client.Render(recipe_, output_, "",
                         {.on_progress = [&](const auto& event) { progress = event.fraction(); }}));
  EXPECT_EQ(progress, 1);
  EXPECT_EQ(Must(client.Render(recipe_, output_, path_)).files.at(0).path, path_);
  EXPECT_EQ(Contents(), in_memory.files.at(0).data);
}

TEST_F(Sdk, CancelledOrLateRenderLeavesTheOldFileAndNothingElse) {
  const Client client = Must(Client::StartPrivateServer(SERVER_PROGRAM));
  std::ofstream(path_) << "old";
  output_.set_width(16384);
  recipe_.set_seed(3);
  std::stop_source stop;
  const auto stop_when_drawing = [&](const v1::ExportEvent::Progress& event) {
    if (event.stage() == v1::ExportEvent::Progress::DRAWING) stop.request_stop();
  };
  EXPECT_TRUE(
      absl::IsCancelled(client
                            .Render(recipe_, output_, path_,
                                    {.stop = stop.get_token(), .on_progress = stop_when_drawing})
                            .status()));
  EXPECT_TRUE(absl::IsDeadlineExceeded(
      client.Render(recipe_, output_, path_, {.timeout = std::chrono::milliseconds(1)}).status()));
  EXPECT_EQ(Contents(), "old");
  EXPECT_EQ(std::distance(fs::directory_iterator(folder_), {}), 1);
}

TEST(Retry, RepeatsOnlyTransientFailuresAndOnlySoOften) {
  const auto tries = [](const std::vector<absl::Status>& results, const CallOptions& options) {
    size_t count = 0;
    const absl::Status last = Retry(options, [&](const CallOptions&) {
      return results[std::min(count++, results.size() - 1)];
    });
    return std::pair<size_t, bool>(count, last.ok());
  };
  const absl::Status away = absl::UnavailableError("");
  EXPECT_EQ(tries({away, absl::DataLossError(""), absl::OkStatus()}, {}),
            std::pair(size_t{3}, true));
  EXPECT_EQ(tries({away}, {.attempts = 2}), std::pair(size_t{2}, false));
  EXPECT_EQ(tries({away}, {.timeout = std::chrono::milliseconds(100)}).first, 1);
  EXPECT_EQ(tries({absl::InvalidArgumentError("")}, {}).first, 1);
}

TEST(Retry, WaitsOutTheServersDelayAndOnlyThenRepeatsWhatIsNotIdempotent) {
  using std::chrono::milliseconds;
  const auto timeouts = [](const absl::Status& status, milliseconds timeout) {
    std::vector<milliseconds> given;
    const auto attempt = [&](const CallOptions& options) {
      given.push_back(*options.timeout);
      return status;
    };
    EXPECT_EQ(Retry({.timeout = timeout, .attempts = 2}, attempt, Idempotent::kNo), status);
    return given;
  };
  const absl::Status full = absl::ResourceExhaustedError("");
  const milliseconds minute(60'000);
  const milliseconds delay(500);
  EXPECT_THAT(timeouts(full, minute), ::testing::SizeIs(1));
  EXPECT_THAT(timeouts(WithRetryDelay(full, minute), minute), ::testing::SizeIs(1));
  EXPECT_THAT(timeouts(WithRetryDelay(full, delay), minute),
              ::testing::ElementsAre(minute, ::testing::Le(minute - delay)));
}

TEST_F(Sdk, DamagedOrUnfinishedFileNeverAppears) {
  v1::ExportEvent header;
  header.mutable_header()->set_map("color");
  v1::ExportEvent chunk;
  chunk.mutable_chunk()->set_data("abc");
  v1::ExportEvent trailer;
  trailer.mutable_trailer()->set_sha256(
      "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  const auto receive = [&](const std::vector<v1::ExportEvent>& events) {
    ExportReceiver receiver(path_);
    absl::Status status;
    for (const v1::ExportEvent& event : events) status.Update(receiver.Take(event));
    return status.ok() ? receiver.Finish().status() : status;
  };
  EXPECT_TRUE(absl::IsDataLoss(receive({header, chunk, chunk, trailer})));
  EXPECT_TRUE(absl::IsDataLoss(receive({header, chunk})));
  EXPECT_TRUE(fs::is_empty(folder_));
  Must(receive({header, chunk, trailer}));
  EXPECT_EQ(Contents(), "abc");
}

}  // namespace
}  // namespace gasworks
