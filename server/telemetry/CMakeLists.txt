gasworks_library(telemetry USES gasworks_support absl::synchronization prometheus-cpp::pull spdlog::spdlog)
