gasworks_library(telemetry USES gasworks_support prometheus-cpp::pull spdlog::spdlog)
