#pragma once

#include <libpq-fe.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <csignal>
#include <stdexcept>
#include <string>
#include <thread>

#include "tests/support/temporary_folder.h"

namespace gasworks {

// A real, empty PostgreSQL on a socket of its own, for as long as this lives.
class TestPostgres {
 public:
  TestPostgres() {
    std::string script = TESTS_FOLDER "/support/postgres.sh";
    std::string folder = folder_.Path();
    std::array<char*, 3> words = {script.data(), folder.data(), nullptr};
    if (posix_spawn(&process_, words[0], nullptr, nullptr, words.data(), environ) != 0)
      throw std::runtime_error("cannot run " + script);
    while (PQping(Url().c_str()) != PQPING_OK) {
      if (waitpid(process_, nullptr, WNOHANG) != 0) throw std::runtime_error("PostgreSQL exited");
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
  }
  ~TestPostgres() {
    kill(process_, SIGQUIT);
    waitpid(process_, nullptr, 0);
  }

  std::string Url() const {
    return "postgresql://gasworks@:5432/postgres?host=" + folder_.Path().string();
  }

 private:
  const TemporaryFolder folder_;
  pid_t process_ = 0;
};

}  // namespace gasworks
