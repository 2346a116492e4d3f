"""Why a run of evolution ended."""

from enum import StrEnum


class StopReason(StrEnum):
    """Why a search ended. The values are stored in run files."""

    EFFORT_SPENT = "effort-spent"
    TIME_UP = "time-up"
    LANGUAGE_EXHAUSTED = "language-exhausted"
    NOTHING_NEW = "nothing-new"
    STOPPED = "stopped"  # by the user
    ENDPOINT_FAILED = "endpoint-failed"

    @property
    def sentence(self) -> str:
        """The reason in one sentence, for the command line and the window."""
        return _SENTENCES[self]


_SENTENCES = {
    StopReason.EFFORT_SPENT: "The search spent its effort; continuing it may find more.",
    StopReason.TIME_UP: "The search ran out of time; continuing it may find more.",
    StopReason.LANGUAGE_EXHAUSTED: "The search tried all that the grammar can write.",
    StopReason.NOTHING_NEW: "The search ended early, as it was meeting nothing new.",
    StopReason.STOPPED: "You stopped the search.",
    StopReason.ENDPOINT_FAILED: "The search ended because the endpoint failed.",
}
