#include "server/telemetry/log.h"

#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <array>

#include "absl/strings/str_cat.h"
#include "proto/support/rapid_json.h"
#include "proto/support/text.h"

namespace gasworks {
namespace {

bool as_json = false;

// Never destroyed, as gRPC's threads may still log when the process exits.
spdlog::logger& Logger() {
  static auto* const kLogger =
      new spdlog::logger("gasworksd", std::make_shared<spdlog::sinks::stderr_sink_mt>());
  return *kLogger;
}

std::string JsonString(absl::string_view text) {
  rapidjson::StringBuffer buffer;
  rapidjson::Writer<rapidjson::StringBuffer>(buffer).String(OneLine(text).c_str());
  return buffer.GetString();
}

}  // namespace

void Log(Severity severity, absl::string_view message, const LogFields& fields) {
  constexpr std::array kLevels = {spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                                  spdlog::level::err};
  std::string line = as_json ? JsonString(message) : OneLine(message);
  for (const auto& [name, value] : fields) {
    if (value.empty()) continue;
    absl::StrAppend(&line, as_json ? ",\"" : " ", name, as_json ? "\":" : "=", JsonString(value));
  }
  Logger().log(kLevels[static_cast<size_t>(severity)], spdlog::string_view_t(line));
}

void SetUpLog(const std::string& level, bool json) {
  as_json = json;
  Logger().set_level(spdlog::level::from_str(level));
  Logger().set_pattern(
      json ? R"({"time":"%Y-%m-%dT%T.%eZ","level":"%l","message":%v})" : "%Y-%m-%dT%T.%eZ %l: %v",
      spdlog::pattern_time_type::utc);
}

std::vector<std::string> LogLevels() { return {"debug", "info", "warning", "error", "off"}; }

}  // namespace gasworks
