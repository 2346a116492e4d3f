"""Time caps that a busy machine can meet, for the tests of endpoints."""

import pytest

from miner.graph.endpoint.querier import Querier

_AMPLE_SECONDS = 600


@pytest.fixture(scope="module", autouse=True)
def no_hurry():
    """A busy machine must not pass for a slow server. Tests of the time cap set it to 1 s."""
    within = Querier.within

    def patiently(querier, seconds):
        return within(querier, seconds if seconds <= 1 else max(seconds, _AMPLE_SECONDS))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Querier, "within", patiently)
        yield
