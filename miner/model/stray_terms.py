"""Classes and properties on which the data and the ontology are out of step."""

from typing import NamedTuple

from miner.model.terms import Term

UNDECLARED, DEPRECATED = "not in the ontology", "deprecated"


class StrayTerm(NamedTuple):
    """A class or a property that the data uses, and that the ontology lacks or deprecates."""

    term: Term
    kind: str  # class or property
    problem: str  # UNDECLARED or DEPRECATED
    uses: int | None = None  # its instances or its triples, if they could be counted
    resembles: Term | None = None  # the ontology's term that was probably meant

    @property
    def key(self) -> tuple[Term, str, str]:
        return self.term, self.kind, self.problem
