#include <spawn.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <functional>
#include <utility>

#include "absl/strings/str_split.h"
#include "client/animation/frame_encoder.h"
#include "proto/support/status.h"

namespace gasworks {
namespace {

std::string ContentsOf(int descriptor) {
  std::string bytes;
  std::array<char, 1 << 16> block{};
  for (ssize_t size = 0; (size = pread(descriptor, block.data(), block.size(),
                                       static_cast<off_t>(bytes.size()))) > 0;) {
    bytes.append(block.data(), size);
  }
  return bytes;
}

// Frames go in through a socket, which unlike a pipe can break without a signal. The file comes out
// in memory, where ffmpeg can seek, and where nothing is left behind.
class FfmpegEncoder : public FrameEncoder {
 public:
  FfmpegEncoder() = default;
  FfmpegEncoder(const FfmpegEncoder&) = delete;
  FfmpegEncoder& operator=(const FfmpegEncoder&) = delete;

  ~FfmpegEncoder() override {
    on_stop_.reset();
    if (process_ > 0) {
      kill(process_, SIGKILL);
      TEMP_FAILURE_RETRY(waitpid(process_, nullptr, 0));
    }
    for (const int descriptor : {frames_, file_, log_}) close(descriptor);
  }

  absl::Status Start(std::vector<std::string> words, const std::stop_token& stop) {
    const auto failure = [](int error) {
      return absl::FailedPreconditionError(
          absl::StrCat("cannot start ffmpeg: ", std::strerror(error)));
    };
    std::array<int, 2> sockets{};
    if (file_ < 0 || log_ < 0 ||
        socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets.data()) != 0) {
      return failure(errno);
    }
    frames_ = sockets[0];
    std::vector<char*> arguments;
    arguments.reserve(words.size() + 1);
    for (std::string& word : words) arguments.push_back(word.data());
    arguments.push_back(nullptr);

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, sockets[1], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, file_, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, log_, STDERR_FILENO);
    const int error =
        posix_spawn(&process_, arguments[0], &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    close(sockets[1]);
    if (error != 0) return failure(error);
    stop_ = stop;
    on_stop_.emplace(stop, [process = process_] { kill(process, SIGKILL); });
    return absl::OkStatus();
  }

  absl::Status Add(const std::string& png) override {
    for (absl::string_view left = png; !left.empty();) {
      const ssize_t sent =
          TEMP_FAILURE_RETRY(send(frames_, left.data(), left.size(), MSG_NOSIGNAL));
      if (sent < 0) {
        Succeeds();
        return Failure();
      }
      left.remove_prefix(sent);
    }
    return absl::OkStatus();
  }

  absl::StatusOr<std::string> Finish() override {
    if (!Succeeds()) return Failure();
    return ContentsOf(file_);
  }

 private:
  // Ends ffmpeg's input and waits for it. The destructor reaps it, so that until then a stop cannot
  // kill another process with its id.
  bool Succeeds() const {
    shutdown(frames_, SHUT_WR);
    siginfo_t end{};
    return TEMP_FAILURE_RETRY(waitid(P_PID, process_, &end, WEXITED | WNOWAIT)) == 0 &&
           end.si_code == CLD_EXITED && end.si_status == 0;
  }

  absl::Status Failure() const {
    if (stop_.stop_requested()) return absl::CancelledError("the call was cancelled");
    const std::string log = ContentsOf(log_);
    return absl::FailedPreconditionError(absl::StrCat(
        "ffmpeg failed: ", log.empty() ? "it gave no reason" : log.substr(0, log.find('\n'))));
  }

  const int file_ = memfd_create("gasworks-animation", MFD_CLOEXEC);
  const int log_ = memfd_create("ffmpeg-log", MFD_CLOEXEC);
  int frames_ = -1;
  pid_t process_ = -1;
  std::stop_token stop_;
  std::optional<std::stop_callback<std::function<void()>>> on_stop_;
};

}  // namespace

std::optional<std::filesystem::path> FindFfmpeg() {
  const char* folders = std::getenv("PATH");
  for (const absl::string_view folder :
       absl::StrSplit(folders == nullptr ? "" : folders, ':', absl::SkipEmpty())) {
    std::string program = absl::StrCat(folder, "/ffmpeg");
    if (access(program.c_str(), X_OK) == 0) return program;
  }
  return std::nullopt;
}

absl::StatusOr<std::unique_ptr<FrameEncoder>> OpenFfmpegEncoder(
    double frames_per_second, const std::vector<std::string>& options,
    const std::stop_token& stop) {
  std::vector<std::string> words = {FindFfmpeg().value_or("ffmpeg"), "-loglevel", "error", "-y"};
  words.insert(words.end(), {"-f", "image2pipe", "-c:v", "png", "-framerate",
                             absl::StrCat(frames_per_second), "-i", "pipe:0"});
  words.insert(words.end(), options.begin(), options.end());
  words.emplace_back("/dev/stdout");
  auto encoder = std::make_unique<FfmpegEncoder>();
  RETURN_IF_ERROR(encoder->Start(std::move(words), stop));
  return encoder;
}

}  // namespace gasworks
