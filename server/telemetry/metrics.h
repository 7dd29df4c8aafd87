#pragma once

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>

#include <map>
#include <memory>
#include <string>

#include "absl/base/thread_annotations.h"
#include "absl/status/status.h"
#include "absl/synchronization/mutex.h"
#include "server/telemetry/clock.h"

namespace prometheus {
class Collectable;
class Exposer;
}  // namespace prometheus

namespace gasworks {

// Every metric of one server. The names are part of the API. Thread-safe.
class Metrics {
  // First, because the references below point into it.
  const std::shared_ptr<prometheus::Registry> registry_;

 public:
  Metrics();
  ~Metrics();

  // Serves /metrics on "host:port" until destruction. Port 0 takes a free one.
  absl::Status Serve(const std::string& address);
  // After Serve.
  int Port() const;

  void RecordCall(const std::string& method, absl::StatusCode code, double seconds);
  // `result` is "hit", "shared" or "miss".
  void RecordCacheLookup(const char* result);
  // The totals of RecordGpuTime.
  std::map<std::string, double> GpuSecondsByStage() const;
  // `stage` is the name of a shader, or "transfer".
  void RecordGpuTime(const std::string& stage, double seconds);
  void RecordDevice(const prometheus::Labels& labels);
  // `files` is "tokens" or "certificates".
  void RecordReload(const std::string& files, bool failed);
  // `event` is "taken", "adopted", "released" or "lost".
  void RecordHandover(const char* event);

  // Moves a session between paused_sessions and playing_sessions. Null stands for neither.
  void MoveSession(prometheus::Gauge* from, prometheus::Gauge* to);
  // The sessions that no other replica has loaded. Those not paused or playing here are "stored".
  void SetSessionTotal(int64_t total);

  // GPU time by owner is not served, as no label holds a client's name. The store collects it.
  void ChargeOwner(const std::string& owner, double gpu_seconds);
  std::map<std::string, double> TakeOwnerCharges();

  prometheus::Gauge& serving;
  prometheus::Gauge& calls_in_flight;
  prometheus::Gauge& calls_queued;
  prometheus::Gauge& connections;
  prometheus::Gauge& connection_limit;

  prometheus::Counter& gpu_busy_seconds;
  prometheus::Gauge& gpu_queue_depth;
  prometheus::Histogram& gpu_queue_wait_seconds;
  prometheus::Histogram& gpu_slice_seconds;
  prometheus::Gauge& gpu_unresponsive_seconds;
  prometheus::Counter& gpu_resets;
  prometheus::Counter& gpu_draws;
  prometheus::Counter& gpu_stalls;
  prometheus::Counter& gpu_uploaded_bytes;
  prometheus::Counter& gpu_downloaded_bytes;
  prometheus::Gauge& memory_budget_bytes;
  prometheus::Gauge& memory_reserved_bytes;
  prometheus::Gauge& warm_planet_bytes;

  prometheus::Gauge& paused_sessions;
  prometheus::Gauge& playing_sessions;
  prometheus::Gauge& stored_sessions;
  prometheus::Counter& sessions_expired;
  prometheus::Counter& checkpoints_written;
  prometheus::Counter& checkpoints_failed;
  prometheus::Counter& checkpoints_damaged;
  prometheus::Histogram& checkpoint_seconds;
  prometheus::Histogram& recovery_seconds;
  prometheus::Counter& storage_errors;
  prometheus::Gauge& database_up;
  prometheus::Histogram& transaction_seconds;
  prometheus::Gauge& disk_limit_bytes;
  prometheus::Gauge& disk_reserved_bytes;

  prometheus::Counter& steps;
  prometheus::Histogram& step_seconds;
  prometheus::Histogram& render_seconds;
  prometheus::Histogram& encode_seconds;
  prometheus::Counter& frames_sent;
  prometheus::Counter& frames_skipped;
  prometheus::Counter& exported_bytes;
  prometheus::Gauge& cache_bytes;

 private:
  void UpdateStoredSessions() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const std::shared_ptr<prometheus::Collectable> process_;
  std::unique_ptr<prometheus::Exposer> exposer_;
  absl::Mutex mutex_;
  int64_t session_total_ ABSL_GUARDED_BY(mutex_) = 0;
  std::map<std::string, double> owner_charges_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace gasworks
