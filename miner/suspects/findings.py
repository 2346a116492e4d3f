"""What is suspect, and the order in which it is listed."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from hashlib import sha256
from typing import NamedTuple

from miner.graph.index import Graph
from miner.model.terms import Term, Triple, is_blank


class Fault(StrEnum):
    """The names of the members are part of the ids that users store."""

    TYPE = "type"
    MISSING = "missing value"
    RARE_PROPERTY = "rare property"
    COUNT = "number of values"
    CLASS = "class of value"
    DATATYPE = "datatype"
    VALUE = "unusual value"
    SHARED = "shared value"
    INVERSE = "inverse link"
    PATTERN = "pattern"
    OUTLIER = "outlier"
    EMPTY = "empty value"
    SHAPE = "shape"


class Repair(NamedTuple):
    """Where the data still has one triple, it gets another."""

    found: Triple
    added: Triple
    replaces: bool


class Case(NamedTuple):
    node: Term
    value: Term | None = None
    repair: Repair | None = None


@dataclass(frozen=True, slots=True)
class Finding:
    id: str
    fault: Fault
    property: Term | None  # none for a shape about the node itself, or about a longer path
    reason: str
    surprise: float  # in bits: 10 is one in 1,024
    cases: tuple[Case, ...]
    count: int = 1  # of nodes; more than one makes it systematic
    score: float = 0.0  # of its node, once ranked


def finding_id(fault: Fault, *parts: str | None) -> str:
    """From what is said of what, without the counts, so that it outlasts changes to the data."""
    text = "\n".join([fault.name, *(part or "" for part in parts)])
    return sha256(text.encode(errors="surrogatepass")).hexdigest()[:12]


def lasting_name(term: Term | None, graph: Graph | None) -> str:
    """The label of a blank node changes with its file, so what is said of it stands for it."""
    if term is None or graph is None or not is_blank(term):
        return term or ""
    said = (f"{link} {value}" for _, link, value in graph.describe(term) if not is_blank(value))
    return " ".join(sorted(said))


def is_systematic(nodes: int, trials: int) -> bool:
    """Whether so many have the same fault that one cause is likelier than many slips."""
    return nodes >= 200 or nodes >= max(20, trials / 100)


def ranked(findings: Iterable[Finding], dismissed: Collection[str] = ()) -> list[Finding]:
    """The worst node first, with its findings together. A systematic finding stands alone."""
    by_node: dict[str, list[Finding]] = defaultdict(list)
    for one in findings:
        if one.id not in dismissed:
            by_node[one.id if one.count > 1 else one.cases[0].node].append(one)
    scored = []
    for together in by_node.values():
        together.sort(key=lambda one: (-one.surprise, one.id))
        worst = {one.property: one.surprise for one in reversed(together)}
        # A node's oddities are seldom independent, so each counts far less than the one before.
        bits = sorted(worst.values(), reverse=True)
        score = round(sum(one / 4**place for place, one in enumerate(bits)), 2)
        scored += [replace(one, score=score) for one in together]
    return sorted(scored, key=lambda one: (-one.score, one.cases[0].node))
