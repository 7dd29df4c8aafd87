#include "server/rpc/listener.h"

#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "absl/strings/str_cat.h"
#include "tests/support/testing.h"

namespace gasworks {
namespace {

using ::testing::HasSubstr;

TEST(Listener, ReportsItsPortAndDoesNotShareIt) {
  for (const std::string host : {"127.0.0.1", "localhost"}) {
    const auto listener = Must(Listener::Open(host + ":0"));
    EXPECT_THAT(listener->Address(), ::testing::MatchesRegex(host + ":[1-9][0-9]*"));
    EXPECT_THAT(ErrorOf(Listener::Open(listener->Address())), HasSubstr("already in use"));
  }
}

TEST(Listener, RefusesMalformedAddresses) {
  for (const char* address : {"", "50051", "127.0.0.1:", "127.0.0.1:65536", "127.0.0.1:http"})
    EXPECT_THAT(ErrorOf(Listener::Open(address)), HasSubstr("HOST:PORT")) << address;
  EXPECT_THAT(ErrorOf(Listener::Open("unix:" + std::string(200, 'x'))), HasSubstr("107 bytes"));
}

TEST(Listener, ReplacesAStaleUnixSocketButNeitherALiveOneNorAFile) {
  const std::string path =
      std::filesystem::temp_directory_path() / absl::StrCat("gasworks-socket-", getpid());
  ASSERT_EQ(mknod(path.c_str(), S_IFSOCK | S_IRWXU, 0), 0);
  {
    const auto live = Must(Listener::Open("unix:" + path));
    EXPECT_THAT(ErrorOf(Listener::Open("unix:" + path)), HasSubstr("already in use"));
    EXPECT_TRUE(std::filesystem::is_socket(path));
  }
  EXPECT_FALSE(std::filesystem::exists(path));
  std::ofstream(path) << "somebody's work";
  EXPECT_FALSE(Listener::Open("unix:" + path).ok());
  EXPECT_GT(std::filesystem::file_size(path), 0);
  std::filesystem::remove(path);
}

}  // namespace
}  // namespace gasworks
