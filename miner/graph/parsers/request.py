"""What every parser is told about the text that it reads."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from miner.errors import InputError
from miner.files.contexts import ContextFinder
from miner.files.sniffing import Syntax
from miner.graph.parsers.term_grammar import CANONICAL
from miner.jobs import Job
from miner.model.terms import Term, Triple

_JSON_ID = re.compile(r'("@id"\s*:\s*")([^"\\ \n]*+ [^"\\\n]*+)(?=")')


class SpacedIris:
    """A mender of IRIs that have spaces, which remembers them in order to warn."""

    def __init__(self) -> None:
        self._addresses: dict[str, None] = {}  # as written, in the order met

    def mended(self, triple: Triple) -> Triple:
        subject, predicate, value = map(self._mended, triple)
        return subject, predicate, value

    def mended_json(self, text: str) -> str:
        """Return JSON-LD text with its ids mended.

        This comes before parsing, since JSON-LD drops a node whose id is no IRI.
        """
        return _JSON_ID.sub(lambda match: match[1] + self._encoded(match[2]), text)

    def warnings(self, source: object) -> list[str]:
        if not self._addresses:
            return []
        first, more = next(iter(self._addresses)), len(self._addresses) - 1
        others = f", as in {more:,} more" if more else ""
        reason = f"the IRI {first[:150]!r} has a space, which is read as %20{others}"
        return [str(InputError(reason, source))]

    def _mended(self, term: Term) -> Term:
        if term[0] == "<" and " " in term and CANONICAL.fullmatch(term.replace(" ", "%20")):
            return f"<{self._encoded(term[1:-1])}>"
        return term

    def _encoded(self, address: str) -> str:
        self._addresses[address] = None
        return address.replace(" ", "%20")


class GraphFilter:
    """A choice of the named graphs to read. If none is chosen, all are read."""

    def __init__(self, chosen: Collection[Term] = ()) -> None:
        self.chosen = frozenset(chosen)
        self.seen: set[Term] = set()

    def takes(self, graph: Term) -> bool:
        """Tell whether a graph is read. If some are chosen, remember that this one was seen."""
        if not self.chosen:
            return True
        self.seen.add(graph)
        return graph in self.chosen


@dataclass(frozen=True)
class ParseRequest:
    """The settings for parsing one document, and the place where its prefixes are collected."""

    syntax: Syntax
    source: object  # names the text in errors
    base: str
    job: Job
    graphs: GraphFilter = field(default_factory=GraphFilter)
    prefixes: dict[str, str] = field(default_factory=dict)  # filled by the parser
    contexts: ContextFinder | None = None
    location: str = ""  # what the address of a context is relative to, if not to the base
    spaced: SpacedIris | None = None  # None if such an IRI is a fault
    # Takes the reason and the line of a statement that is left out. None if that is a fault.
    skip: Callable[[str, int | None], None] | None = None
    axiom_notes: bool = True  # whether annotations of axioms are needed, or may be left out
