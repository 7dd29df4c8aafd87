#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/sdk/export.h"
#include "gasworks/v1/service.pb.h"

namespace gasworks {

class Connection;

struct CallOptions {
  // For all attempts together.
  std::optional<std::chrono::milliseconds> timeout;
  // How many times to try when the server is unreachable or full, or a file arrives damaged.
  // Updates and deletes are repeated only if the server refused to start them.
  int attempts = 4;
  // Cancels the call, from any thread.
  std::stop_token stop;
  // Renders and exports call this on the calling thread.
  std::function<void(const v1::ExportEvent::Progress&)> on_progress;
  // RECIPE_VIEW_BASIC leaves the pictures' data out of the recipe that a call returns.
  v1::RecipeView view = v1::RECIPE_VIEW_UNSPECIFIED;
  // Renders and exports call this with each file once it has been checked. It may take the file's
  // data, and a failure ends the call. A retry starts again from the first file.
  std::function<absl::Status(ExportedFile&)> on_file;
};

struct ConnectOptions {
  // Sent with every call. Beyond loopback it needs TLS, or `insecure`.
  std::string token;
  // Implied by `authorities` or `certificate`.
  bool tls = false;
  // PEM text. Without `authorities`, the system's are trusted.
  std::string authorities;
  std::string certificate;
  std::string private_key;
  bool insecure = false;
  // Behind a proxy, the server to create sessions on and to list them from.
  std::string instance;
  // During a call, the server is pinged after this much silence. If it does not answer within as
  // long again, the call fails with UNAVAILABLE.
  std::chrono::milliseconds keepalive = std::chrono::seconds(15);
};

// A connection to a Gasworks server. Calls block. Thread-safe; copies share the connection.
// service.proto says what each call does. A session is named by its id, with or without
// "sessions/", and likewise a gallery item.
class Client {
 public:
  // "host:port" or "unix:path". Connects on first use, and again whenever it needs to.
  static Client Connect(const std::string& address, const ConnectOptions& options = {});
  // Starts a server that lives as long as this client and its copies. With a `state_dir`, its
  // sessions and gallery are there next time.
  static absl::StatusOr<Client> StartPrivateServer(
      const std::filesystem::path& gasworksd = "gasworksd",
      const std::filesystem::path& state_dir = {});

  // Each file appears whole and checked, or not at all; see PathFor. With an empty path, files are
  // returned instead.
  absl::StatusOr<Export> Render(const v1::Recipe& recipe, const v1::Output& output,
                                const std::string& path, const CallOptions& options = {}) const;

  absl::StatusOr<v1::Recipe> Resolve(const v1::Recipe& recipe,
                                     const CallOptions& options = {}) const;
  // A gas giant that looks like the map.
  absl::StatusOr<v1::Recipe> Fit(const v1::Image& map, const CallOptions& options = {}) const;
  absl::StatusOr<v1::ListPresetsResponse> ListPresets(const CallOptions& options = {}) const;
  absl::StatusOr<v1::DescribeRecipeResponse> Describe(const std::string& path,
                                                      const CallOptions& options = {}) const;
  // With a recipe, the catalog also lists the maps of that planet.
  absl::StatusOr<v1::Catalog> GetCatalog(const std::optional<v1::Recipe>& recipe = std::nullopt,
                                         const CallOptions& options = {}) const;
  absl::StatusOr<v1::ServerInfo> GetServerInfo(const CallOptions& options = {}) const;

  absl::StatusOr<v1::Session> CreateSession(const v1::Recipe& recipe,
                                            const std::string& request_id = "",
                                            const CallOptions& options = {}) const;
  absl::StatusOr<v1::Session> GetSession(const std::string& id,
                                         const CallOptions& options = {}) const;
  // All pages together.
  absl::StatusOr<v1::ListSessionsResponse> ListSessions(const CallOptions& options = {}) const;
  // `paths` are relative to the recipe; with none, every value set in `changes` is changed.
  absl::StatusOr<v1::Session> UpdateSession(const std::string& id, const v1::Recipe& changes,
                                            const std::vector<std::string>& paths = {},
                                            const std::string& etag = "",
                                            const CallOptions& options = {}) const;
  // The same, but the planet becomes what it would be if it had always had the new recipe.
  absl::StatusOr<v1::Session> SettleSession(const std::string& id, const v1::Recipe& changes,
                                            const std::vector<std::string>& paths = {},
                                            const std::string& etag = "",
                                            const CallOptions& options = {}) const;
  absl::StatusOr<v1::Session> StepSession(const std::string& id, uint64_t steps,
                                          const std::string& request_id = "",
                                          const CallOptions& options = {}) const;
  absl::StatusOr<v1::Session> PlaySession(const std::string& id, double steps_per_second = 0,
                                          const CallOptions& options = {}) const;
  absl::StatusOr<v1::Session> PauseSession(const std::string& id,
                                           const CallOptions& options = {}) const;
  absl::Status DeleteSession(const std::string& id, const CallOptions& options = {}) const;

  // As Render.
  absl::StatusOr<Export> ExportSession(const std::string& id, const v1::Output& output,
                                       const std::string& path,
                                       const CallOptions& options = {}) const;
  // Calls `on_frame` until it returns false, which ends the watch with OK. If its server goes or
  // its session moves, it tries for half a minute to open the watch again, unless `attempts` is 1.
  absl::Status WatchSession(const std::string& id, const v1::Output& output,
                            double max_frames_per_second,
                            const std::function<bool(const v1::WatchEvent::Frame&)>& on_frame,
                            const CallOptions& options = {}) const;
  // Waits until the session is no longer at the step and revision of the last frame, if those are
  // given, and may then return a heartbeat instead of a frame.
  absl::StatusOr<v1::WatchEvent> PreviewSession(const std::string& id, const v1::Output& output,
                                                uint64_t seen_step = 0, uint64_t seen_revision = 0,
                                                const CallOptions& options = {}) const;

  absl::StatusOr<v1::Session> ForkSession(const std::string& id,
                                          const CallOptions& options = {}) const;
  // The file appears whole and checked, or not at all.
  absl::StatusOr<Export> SaveSession(const std::string& id, const std::string& path,
                                     const CallOptions& options = {}) const;
  absl::StatusOr<v1::Session> RestoreSession(const std::string& path,
                                             const CallOptions& options = {}) const;

  absl::StatusOr<v1::GalleryItem> CreateGalleryItem(const std::string& session_id,
                                                    const std::string& title,
                                                    const CallOptions& options = {}) const;
  // All pages together.
  absl::StatusOr<v1::ListGalleryItemsResponse> ListGalleryItems(
      const CallOptions& options = {}) const;
  // A new session that starts as the item.
  absl::StatusOr<v1::Session> OpenGalleryItem(const std::string& id,
                                              const CallOptions& options = {}) const;
  absl::Status DeleteGalleryItem(const std::string& id, const CallOptions& options = {}) const;

 private:
  friend class Admin;

  explicit Client(std::shared_ptr<Connection> connection) : connection_(std::move(connection)) {}

  std::shared_ptr<Connection> connection_;
};

// A session's name without "sessions/".
std::string SessionId(const std::string& name);
// An item's name without "gallery/".
std::string GalleryId(const std::string& name);

}  // namespace gasworks
