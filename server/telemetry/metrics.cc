#include "server/telemetry/metrics.h"

#include <prometheus/exposer.h>
#include <prometheus/registry.h>

#include "absl/strings/str_cat.h"
#include "proto/support/names.h"

namespace gasworks {
namespace {

using prometheus::Registry;
using Buckets = prometheus::Histogram::BucketBoundaries;

// Registering a name again returns the family that it already has.
template <typename Builder>
auto& Family(Builder builder, Registry& registry, const char* name, const char* help) {
  return builder.Name(absl::StrCat("gasworks_", name)).Help(help).Register(registry);
}

prometheus::Counter& Counter(Registry& registry, const char* name, const char* help,
                             const prometheus::Labels& labels = {}) {
  return Family(prometheus::BuildCounter(), registry, name, help).Add(labels);
}

prometheus::Gauge& Gauge(Registry& registry, const char* name, const char* help,
                         const prometheus::Labels& labels = {}) {
  return Family(prometheus::BuildGauge(), registry, name, help).Add(labels);
}

prometheus::Histogram& Durations(Registry& registry, const char* name, const char* help,
                                 const prometheus::Labels& labels = {}) {
  return Family(prometheus::BuildHistogram(), registry, name, help)
      .Add(labels, Buckets{0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60});
}

prometheus::Gauge& Sessions(Registry& registry, const char* state) {
  return Gauge(registry, "sessions", "Live sessions.", {{"state", state}});
}

}  // namespace

Metrics::Metrics()
    : registry_(std::make_shared<Registry>()),
      gpu_busy_seconds(
          Counter(*registry_, "gpu_busy_seconds_total", "Time that the GPU thread has worked.")),
      gpu_queue_depth(Gauge(*registry_, "gpu_queue_depth", "Jobs waiting for the GPU thread.")),
      gpu_slice_seconds(
          Durations(*registry_, "gpu_slice_duration_seconds", "Length of one turn on the GPU.")),
      memory_budget_bytes(
          Gauge(*registry_, "memory_budget_bytes", "GPU memory that may be reserved.")),
      memory_reserved_bytes(Gauge(*registry_, "memory_reserved_bytes", "GPU memory reserved.")),
      paused_sessions(Sessions(*registry_, "paused")),
      playing_sessions(Sessions(*registry_, "playing")),
      steps(Counter(*registry_, "steps_total", "Simulation steps taken, spin-up included.")),
      frames_sent(Counter(*registry_, "frames_sent_total", "Frames sent to watchers.")),
      exported_bytes(Counter(*registry_, "exported_bytes_total", "Bytes of files encoded.")),
      cache_bytes(Gauge(*registry_, "cache_bytes", "Size of the finished renders that are kept.")) {
  Gauge(*registry_, "build_info", "Always 1.", {{"version", GASWORKS_VERSION}}).Set(1);
}

Metrics::~Metrics() = default;

absl::Status Metrics::Serve(const std::string& address) {
  try {
    exposer_ = std::make_unique<prometheus::Exposer>(address);
  } catch (const std::exception&) {
    return absl::UnavailableError(absl::StrCat(
        "cannot serve metrics on ", Quoted(address),
        ": the port is in use or the address is wrong; choose another --metrics-listen, or off"));
  }
  exposer_->RegisterCollectable(registry_);
  return absl::OkStatus();
}

int Metrics::Port() const { return exposer_->GetListeningPorts().front(); }

void Metrics::RecordCall(const std::string& method, absl::StatusCode code, double seconds) {
  Counter(*registry_, "calls_total", "Finished calls.",
          {{"method", method}, {"code", absl::StatusCodeToString(code)}})
      .Increment();
  Durations(*registry_, "call_duration_seconds", "Length of a call.", {{"method", method}})
      .Observe(seconds);
}

void Metrics::RecordCacheLookup(const char* result) {
  Counter(*registry_, "cache_lookups_total", "Renders, by whether they had to be drawn.",
          {{"result", result}})
      .Increment();
}

void Metrics::RecordDevice(const std::string& renderer, bool software) {
  Gauge(*registry_, "device_info", "Always 1.",
        {{"renderer", renderer}, {"software", software ? "true" : "false"}})
      .Set(1);
}

}  // namespace gasworks
