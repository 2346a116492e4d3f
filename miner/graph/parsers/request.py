"""What every parser is told about the text that it reads."""

from collections.abc import Collection
from dataclasses import dataclass, field

from miner.files.contexts import ContextFinder
from miner.files.sniffing import Syntax
from miner.graph.parsers.spaced_iris import SpacedIris
from miner.jobs import Job
from miner.model.terms import Term


class GraphFilter:
    """Which named graphs are read: all, if none is chosen."""

    def __init__(self, chosen: Collection[Term] = ()) -> None:
        self.chosen = frozenset(chosen)
        self.seen: set[Term] = set()

    def takes(self, graph: Term) -> bool:
        if not self.chosen:
            return True
        self.seen.add(graph)
        return graph in self.chosen


@dataclass(frozen=True)
class ParseRequest:
    syntax: Syntax
    source: object  # names the text in errors
    base: str
    job: Job
    graphs: GraphFilter = field(default_factory=GraphFilter)
    prefixes: dict[str, str] = field(default_factory=dict)  # filled by the parser
    contexts: ContextFinder | None = None
    location: str = ""  # what the address of a context is relative to, if not to the base
    spaced: SpacedIris | None = None  # None if such an IRI is a fault
    axiom_notes: bool = True  # whether annotations of axioms are needed, or may be left out
