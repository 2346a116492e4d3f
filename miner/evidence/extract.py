"""What a search asks to see of the data."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from miner.model.expressions import Expression
from miner.model.terms import Term, address_of


class Sampling(StrEnum):
    """How likely an instance is to be drawn: equally, or by how richly it is described."""

    UNIFORM = "uniform"
    PREDICATES = "predicates"
    TRIPLES = "triples"


@dataclass(frozen=True, slots=True)
class Extract:
    """The part of the data that a search wants to see in an index."""

    classes: tuple[Term, ...] = ()  # whose instances are the trials; none means the whole graph
    depth: int = 1  # nodes up to this many steps from an instance must be described
    sample: int | None = None  # None: every instance of files, 1,000 of an endpoint
    sampling: Sampling = Sampling.UNIFORM
    seed: int = 0
    ignored: tuple[str, ...] = ()  # regular expressions for predicates that are not needed
    min_support: float = 0.0  # predicates rarer than this need not be followed
    of: Expression | None = None  # whose members are the trials, in place of `classes`


def is_ignored(predicate: Term, patterns: Iterable[str]) -> bool:
    return any(re.search(pattern, address_of(predicate)) for pattern in patterns)
