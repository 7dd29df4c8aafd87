#include "client/cli/json_output.h"

#include <iostream>

#include "client/sdk/result_json.h"

namespace gasworks::cli {

void PrintJson(const google::protobuf::Message& message) {
  std::cout << ResultJson(message) << std::endl;
}

void PrintId(const google::protobuf::Message& made, const std::string& id, bool json) {
  if (json) return PrintJson(made);
  std::cout << id << "\n";
}

void PrintJson(const Export& result) { std::cout << ResultJson(result) << std::endl; }

void PrintJson(const v1::WatchEvent::Frame& frame, const std::string& path) {
  std::cout << ResultJson(frame, path) << std::endl;
}

}  // namespace gasworks::cli
