#pragma once

#include <string>
#include <variant>

#include "server/rpc/server.h"
#include "server/self_test/self_test.h"

namespace gasworks {

struct Flags {
  Server::Options server;
  Limits limits;
  Lifetimes lifetimes;
  std::string metrics_listen = "127.0.0.1:9464";
  std::string device = "auto";
  std::string shader_stage = "auto";
  int lifeline = -1;  // The server stops when the other end of this descriptor closes.
  bool self_test = false;
  SelfTestOptions self_test_options;
  double gpu_timeout_seconds = 60;
  int encode_threads = 0;
  bool no_shader_warm_up = false;
  std::string shader_dir;
  bool check_uniforms = false;
  bool no_uniform_relay = false;
  std::string log_level = "info";
  std::string log_format = "auto";
  bool password_was_in_arguments = false;
};

// The flags, or the exit code if there is nothing to run: help or an error has then been printed.
// Overwrites any database's URL in `argv`, which every user of the machine can read.
std::variant<Flags, int> ParseFlags(int argc, char** argv);

}  // namespace gasworks
