"""What the search for a definition can be told."""

from dataclasses import dataclass

from miner.errors import InputError
from miner.model.terms import Term
from miner.search.patterns.settings import MAX_DEPTH, check_ignored


@dataclass(frozen=True)
class DefinitionSettings:
    """Which class or examples to define, and how far the search may go."""

    defined: Term
    positive: tuple[Term, ...] | None = None  # None: the instances of `defined`
    negative: tuple[Term, ...] | None = None  # None: every other node
    depth: int = 4
    time: float | None = None
    ignored: tuple[str, ...] = ()
    seed: int = 0
    conditions: int = 6  # the most that a definition joins

    def __post_init__(self) -> None:
        if not 1 <= self.depth <= MAX_DEPTH:
            raise InputError(f"depth must be from 1 to {MAX_DEPTH}, not {self.depth}")
        if self.time is not None and not self.time > 0:
            raise InputError(f"the time must be above 0 seconds, not {self.time:g}")
        if self.negative is not None and self.positive is None:
            raise InputError("negative examples need positive ones")
        if both := sorted(set(self.positive or ()) & set(self.negative or ())):
            more = f", and so are {len(both) - 1:,} more" if len(both) > 1 else ""
            raise InputError(f"{both[0]} is both a positive and a negative example{more}")
        check_ignored(self.ignored)
