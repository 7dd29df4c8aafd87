#include "server/session/saved_session.h"

#include "proto/support/status.h"
#include "server/image/decode.h"
#include "server/planet/resolve.h"
#include "server/recipe/schema.h"
#include "stored.pb.h"

namespace gasworks {
namespace {

constexpr absl::string_view kSessionMagic = "Gasworks session\n";
constexpr uint32_t kVersion = 1;
constexpr size_t kLargestHeader = 1 << 16;

absl::StatusOr<stored::SavedSession> ReadHeader(const store::Source& source) {
  ASSIGN_OR_RETURN(const std::string magic, source(kSessionMagic.size()));
  if (magic != kSessionMagic) return absl::DataLossError("it is not one that `session save` wrote");
  ASSIGN_OR_RETURN(const std::string block, store::ReadBlock(kLargestHeader, source));
  stored::SavedSession header;
  if (!header.ParseFromString(block) || header.step() < 0 || header.revision() == 0)
    return store::Damaged();
  if (header.version() <= kVersion) return header;
  return Invalid("it has version ", header.version(), ", and this server reads up to ", kVersion,
                 "; upgrade the server");
}

// What an update would have checked.
absl::Status CheckSuccession(v1::Recipe before, const v1::Recipe& after) {
  if (before.generator_case() != after.generator_case() || before.steps() > after.steps())
    return store::Damaged();
  before.set_steps(after.steps());
  return CheckFixedFieldsEqual(before, after);
}

}  // namespace

absl::Status SendSavedSession(const store::History& history, const Send<v1::ExportEvent>& send) {
  store::JournalReader reader;
  for (const std::string& entry : history.journal) RETURN_IF_ERROR(reader.Next(entry));
  v1::ExportEvent first;
  v1::ExportEvent::Started& started = *first.mutable_started();
  ASSIGN_OR_RETURN(*started.mutable_recipe(), reader.Recipe());
  started.mutable_recipe()->set_steps(history.step);
  started.set_revision(history.journal.size());
  v1::ExportEvent second;
  second.mutable_header()->set_map("session");
  second.mutable_header()->set_media_type("application/octet-stream");
  *started.add_files() = second.header();
  RETURN_IF_ERROR(send(first));
  RETURN_IF_ERROR(send(second));

  FileSender file(send, 0);
  const store::Sink sink = [&](absl::string_view bytes) { return file.Write(bytes); };
  stored::SavedSession header;
  header.set_version(kVersion);
  header.set_step(history.step);
  header.set_revision(history.journal.size());
  RETURN_IF_ERROR(sink(kSessionMagic));
  RETURN_IF_ERROR(store::WriteBlock(header.SerializeAsString(), sink));
  for (const std::string& entry : history.journal) RETURN_IF_ERROR(store::WriteFrame(entry, sink));
  if (history.checkpoint)
    RETURN_IF_ERROR(
        store::CopyAll([&](size_t size) { return history.checkpoint->Read(size); }, sink));
  return file.End();
}

absl::StatusOr<SavedHistory> ReadSavedHistory(const store::Source& source, const Caller& caller) {
  ASSIGN_OR_RETURN(const stored::SavedSession header, ReadHeader(source));
  const ScopedDecodeStop decode_stop(caller.stop);
  SavedHistory history{header.step()};
  store::JournalReader reader;
  v1::Recipe last;
  for (int64_t room = store::kLargestJournal; history.journal.size() < header.revision();) {
    RETURN_IF_ERROR(caller.StillWaiting());
    ASSIGN_OR_RETURN(std::string entry, store::ReadFrame(store::kLargestRecipe, source));
    if ((room -= store::StoredBytes(entry)) < 0) return store::Damaged();
    RETURN_IF_ERROR(reader.Next(entry));
    ASSIGN_OR_RETURN(const v1::Recipe written, reader.Recipe());
    ASSIGN_OR_RETURN(v1::Recipe recipe, Resolve(written));
    if (!written.has_steps()) last.set_steps(0);  // It has settled the planet; see Journal.
    if (!history.journal.empty()) RETURN_IF_ERROR(CheckSuccession(std::move(last), recipe));
    history.journal.push_back(std::move(entry));
    last = std::move(recipe);
  }
  if (static_cast<int64_t>(last.steps()) > history.step) return store::Damaged();
  last.set_steps(history.step);
  RETURN_IF_ERROR(Complete(last));
  history.recipe = reader.Bytes();
  return history;
}

}  // namespace gasworks
