gasworks_library(telemetry
  SOURCES log.cc metrics.cc
  USES gasworks_support prometheus-cpp::pull spdlog::spdlog)
