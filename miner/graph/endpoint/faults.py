"""Ways in which a query can fail. After `QueryFailed`, the server is still usable."""

from miner.errors import EndpointError


class ServerLost(EndpointError):
    """The server cannot be reached, stays busy, or answers nothing any more."""


class QueryFailed(EndpointError):
    """The server is there, but gave no whole answer. A smaller query may get one."""


class CutOff(QueryFailed):
    """The reply broke off, perhaps by accident."""

    def __init__(self, message: str = "the server's reply was cut off") -> None:
        super().__init__(message)


class TimedOut(QueryFailed):
    """The query is too much work for the time that the server, or we, allow."""


class OutOfTime(TimedOut):
    """Our own time for the query ran out."""


class GivenUp(TimedOut):
    """The query was not sent, because others like it timed out."""


class QueryRefused(QueryFailed):
    """The server does not accept the query's form or size."""
