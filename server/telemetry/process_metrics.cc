#include "server/telemetry/process_metrics.h"

#include <prometheus/metric_family.h>
#include <sys/resource.h>
#include <unistd.h>

#include <chrono>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"

namespace gasworks {
namespace {

using prometheus::MetricType;

// /proc/self/stat, whose fields are numbered as in proc(5).
class ProcessStat {
 public:
  enum Field { kUserTicks = 14, kSystemTicks = 15, kThreads = 20, kVirtualBytes = 23, kPages = 24 };

  ProcessStat() {
    std::string line;
    std::getline(std::ifstream("/proc/self/stat"), line);
    // The second field is the program's name in brackets, which may hold spaces.
    after_name_ = absl::StrSplit(line.substr(line.rfind(')') + 1), ' ', absl::SkipEmpty());
  }

  bool Valid() const { return after_name_.size() > kPages - kFirstAfterName; }

  double operator[](Field field) const {
    double value = 0;
    return absl::SimpleAtod(after_name_[field - kFirstAfterName], &value) ? value : 0;
  }

 private:
  static constexpr int kFirstAfterName = 3;
  std::vector<std::string> after_name_;
};

std::optional<double> CountOpenFiles() {
  std::error_code error;
  double count = -1;  // Listing the folder opens one.
  for (std::filesystem::directory_iterator entry("/proc/self/fd", error), end;
       !error && entry != end; entry.increment(error)) {
    ++count;
  }
  return error ? std::nullopt : std::optional(count);
}

double SoftLimit(int resource) {
  rlimit limit{};
  getrlimit(resource, &limit);
  return static_cast<double>(limit.rlim_cur);
}

class ProcessMetrics final : public prometheus::Collectable {
 public:
  std::vector<prometheus::MetricFamily> Collect() const override {
    std::vector<prometheus::MetricFamily> families;
    const auto add = [&](const char* name, const char* help, double value,
                         MetricType type = MetricType::Gauge) {
      prometheus::ClientMetric metric;
      metric.counter.value = metric.gauge.value = value;
      families.push_back({name, help, type, {metric}});
    };
    add("process_start_time_seconds", "When the process started, as Unix time.", start_.count());
    add("process_max_fds", "Limit on open file descriptors.", SoftLimit(RLIMIT_NOFILE));
    add("process_virtual_memory_max_bytes", "Limit on virtual memory.", SoftLimit(RLIMIT_AS));
    if (const auto open = CountOpenFiles())
      add("process_open_fds", "Open file descriptors.", *open);
    if (const ProcessStat stat; stat.Valid()) {
      const double ticks = stat[ProcessStat::kUserTicks] + stat[ProcessStat::kSystemTicks];
      add("process_cpu_seconds_total", "User and system CPU time.", ticks / sysconf(_SC_CLK_TCK),
          MetricType::Counter);
      add("process_threads", "Threads in the process.", stat[ProcessStat::kThreads]);
      add("process_virtual_memory_bytes", "Virtual memory.", stat[ProcessStat::kVirtualBytes]);
      add("process_resident_memory_bytes", "Resident memory.",
          stat[ProcessStat::kPages] * sysconf(_SC_PAGESIZE));
    }
    return families;
  }

 private:
  const std::chrono::duration<double> start_ = std::chrono::system_clock::now().time_since_epoch();
};

}  // namespace

std::shared_ptr<prometheus::Collectable> MakeProcessMetrics() {
  return std::make_shared<ProcessMetrics>();
}

}  // namespace gasworks
