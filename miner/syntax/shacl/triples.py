"""The triples of a shapes graph, read with the checks of SHACL's syntax rules."""

from collections.abc import Iterable
from functools import cached_property

from miner.model import shapes as sh
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term, Triple, datatype_of, is_iri, is_literal, lexical_form
from miner.model.values import is_integer
from miner.model.vocabulary import OWL, RDF, RDFS, SH, STANDARD_PREFIXES, XSD
from miner.syntax.prefixes import Prefixes
from miner.syntax.triple_index import TripleIndex

_PATH_OPERATORS = (SH.inversePath, SH.alternativePath, *(SH[name] for name in sh.Repetition))
_MOST_PATH_STEPS = 200
_LARGEST_COUNT = 2**62


class IllFormed(Exception):
    """An error that says which of SHACL's syntax rules a shape breaks."""


def shown(term: Term) -> str:
    """Return the term as an error message names it."""
    return "a blank node" if term[0] == "_" else Prefixes(STANDARD_PREFIXES).shorten(term)


class ShapeTriples(TripleIndex):
    """An index of a shapes graph whose methods raise `IllFormed` for what SHACL forbids."""

    def __init__(self, triples: Iterable[Triple]) -> None:
        super().__init__(dict.fromkeys(triples))

    def one(self, node: Term, predicate: Term) -> Term | None:
        """Return the node's value for the predicate, if any, and refuse a second one."""
        values = self.values(node, predicate)
        if len(values) > 1:
            raise IllFormed(f"{shown(predicate)} has {len(values)} values, but may have only one")
        return values[0] if values else None

    def switch(self, node: Term, predicate: Term) -> bool:
        """Tell whether a boolean parameter is on.

        SHACL counts only the literal `true` as on, not `"1"^^xsd:boolean`.
        """
        if (value := self.one(node, predicate)) is None:
            return False
        if not is_literal(value) or datatype_of(value) != XSD.boolean:
            raise IllFormed(f"{shown(predicate)} must be true or false, not {shown(value)}")
        return lexical_form(value) == "true"

    def subjects(self, predicate: Term, value: Term) -> list[Term]:
        return [
            subject for subject, link, end in self.triples if end == value and link == predicate
        ]

    def is_a(self, node: Term, *classes: Term) -> bool:
        """Tell whether the node is an instance of one of the classes, or of a subclass."""
        above = self._hierarchy.ancestors
        return any(not above(kind).isdisjoint(classes) for kind in self.values(node, RDF.type))

    def listed(self, head: Term, predicate: Term) -> list[Term]:
        """Return the members of an RDF list. `predicate` names the list in errors."""
        if is_iri(head) and head != RDF.nil and not self.about(head):
            raise IllFormed(
                f"{shown(predicate)} must be a well-formed list, but nothing is said of"
                f" {shown(head)}; an import may be missing"
            )
        cells: dict[Term, Term] = {}
        while head != RDF.nil:
            first, rest = self.values(head, RDF.first), self.values(head, RDF.rest)
            if len(first) != 1 or len(rest) != 1 or head in cells:
                raise IllFormed(f"{shown(predicate)} must be a well-formed list")
            cells[head], head = first[0], rest[0]
        return list(cells.values())

    def path(self, start: Term) -> sh.Path:
        """Read the property path that starts at the node."""
        steps = iter(range(_MOST_PATH_STEPS))

        def read(node: Term) -> sh.Path:
            if next(steps, None) is None:
                raise IllFormed(f"sh:path contains itself, or has over {_MOST_PATH_STEPS} parts")
            properties = self.about(node)
            if RDF.first in properties:
                return sh.SequencePath(several(node, SH.path))
            if is_iri(node) and node != RDF.nil:
                return node
            operators = [operator for operator in _PATH_OPERATORS if operator in properties]
            if len(operators) != 1 or (inner := self.one(node, operators[0])) is None:
                raise IllFormed(f"sh:path must be an IRI or a property path, not {shown(node)}")
            if operators[0] == SH.alternativePath:
                return sh.AlternativePath(several(inner, SH.alternativePath))
            if operators[0] == SH.inversePath:
                return sh.InversePath(read(inner))
            repetition = next(name for name in sh.Repetition if SH[name] == operators[0])
            return sh.RepeatedPath(repetition, read(inner))

        def several(head: Term, predicate: Term) -> tuple[sh.Path, ...]:
            if len(members := self.listed(head, predicate)) < 2:
                raise IllFormed(f"a list in {shown(predicate)} needs at least two paths")
            return tuple(map(read, members))

        return read(start)

    @cached_property
    def _hierarchy(self) -> Hierarchy:
        stated = [
            (child, parent)
            for child, predicate, parent in self.triples
            if predicate == RDFS.subClassOf
        ]
        return Hierarchy([(OWL.Class, RDFS.Class), *stated])


def as_iri(value: Term, predicate: Term) -> Term:
    if not is_iri(value):
        raise IllFormed(f"{shown(predicate)} must be an IRI, not {shown(value)}")
    return value


def as_text(value: Term, predicate: Term) -> str:
    if not is_literal(value):
        raise IllFormed(f"{shown(predicate)} must be a string, not {shown(value)}")
    return lexical_form(value)


def as_count(value: Term, predicate: Term) -> int:
    if not is_integer(value) or not 0 <= (number := float(lexical_form(value))) <= _LARGEST_COUNT:
        raise IllFormed(f"{shown(predicate)} must be an integer from 0 up, not {shown(value)}")
    return int(number)
