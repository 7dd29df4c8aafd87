#pragma once

#include <grpcpp/channel.h>

#include <functional>
#include <memory>
#include <string>
#include <type_traits>

#include "client/sdk/client.h"
#include "client/sdk/private_server.h"
#include "client/sdk/retry.h"
#include "gasworks/v1/service.grpc.pb.h"
#include "proto/support/status.h"

namespace gasworks {

// Tells a proxy which server should take a call.
struct Route {
  // To the server that has a session or a gallery item.
  static Route ToOwnerOf(const std::string& name);
  // To any server, but always the same one, which alone knows the request's id.
  static Route ByRequestId(const std::string& id);
  // To the server that may have the planet warm, at any step, and to others if that fails.
  static Route ByPlanet(v1::Recipe recipe);
  // Always to the same one. Outside a fleet, a page token is valid only where it was issued.
  static Route ForLists() { return {.key = "lists"}; }

  std::string instance;
  std::string key;
  // Whether a retry may go to another server.
  bool reroute_retries = false;
};

// The gRPC side of a Client: credentials, metadata, retries and streams. Thread-safe.
class Connection {
 public:
  using Stub = v1::Gasworks::Stub;
  template <typename AnyStub, typename Request, typename Response>
  using UnaryMethod = grpc::Status (AnyStub::*)(grpc::ClientContext*, const Request&, Response*);
  template <typename AnyStub, typename Request, typename Event>
  using StreamMethod = std::unique_ptr<grpc::ClientReader<Event>> (AnyStub::*)(grpc::ClientContext*,
                                                                               const Request&);
  template <typename AnyStub, typename Request, typename Response>
  using UploadMethod =
      std::unique_ptr<grpc::ClientWriter<Request>> (AnyStub::*)(grpc::ClientContext*, Response*);

  Connection(const std::string& address, ConnectOptions options);
  explicit Connection(std::unique_ptr<PrivateServer> server);

  template <typename AnyStub, typename Request, typename Response>
  absl::StatusOr<Response> Unary(UnaryMethod<AnyStub, Request, Response> method, Request request,
                                 const CallOptions& options, const Route& route = {},
                                 Idempotent idempotent = Idempotent::kYes) {
    RETURN_IF_ERROR(options_status_);
    if constexpr (requires { request.view(); }) request.set_view(options.view);
    Response response;
    const auto send = [&](const CallOptions& attempt) {
      Call call(*this, attempt, route);
      return Convert((StubOf<AnyStub>().*method)(&call.context, request, &response), call);
    };
    RETURN_IF_ERROR(Retry(options, send, idempotent));
    return response;
  }

  template <typename AnyStub, typename Request, typename Response>
  absl::StatusOr<Response> AllPages(UnaryMethod<AnyStub, Request, Response> method, Request request,
                                    const CallOptions& options) {
    Response all;
    do {
      ASSIGN_OR_RETURN(const Response page, Unary(method, request, options, Route::ForLists()));
      all.MergeFrom(page);
      request.set_page_token(page.next_page_token());
    } while (!request.page_token().empty());
    all.clear_next_page_token();
    return all;
  }

  // Reads until the stream ends or `take` fails. Tries once.
  template <typename AnyStub, typename Request, typename Event, typename Take>
  absl::Status Stream(StreamMethod<AnyStub, Request, Event> method, const Request& request,
                      const CallOptions& options, const Route& route, Take take) {
    RETURN_IF_ERROR(options_status_);
    Call call(*this, options, route);
    const auto reader = (StubOf<AnyStub>().*method)(&call.context, request);
    absl::Status status;
    for (Event event; reader->Read(&event);) {
      if (status.ok()) status = take(event);
      if (!status.ok()) call.context.TryCancel();
    }
    status.Update(Convert(reader->Finish(), call));
    return status;
  }

  template <typename AnyStub, typename Request>
  absl::StatusOr<Export> Download(StreamMethod<AnyStub, Request, v1::ExportEvent> method,
                                  Request request, const std::string& path,
                                  const CallOptions& options, Route route) {
    if constexpr (requires { request.view(); }) request.set_view(options.view);
    Export result;
    RETURN_IF_ERROR(Retry(options, [&](const CallOptions& attempt) {
      if (route.reroute_retries && attempt.attempts < options.attempts) route.key = NewRequestId();
      ExportReceiver receiver(path, options.on_file);
      RETURN_IF_ERROR(Stream(method, request, attempt, route, [&](const v1::ExportEvent& event) {
        if (event.has_progress() && options.on_progress) options.on_progress(event.progress());
        return receiver.Take(event);
      }));
      ASSIGN_OR_RETURN(result, receiver.Finish());
      return absl::OkStatus();
    }));
    return result;
  }

  // `send` writes all the requests, once for each attempt. If it fails, the call is cancelled.
  template <typename AnyStub, typename Request, typename Response, typename Send>
  absl::StatusOr<Response> Upload(UploadMethod<AnyStub, Request, Response> method,
                                  const CallOptions& options, const Route& route, Send send) {
    RETURN_IF_ERROR(options_status_);
    Response response;
    RETURN_IF_ERROR(Retry(options, [&](const CallOptions& attempt) {
      Call call(*this, attempt, route);
      const auto writer = (StubOf<AnyStub>().*method)(&call.context, &response);
      RETURN_IF_ERROR(send(*writer));
      writer->WritesDone();
      return Convert(writer->Finish(), call);
    }));
    return response;
  }

  absl::StatusOr<v1::Session> Restore(const std::string& path, const CallOptions& options);

 private:
  // A call's context, with its metadata, its deadline and its link to the caller's stop token.
  struct Call {
    Call(const Connection& connection, const CallOptions& options, const Route& route);

    grpc::ClientContext context;
    const std::stop_token stop;
    std::stop_callback<std::function<void()>> on_stop;
  };

  // Other services are called seldom, so each call makes its stub.
  template <typename AnyStub>
  decltype(auto) StubOf() {
    if constexpr (std::is_same_v<AnyStub, Stub>) {
      return (stub_);
    } else {
      return AnyStub(channel_);
    }
  }

  absl::Status Convert(const grpc::Status& status, const Call& call) const;

  const std::unique_ptr<PrivateServer> server_;
  const ConnectOptions options_;
  // If the options are invalid, every call fails with this.
  const absl::Status options_status_;
  const std::string unavailable_message_;
  const std::shared_ptr<grpc::Channel> channel_;
  Stub stub_{channel_};
};

}  // namespace gasworks
