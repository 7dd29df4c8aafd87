#pragma once

#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "client/readers/winds/wind_table.h"

namespace gasworks {

class Client;

namespace cli {

// The command line as it was typed. Values stay text until the schema reads them, so that a flag,
// --set and a recipe file all accept the same spellings and give the same errors.
struct Arguments {
  absl::Status (*command)(const Arguments&, const Client&) = nullptr;
  // Without --server, whether to start a private server rather than use the usual address.
  bool stateless = false;
  std::string server;
  std::string token_file;
  bool tls = false;
  bool insecure = false;
  std::string ca_file;
  std::string certificate_file;
  std::string key_file;
  std::string instance;
  bool json = false;

  std::string recipe_file;
  std::map<std::string, std::string> recipe_flags;   // By the path that each sets.
  std::vector<std::string> assignments;              // "path=value".
  std::map<std::string, std::string> grading_flags;  // By the field of Grading that each sets.
  std::string colors_from;
  std::vector<std::string> clouds_from;
  std::map<std::string, std::string> clouds_flags;  // By the field of Image that each sets.
  std::string winds_from;
  WindTableOptions wind_table;
  std::string biome_table;
  std::string object;
  std::vector<std::string> reroll;

  std::string output_path;
  std::map<std::string, std::string> output_flags;  // By the path that each sets.
  std::vector<std::string> maps;
  std::string region;
  std::string tile;
  std::string levels;
  std::string manifest;
  std::string seeds;
  std::string contact_sheet;
  std::string planet_name;
  std::optional<double> frames_per_second;

  std::string session;
  std::string session_file;
  std::string gallery_item;
  std::string title;
  std::string describe_path;
  std::string owner;
  std::string replica;
  std::string state_dir;
  uint64_t steps = 0;
  uint64_t frames = 0;  // 0 is no limit.
  std::optional<int> port;
  bool no_open = false;
  double rate = 0;  // 0 is the server's choice.
};

// The arguments, or the exit code if there is nothing to run: help or an error has been printed.
std::variant<Arguments, int> ParseArguments(int argc, char** argv);

}  // namespace cli
}  // namespace gasworks
