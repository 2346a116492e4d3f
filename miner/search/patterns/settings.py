"""What the mining of a set of instances can be told."""

import re
from dataclasses import dataclass

from miner.errors import InputError
from miner.evidence.extract import Sampling
from miner.model import expressions as ex
from miner.model.terms import Term

MAX_DEPTH = 6


@dataclass(frozen=True)
class MiningSettings:
    """Whose patterns to mine, how frequent and how deep they may be, and on what sample."""

    mined: Term | ex.Expression  # a class, any class expression, or a `OneOf` of listed nodes
    min_support: float = 0.9
    depth: int = 1
    sample: int | None = None  # None: every instance of files, 1,000 of an endpoint
    sampling: Sampling = Sampling.UNIFORM
    ignored: tuple[str, ...] = ()
    seed: int = 0

    def __post_init__(self) -> None:
        if not 0 < self.min_support <= 1:
            raise InputError(f"support must be above 0 and at most 1, not {self.min_support}")
        if not 0 <= self.depth <= MAX_DEPTH:
            raise InputError(f"depth must be from 0 to {MAX_DEPTH}, not {self.depth}")
        if self.sample is not None and self.sample < 1:
            raise InputError(f"a sample needs at least one instance, not {self.sample}")
        check_ignored(self.ignored)

    @property
    def subject(self) -> ex.Expression:
        return ex.Class(self.mined) if isinstance(self.mined, str) else self.mined


def check_ignored(patterns: tuple[str, ...]) -> None:
    """Refuse a pattern for ignored properties that is not a regular expression."""
    for pattern in patterns:
        try:
            re.compile(pattern)
        except re.error as error:
            raise InputError(f"'{pattern}' is not a regular expression: {error}") from None
