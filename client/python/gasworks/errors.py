"""What calls raise. A file that cannot be read or written raises OSError, as usual."""

from typing import Optional

import grpc


class Error(Exception):
    """A failed call. Its message is one line, and starts with the field at fault if one is."""

    code = grpc.StatusCode.UNKNOWN
    # If set, the call changed nothing, and may be repeated after this many seconds.
    retry_delay: Optional[float] = None


class InvalidArgument(Error, ValueError):
    """A bad value, or one beyond the server's limits."""

    code = grpc.StatusCode.INVALID_ARGUMENT


class Unauthenticated(Error):
    """The token is missing or wrong."""

    code = grpc.StatusCode.UNAUTHENTICATED


class NotFound(Error, LookupError):
    """No such session or gallery item of yours, or it has expired."""

    code = grpc.StatusCode.NOT_FOUND


class Aborted(Error):
    """Somebody else has updated the session since its etag was read."""

    code = grpc.StatusCode.ABORTED


class ResourceExhausted(Error):
    """The server's memory, disk, sessions or calls are used up for now."""

    code = grpc.StatusCode.RESOURCE_EXHAUSTED


class Unavailable(Error):
    """The server is away, or its GPU was reset."""

    code = grpc.StatusCode.UNAVAILABLE


class DeadlineExceeded(Error, TimeoutError):
    """The client's timeout passed."""

    code = grpc.StatusCode.DEADLINE_EXCEEDED


class DataLoss(Error):
    """A file arrived damaged."""

    code = grpc.StatusCode.DATA_LOSS
