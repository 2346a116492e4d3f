"""Which data a count was made on, and when."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Origin:
    """The record of a count's data and time. `Origin()` is that of a file which has no record."""

    digest: str = ""  # of the triples and their typing; data that stays on a server has none
    time: str = ""  # local, in ISO 8601: a day, or a day and a time

    @property
    def day(self) -> str:
        return self.time.partition("T")[0]

    def is_stale(self, present: "Origin") -> bool:
        """Tell whether the present data is known to be other data."""
        return bool(self.digest and present.digest) and self.digest != present.digest

    def is_fresh(self, present: "Origin") -> bool:
        """Tell whether the present data is known to be the same."""
        return bool(self.digest) and self.digest == present.digest

    def caveat(self, present: "Origin") -> str:
        """Return what a reader must know before trusting the count, which is nothing if fresh."""
        if self.is_fresh(present):
            return ""
        when = self.time.replace("T", " at ")[: len("2000-01-01 at 00:00")]
        if self.is_stale(present):
            return f"Stale: counted{f' on {when}' if when else ''} before the data changed."
        return f"Counted on {when}." if when else "It is not known which data this was counted on."
