#include "server/session/gallery.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/session/paging.h"
#include "server/session/watch.h"

namespace gasworks {
namespace {

constexpr size_t kLongestTitle = 200;
constexpr uint32_t kThumbnailWidth = 256;
constexpr int kPageSize = 50;

v1::GalleryItem ItemOf(const store::Record& record) {
  v1::GalleryItem item;
  item.set_name(record.name);
  item.set_title(record.title);
  item.mutable_create_time()->set_seconds(absl::ToUnixSeconds(record.created));
  item.set_preset(record.preset);
  item.set_seed(record.seed);
  item.set_step(record.version.step);
  item.set_thumbnail(record.thumbnail);
  return item;
}

absl::Status CheckTitle(const std::string& title) {
  if (absl::StripAsciiWhitespace(title).empty()) return Invalid("title is empty; give a name");
  if (title.size() > kLongestTitle)
    return Invalid("title has ", title.size(), " bytes; the limit is ", kLongestTitle);
  if (std::ranges::any_of(title, absl::ascii_iscntrl))
    return Invalid("title is ", Quoted(title), "; it must be one line of text");
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<v1::GalleryItem> Gallery::Add(Session& session, const std::string& title,
                                             const std::string& request_id, const Caller& caller) {
  RETURN_IF_ERROR(CheckTitle(title));
  v1::Output globe;
  globe.set_width(kThumbnailWidth);
  globe.set_format(v1::Output::JPEG);
  ASSIGN_OR_RETURN(globe, Limits().CheckedPreview(globe));
  const auto insert_snapshot = [&](store::Record record) {
    return session.WithState(caller, {.checkpoint = true}, [&](const Session::State& now) {
      ASSIGN_OR_RETURN(const auto frame, Preview(backend_, now, globe, caller));
      record.title = title;
      record.thumbnail = frame.data();
      return store_.InsertCopy(record, session.Hold());
    });
  };
  ASSIGN_OR_RETURN(const std::string name,
                   creator_.Create(store::kGallery, request_id, session.Name() + title, caller,
                                   insert_snapshot));
  return Find(name, caller);
}

absl::StatusOr<v1::GalleryItem> Gallery::Find(const std::string& name, const Caller& caller) {
  if (!name.starts_with(store::kGallery))
    return Invalid("name is ", Quoted(name), "; it must be like \"gallery/ID\"");
  const absl::StatusOr<store::Record> record = store_.Get(name);
  if (record.ok() && record->owner == caller.owner) return ItemOf(*record);
  if (!record.ok() && !absl::IsNotFound(record.status())) return record.status();
  return absl::NotFoundError(absl::StrCat("unknown gallery item ",
                                          Quoted(name.substr(name.find('/') + 1)),
                                          "; list the gallery to see which exist"));
}

absl::StatusOr<v1::ListGalleryItemsResponse> Gallery::List(int page_size,
                                                           const std::string& page_token,
                                                           const Caller& caller) {
  page_size = page_size == 0 ? kPageSize : std::min(page_size, kPageSize);
  ASSIGN_OR_RETURN(const Page page,
                   ListPage(store_, store::kGallery, caller.owner, page_size, page_token));
  v1::ListGalleryItemsResponse response;
  for (const store::Record& record : page.records) *response.add_items() = ItemOf(record);
  response.set_next_page_token(page.next_token);
  return response;
}

absl::Status Gallery::Delete(const std::string& name, const Caller& caller) {
  RETURN_IF_ERROR(Find(name, caller).status());
  return store_.Remove(name);
}

}  // namespace gasworks
