#include "server/telemetry/log.h"

#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <array>

#include "proto/support/names.h"

namespace gasworks {
namespace {

spdlog::logger& Logger() {
  static const auto kLogger = spdlog::stderr_logger_mt("gasworksd");
  return *kLogger;
}

}  // namespace

void Log(Severity severity, absl::string_view message) {
  constexpr std::array kLevels = {spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                                  spdlog::level::err};
  const std::string line = OneLine(message);
  Logger().log(kLevels[static_cast<size_t>(severity)], spdlog::string_view_t(line));
}

void SetLogLevel(const std::string& level) { Logger().set_level(spdlog::level::from_str(level)); }

std::vector<std::string> LogLevels() { return {"debug", "info", "warning", "error", "off"}; }

}  // namespace gasworks
