#pragma once

#include <prometheus/collectable.h>

#include <memory>

namespace gasworks {

// The process_* metrics that Prometheus's official clients export, and its C++ client lacks. They
// are read from /proc at each scrape.
std::shared_ptr<prometheus::Collectable> MakeProcessMetrics();

}  // namespace gasworks
