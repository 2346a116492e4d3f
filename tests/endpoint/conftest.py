import pytest

from miner.graph.endpoint.enquiry import Enquiry
from tests.support.endpoints import oxigraph, server, virtuoso

__all__ = ["oxigraph", "server", "virtuoso"]

_AMPLE_SECONDS = 600


@pytest.fixture(scope="module", autouse=True)
def _no_hurry():
    """A busy machine must not pass for a slow server. Tests of the time cap set it to 1 s."""
    within = Enquiry.within

    def patiently(enquiry, seconds):
        return within(enquiry, seconds if seconds <= 1 else max(seconds, _AMPLE_SECONDS))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Enquiry, "within", patiently)
        yield
