#include "server/telemetry/metrics.h"

#include <prometheus/exposer.h>
#include <prometheus/registry.h>

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "proto/support/text.h"
#include "server/telemetry/process_metrics.h"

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

prometheus::Counter& Checkpoints(Registry& registry, const char* result) {
  return Counter(registry, "checkpoints_total", "Checkpoints written, not written, or unreadable.",
                 {{"result", result}});
}

prometheus::Counter& CacheLookups(Registry& registry, const char* result) {
  return Counter(registry, "cache_lookups_total", "Renders, by whether they had to be drawn.",
                 {{"result", result}});
}

prometheus::Counter& Handovers(Registry& registry, const char* event) {
  return Counter(registry, "handovers_total", "Sessions that came to this replica, or left it.",
                 {{"event", event}});
}

}  // namespace

Metrics::Metrics()
    : registry_(std::make_shared<Registry>()),
      serving(Gauge(*registry_, "serving", "1 while calls are accepted, and 0 while draining.")),
      calls_in_flight(
          Gauge(*registry_, "calls_in_flight", "Calls that have been admitted and not ended.")),
      calls_queued(Gauge(*registry_, "calls_queued", "Calls waiting to be admitted.")),
      connections(Gauge(*registry_, "connections", "Open client connections.")),
      connection_limit(Gauge(*registry_, "connection_limit", "Limit on open connections.")),
      gpu_busy_seconds(
          Counter(*registry_, "gpu_busy_seconds_total", "Time that the GPU thread has worked.")),
      gpu_queue_depth(Gauge(*registry_, "gpu_queue_depth", "Jobs waiting for the GPU thread.")),
      gpu_queue_wait_seconds(
          Durations(*registry_, "gpu_queue_wait_seconds", "Time until a job's first GPU slice.")),
      gpu_slice_seconds(
          Durations(*registry_, "gpu_slice_duration_seconds", "Length of one slice of GPU work.")),
      gpu_unresponsive_seconds(Gauge(*registry_, "gpu_unresponsive_seconds",
                                     "Time for which the GPU's driver has made no progress.")),
      gpu_resets(Counter(*registry_, "gpu_resets_total",
                         "Contexts lost to a reset or to lack of memory.")),
      gpu_draws(Counter(*registry_, "gpu_draws_total", "Draw calls.")),
      gpu_stalls(Counter(*registry_, "gpu_stalls_total", "Waits for the device to finish.")),
      gpu_uploaded_bytes(Counter(*registry_, "gpu_uploaded_bytes_total", "Bytes sent to the GPU.")),
      gpu_downloaded_bytes(
          Counter(*registry_, "gpu_downloaded_bytes_total", "Bytes read back from the GPU.")),
      memory_budget_bytes(
          Gauge(*registry_, "memory_budget_bytes", "GPU memory that may be reserved.")),
      memory_reserved_bytes(Gauge(*registry_, "memory_reserved_bytes", "GPU memory reserved.")),
      warm_planet_bytes(Gauge(*registry_, "warm_planet_bytes",
                              "GPU memory of kept planets that nobody is using.")),
      paused_sessions(Sessions(*registry_, "paused")),
      playing_sessions(Sessions(*registry_, "playing")),
      stored_sessions(Sessions(*registry_, "stored")),
      sessions_expired(
          Counter(*registry_, "sessions_expired_total", "Sessions that expired unused.")),
      checkpoints_written(Checkpoints(*registry_, "written")),
      checkpoints_failed(Checkpoints(*registry_, "failed")),
      checkpoints_damaged(Checkpoints(*registry_, "damaged")),
      checkpoint_seconds(
          Durations(*registry_, "checkpoint_duration_seconds", "Time to write a checkpoint.")),
      recovery_seconds(
          Durations(*registry_, "recovery_duration_seconds", "Time to load a session from disk.")),
      storage_errors(Counter(*registry_, "storage_errors_total", "Failed database operations.")),
      database_up(Gauge(*registry_, "database_up", "0 while the database cannot be reached.")),
      transaction_seconds(Durations(*registry_, "transaction_duration_seconds",
                                    "Time to make a change in the database.")),
      disk_limit_bytes(
          Gauge(*registry_, "disk_limit_bytes", "Limit on disk for sessions and the gallery.")),
      disk_reserved_bytes(
          Gauge(*registry_, "disk_reserved_bytes", "Disk reserved for sessions and the gallery.")),
      steps(Counter(*registry_, "steps_total", "Simulation steps taken, spin-up included.")),
      step_seconds(Durations(*registry_, "step_duration_seconds",
                             "Time for a step, averaged over a batch.")),
      render_seconds(
          Durations(*registry_, "render_duration_seconds", "Time to draw a frame's pictures.")),
      encode_seconds(
          Durations(*registry_, "encode_duration_seconds", "Time to encode a frame's files.")),
      frames_sent(Counter(*registry_, "frames_sent_total", "Frames sent to watchers.")),
      frames_skipped(Counter(*registry_, "frames_skipped_total",
                             "Steps and updates that a watcher did not see.")),
      exported_bytes(Counter(*registry_, "exported_bytes_total", "Bytes of files encoded.")),
      cache_bytes(Gauge(*registry_, "cache_bytes", "Size of the finished renders that are kept.")),
      process_(MakeProcessMetrics()) {
  Gauge(*registry_, "build_info", "Always 1.", {{"version", GASWORKS_VERSION}}).Set(1);
  for (const char* result : {"hit", "shared", "miss"}) CacheLookups(*registry_, result);
  for (const char* event : {"taken", "adopted", "released", "lost"}) Handovers(*registry_, event);
  database_up.Set(1);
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
  exposer_->RegisterCollectable(process_);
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
  CacheLookups(*registry_, result).Increment();
}

