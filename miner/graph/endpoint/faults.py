"""Ways in which one query can fail while the server stays usable."""

from miner.errors import EndpointError


class QueryFailed(EndpointError):
    """The server is there, but gave no whole answer. A smaller query may get one."""


class OutOfTime(QueryFailed):
    """Our own time for the query ran out."""


class QueryRefused(QueryFailed):
    """The server does not accept the query's form or size."""
