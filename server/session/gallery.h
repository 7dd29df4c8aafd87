#pragma once

#include "server/session/record_creator.h"
#include "server/session/session.h"

namespace gasworks {

// Snapshots of sessions under a title, each seen only by its owner. Thread-safe.
class Gallery {
 public:
  Gallery(const Backend& backend, store::Store& store, RecordCreator& creator)
      : backend_(backend), store_(store), creator_(creator) {}

  absl::StatusOr<v1::GalleryItem> Add(Session& session, const std::string& title,
                                      const std::string& request_id, const Caller& caller);
  absl::StatusOr<v1::GalleryItem> Find(const std::string& name, const Caller& caller);
  absl::StatusOr<v1::ListGalleryItemsResponse> List(int page_size, const std::string& page_token,
                                                    const Caller& caller);
  absl::Status Delete(const std::string& name, const Caller& caller);

 private:
  const Backend& backend_;
  store::Store& store_;
  RecordCreator& creator_;
};

}  // namespace gasworks