std::map<std::string, double> Metrics::GpuSecondsByStage() const {
  std::map<std::string, double> seconds;
  for (const prometheus::MetricFamily& family : registry_->Collect()) {
    if (family.name != "gasworks_gpu_time_seconds_total") continue;
    for (const prometheus::ClientMetric& stage : family.metric)
      seconds[stage.label.front().value] = stage.counter.value;
  }
  return seconds;
}

void Metrics::RecordGpuTime(const std::string& stage, double seconds) {
  Counter(*registry_, "gpu_time_seconds_total", "The device's time, by timer queries.",
          {{"stage", stage}})
      .Increment(seconds);
}

void Metrics::RecordReload(const std::string& files, bool failed) {
  Gauge(*registry_, "reload_failed", "1 if the changed files are bad, and the old ones are in use.",
        {{"files", files}})
      .Set(failed ? 1 : 0);
}

void Metrics::RecordHandover(const char* event) { Handovers(*registry_, event).Increment(); }

void Metrics::MoveSession(prometheus::Gauge* from, prometheus::Gauge* to) {
  const absl::MutexLock lock(&mutex_);
  if (from != nullptr) from->Decrement();
  if (to != nullptr) to->Increment();
  UpdateStoredSessions();
}

void Metrics::SetSessionTotal(int64_t total) {
  const absl::MutexLock lock(&mutex_);
  session_total_ = total;
  UpdateStoredSessions();
}

void Metrics::UpdateStoredSessions() {
  const double loaded = paused_sessions.Value() + playing_sessions.Value();
  stored_sessions.Set(std::max(static_cast<double>(session_total_) - loaded, 0.0));
}

void Metrics::ChargeOwner(const std::string& owner, double gpu_seconds) {
  const absl::MutexLock lock(&mutex_);
  owner_charges_[owner] += gpu_seconds;
}

std::map<std::string, double> Metrics::TakeOwnerCharges() {
  const absl::MutexLock lock(&mutex_);
  return std::exchange(owner_charges_, {});
}

void Metrics::RecordDevice(const prometheus::Labels& labels) {
  Gauge(*registry_, "device_info", "Always 1.", labels).Set(1);
}

}  // namespace gasworks
