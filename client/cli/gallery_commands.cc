#include <iostream>

#include "absl/strings/str_format.h"
#include "client/cli/commands.h"
#include "client/cli/json_output.h"
#include "client/sdk/client.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks::cli {
namespace {

// The id of the item with this title. Anything else is left for the server to judge as an id.
absl::StatusOr<std::string> IdOf(const std::string& item, const Client& client) {
  ASSIGN_OR_RETURN(const v1::ListGalleryItemsResponse gallery, client.ListGalleryItems());
  std::vector<std::string> titled;
  for (const v1::GalleryItem& saved : gallery.items()) {
    if (GalleryId(saved.name()) == GalleryId(item)) return item;
    if (saved.title() == item) titled.push_back(saved.name());
  }
  if (titled.size() <= 1) return titled.empty() ? item : titled.front();
  return Invalid(titled.size(), " planets are called ", Quoted(item), "; give the id of one");
}

}  // namespace

absl::Status ListGallery(const Arguments& arguments, const Client& client) {
  ASSIGN_OR_RETURN(const v1::ListGalleryItemsResponse gallery, client.ListGalleryItems());
  if (arguments.json) {
    PrintJson(gallery);
    return absl::OkStatus();
  }
  for (const v1::GalleryItem& item : gallery.items()) {
    std::cout << absl::StrFormat("%s  %s  seed %d  step %d  %s\n", GalleryId(item.name()),
                                 item.preset().empty() ? "no preset" : item.preset(), item.seed(),
                                 item.step(), OneLine(item.title()));
  }
  return absl::OkStatus();
}

absl::Status SaveToGallery(const Arguments& arguments, const Client& client) {
  ASSIGN_OR_RETURN(const auto item, client.CreateGalleryItem(arguments.session, arguments.title));
  PrintId(item, GalleryId(item.name()), arguments.json);
  return absl::OkStatus();
}

absl::Status OpenFromGallery(const Arguments& arguments, const Client& client) {
  ASSIGN_OR_RETURN(const std::string id, IdOf(arguments.gallery_item, client));
  ASSIGN_OR_RETURN(const v1::Session session, client.OpenGalleryItem(id));
  PrintId(session, SessionId(session.name()), arguments.json);
  return absl::OkStatus();
}

absl::Status DeleteFromGallery(const Arguments& arguments, const Client& client) {
  ASSIGN_OR_RETURN(const std::string id, IdOf(arguments.gallery_item, client));
  RETURN_IF_ERROR(client.DeleteGalleryItem(id));
  if (arguments.json) PrintJson(google::protobuf::Empty());
  return absl::OkStatus();
}

}  // namespace gasworks::cli
