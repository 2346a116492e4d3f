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
    """A kind of finding. The names of the members are part of the ids that users store."""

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
    """A certain correction: where the data still has the triple `found`, it gets `added`."""

    found: Triple
    added: Triple
    replaces: bool  # whether `found` is removed


class Case(NamedTuple):
    """A node that a finding is about, with the suspect value and its repair, if any."""

    node: Term
    value: Term | None = None
    repair: Repair | None = None


@dataclass(frozen=True, slots=True)
class Finding:
    """One thing that looks wrong: on one node or, if it is systematic, on many."""

    id: str
    fault: Fault
    property: Term | None  # none for a shape about the node itself, or about a longer path
    reason: str
    surprise: float  # in bits: 10 is one in 1,024
    cases: tuple[Case, ...]
    count: int = 1  # of nodes; more than one makes it systematic
    score: float = 0.0  # of its node, once ranked


def finding_id(fault: Fault, *parts: str | None) -> str:
    """Return an id made of what is said of what. It has no counts, so it outlasts edits to data."""
    text = "\n".join([fault.name, *(part or "" for part in parts)])
    return sha256(text.encode(errors="surrogatepass")).hexdigest()[:12]


def lasting_name(term: Term | None, graph: Graph | None) -> str:
    """Return a name for a term that outlasts changes to its file.

    The label of a blank node does not, so its properties and values stand for it.
    """
    if term is None or graph is None or not is_blank(term):
        return term or ""
    facts = (f"{link} {value}" for _, link, value in graph.describe(term) if not is_blank(value))
    return " ".join(sorted(facts))


def is_systematic(nodes: int, trials: int) -> bool:
    """Tell whether so many have the same fault that one cause is likelier than many slips."""
    return nodes >= 200 or nodes >= max(20, trials / 100)


def ranked(findings: Iterable[Finding], dismissed: Collection[str] = ()) -> list[Finding]:
    """Score the findings that are not dismissed, and return them with the worst node first.

    A node's findings stay together and share its score. A systematic finding stands alone.
    """
    by_node: dict[str, list[Finding]] = defaultdict(list)
    for finding in findings:
        if finding.id not in dismissed:
            by_node[finding.id if finding.count > 1 else finding.cases[0].node].append(finding)
    scored = []
    for together in by_node.values():
        together.sort(key=lambda finding: (-finding.surprise, finding.id))
        worst = {finding.property: finding.surprise for finding in reversed(together)}
        # A node's oddities are seldom independent, so each counts far less than the one before.
        surprises = sorted(worst.values(), reverse=True)
        score = round(sum(bits / 4**place for place, bits in enumerate(surprises)), 2)
        scored += [replace(finding, score=score) for finding in together]
    return sorted(scored, key=lambda finding: (-finding.score, finding.cases[0].node))
