"""The record that ties a count to its data."""

from dataclasses import astuple
from datetime import datetime
from hashlib import sha256

from miner.evidence.dataset import Dataset
from miner.model.origins import Origin

_DIGEST_LENGTH = 16


def origin_of(data: Dataset | None) -> Origin:
    """Return the origin of a count that is made now on this data."""
    if data is None:
        return Origin()
    now = datetime.now().isoformat(timespec="seconds")
    if not (whole := data.whole):
        return Origin(time=now)
    content = ascii((whole.graph.digest, astuple(data.typing)))
    return Origin(sha256(content.encode()).hexdigest()[:_DIGEST_LENGTH], now)
