"""The gRPC side of a client: credentials, routing, errors and retries."""

import contextlib
import dataclasses
import hashlib
import ipaddress
import random
import re
import secrets
import time
from typing import Any, Callable, Generator, Iterator, Optional

import grpc

from gasworks.errors import DataLoss, Error, InvalidArgument, ResourceExhausted, Unavailable
from gasworks.v1.service_pb2_grpc import GasworksStub

FIRST_BACKOFF, LONGEST_BACKOFF = 0.2, 5.0  # Seconds.
_ERRORS = {kind.code: kind for kind in Error.__subclasses__()}


def new_request_id() -> str:
    """Lets the server tell a retry from a new request."""
    return secrets.token_hex(16)


def fits_metadata(text: str) -> bool:
    return bool(re.fullmatch("[!-~]*", text))


def is_local(address: str) -> bool:
    host = address.rpartition(":")[0].strip("[]")
    with contextlib.suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return address.startswith("unix:") or host == "localhost"


@dataclasses.dataclass(frozen=True)
class Route:
    """Tells a proxy which server should take a call."""

    instance: str = ""
    key: str = ""
    reroutes: bool = False  # Whether a retry may go to another server.

    @staticmethod
    def to_owner_of(name: str) -> "Route":
        instance = name.partition("/")[2].rpartition("-")[0]
        return Route(instance if fits_metadata(instance) else "")

    @staticmethod
    def by_hash(data: bytes, reroutes: bool = False) -> "Route":
        return Route(key=hashlib.sha256(data).hexdigest()[:16], reroutes=reroutes)


# A page token is valid only where it was issued.
LISTS = Route(key="lists")


class Attempts:
    """The time and the tries that one call has left."""

    def __init__(self, attempts: int, timeout: Optional[float]) -> None:
        self._attempts = attempts
        self._deadline = None if timeout is None else time.monotonic() + timeout
        self.failures = 0

    def seconds_left(self) -> Optional[float]:
        return None if self._deadline is None else self._deadline - time.monotonic()

    def wait_or_raise(self, error: Error, idempotent: bool = True) -> None:
        """Backs off exponentially, and for no less than a delay that the server gives."""
        transient = isinstance(error, (Unavailable, ResourceExhausted, DataLoss))
        backoff = min(FIRST_BACKOFF * 2 ** min(self.failures, 16), LONGEST_BACKOFF)
        # Clients that were refused together must not return together.
        pause = max(backoff, error.retry_delay or 0) * random.SystemRandom().uniform(1, 1.5)
        left = self.seconds_left()
        self.failures += 1
        if (not (error.retry_delay is not None or idempotent and transient)
                or self.failures >= self._attempts or left is not None and left <= pause):
            raise error
        time.sleep(pause)


class Connection:
    """Thread-safe."""

    def __init__(self, address: str, credentials: Any, token: str, instance: str,
                 keepalive: float) -> None:
        self.address = address
        self._credentials, self._token, self._instance = credentials, token, instance
        self._options = [
            # Resolved recipes come back with their pictures in them.
            ("grpc.max_receive_message_length", -1),
            # Without pings, a call on a dead link would wait for ever.
            ("grpc.keepalive_time_ms", int(1000 * keepalive)),
            ("grpc.keepalive_timeout_ms", int(1000 * keepalive)),
            ("grpc.http2.ping_timeout_ms", int(1000 * keepalive)),
            ("grpc.http2.max_pings_without_data", 0),
            ("grpc.use_local_subchannel_pool", 1),
            # A proxy named in the environment cannot reach this machine's loopback.
            ("grpc.enable_http_proxy", int(not is_local(address)))]
        self._closed = False
        self._open()

    def _open(self) -> None:
        self._channel = (grpc.secure_channel(self.address, self._credentials, self._options)
                         if self._credentials else
                         grpc.insecure_channel(self.address, self._options))
        self._stub = GasworksStub(self._channel)

    def close(self) -> None:
        self._closed = True
        self._channel.close()

    def _start(self, method: str, request: Any, route: Route, attempts: Attempts) -> Any:
        if self._closed:
            raise ValueError("the client is closed")
        rerouted = route.reroutes and attempts.failures
        metadata = {
            "authorization": self._token and "Bearer " + self._token,
            "gasworks-instance": route.instance or self._instance,
            "gasworks-route": new_request_id() if rerouted else route.key}
        return getattr(self._stub, method)(request, timeout=attempts.seconds_left(),
                                           metadata=[pair for pair in metadata.items() if pair[1]])

    def _error_of(self, failure: Any) -> Error:
        code, message = failure.code(), failure.details() or ""
        trailers = dict(failure.trailing_metadata() or ())
        # These are how a server that exits, and a proxy whose server has died, end a call.
        dropped = (code in (grpc.StatusCode.CANCELLED, grpc.StatusCode.UNKNOWN)
                   or "RST_STREAM" in message)
        if code == grpc.StatusCode.UNAVAILABLE or dropped and not self._closed:
            # A channel that has failed waits before it connects again. A new one does not.
            if not self._closed:
                self._open()
            # A server that says itself why it cannot help has been reached.
            if code == grpc.StatusCode.UNAVAILABLE and "x-request-id" in trailers:
                return Unavailable(message)
            return Unavailable(f"no server is available at {self.address!r}; start gasworksd "
                               f"there, or check the address and TLS options ({message})")
        if "Received message larger than max" in message:
            return InvalidArgument("the request exceeds the server's --max-request-mib; use a "
                                   f"smaller picture ({message})")
        error = _ERRORS.get(code, Error)(message)
        error.code = code
        delay = trailers.get("grpc-retry-pushback-ms", "")
        error.retry_delay = int(delay) / 1000 if delay.isdigit() else None
        return error

    def call(self, method: str, make_request: Callable[[], Any], route: Route, attempts: Attempts,
             idempotent: bool = True) -> Any:
        while True:
            try:
                return self._start(method, make_request(), route, attempts)
            except grpc.RpcError as failure:
                error = self._error_of(failure)
            attempts.wait_or_raise(error, idempotent)

    @contextlib.contextmanager
    def stream(self, method: str, request: Any, route: Route,
               attempts: Attempts) -> Generator[Iterator[Any], None, None]:
        """Tries once. Leaving the block cancels the call."""
        events = self._start(method, request, route, attempts)
        try:
            yield events
        except grpc.RpcError as failure:
            raise self._error_of(failure) from None
        finally:
            events.cancel()
