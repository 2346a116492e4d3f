"""The shapes of candidates as a ShExC schema, with its shape map and what it had to leave out."""

from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple

from miner.model import shapes as sh
from miner.model.candidates import Candidate
from miner.model.guards import guarded_by_types
from miner.model.hierarchy import Hierarchy
from miner.model.shape_parts import Part, parts_of, shape_of
from miner.model.terms import Term, iri, is_blank
from miner.model.vocabulary import RDF
from miner.reports.shapes_graph.layout import NodeShape, lay_out
from miner.syntax.display import display_text
from miner.syntax.names import Names
from miner.syntax.prefixes import Prefixes
from miner.syntax.shex import Inexpressible, ShexWriter

_MAP_MARK = "#map "
_OPENING = f"""\
# ShEx schema, written by Axiomine.
# ShEx has no targets. The lines that start with "{_MAP_MARK.strip()}" are its shape map."""


class ShexSchema(NamedTuple):
    text: str
    shapes: int
    left_out: list[str]  # each constraint that ShEx cannot express, and why


def shex_schema(candidates: Iterable[Candidate], names: Names, hierarchy: Hierarchy) -> ShexSchema:
    """`hierarchy` has the subclasses to spell out, since ShEx follows no rdfs:subClassOf."""
    document = _Document(names, hierarchy)
    for node in lay_out(candidates, names).nodes:
        document.add(node)
    return ShexSchema(document.text(), len(document.shapes), sorted(document.left_out))


class _Document:
    def __init__(self, names: Names, hierarchy: Hierarchy) -> None:
        self._hierarchy = hierarchy
        self._names, self._prefixes = names, Prefixes(names.prefixes)
        self._spell = self._prefixes.shorten
        self._writer = ShexWriter(self._spell, self._instance_of, hierarchy)
        self._taken: set[Term] = set()
        self._class_tests: dict[Term, tuple[str, str]] = {}  # the label and the expression
        self._map: list[str] = []
        self.shapes: list[str] = []
        self.left_out: set[str] = set()

    def add(self, node: NodeShape) -> None:
        shape = node.whole or shape_of(node.targets, node.parts)
        if shape.deactivated:
            return
        parts, selectors = parts_of(node.whole) if node.whole else node.parts, None
        type_property = self._names.typing.type_property
        types, rest = guarded_by_types(shape, type_property)
        if types:
            parts, selectors = _flattened(rest), list(self._typed(type_property, types))
            shape = shape_of(frozenset(sh.Target(sh.TargetKind.CLASS, t) for t in types), ())
        kept = [part for part in parts if self._can_say(shape.targets, part)]
        if kept:
            label = self._label(node.name)
            selectors = selectors or [s for t in shape.targets for s in self._selectors(t)]
            self._map += (f"{one}@{label}" for one in sorted(set(selectors)))
            self.shapes.append(f"{label} {self._writer.expression(kept, is_outermost=True)}")

    def text(self) -> str:
        shapes = "\n".join(self.shapes)
        tests = [f"{one} {test}" for one, test in self._class_tests.values() if f"@{one}" in shapes]
        left_out = [f"#   {one}" for one in sorted(self.left_out)]
        blocks = [
            _OPENING,
            "\n".join(["# Left out, since ShEx cannot express it:", *left_out] if left_out else []),
            "\n".join(f"PREFIX {a}: {iri(b)}" for a, b in sorted(self._prefixes.used.items())),
            *self.shapes,
            "\n".join(sorted(tests)),
            ",\n".join(_MAP_MARK + one for one in self._map),
        ]
        return "\n\n".join(filter(None, blocks)) + "\n"

    def _can_say(self, targets: frozenset[sh.Target], part: Part) -> bool:
        try:
            for target in targets:
                list(self._selectors(target))
            self._writer.expression([part])
        except Inexpressible as lack:
            said = display_text(shape_of(targets, [part]), self._names)
            self.left_out.add(" ".join(f"{said} ({lack})".split()))
            return False
        return True

    def _selectors(self, target: sh.Target) -> Iterator[str]:
        if target.kind == sh.TargetKind.SPARQL or is_blank(target.term):
            raise Inexpressible("a target that is a query or a blank node")
        if target.kind == sh.TargetKind.CLASS:
            yield from self._typed(RDF.type, self._below(target.term))
        elif target.kind == sh.TargetKind.NODE:
            yield self._spell(target.term)
        else:
            ends = ("FOCUS", "_") if target.kind == sh.TargetKind.SUBJECTS_OF else ("_", "FOCUS")
            yield f"{{{ends[0]} {self._writer.predicate(target.term)} {ends[1]}}}"

    def _typed(self, type_property: Term, types: Iterable[Term]) -> Iterator[str]:
        predicate = self._writer.predicate(type_property)
        return (f"{{FOCUS {predicate} {self._spell(one)}}}" for one in types)

    def _below(self, term: Term) -> list[Term]:
        below = self._hierarchy.descendants(term)
        return [term, *(one for one in below if one != term and not is_blank(one))]

    def _instance_of(self, term: Term) -> str:
        if term not in self._class_tests:
            test = self._writer.having(RDF.type, self._below(term))
            self._class_tests[term] = self._label(f"{term[:-1]}Instance>"), test
        return f"@{self._class_tests[term][0]}"

    def _label(self, wanted: Term) -> str:
        options = (f"{wanted[:-1]}{number}>" if number > 1 else wanted for number in count(1))
        self._taken.add(free := next(one for one in options if one not in self._taken))
        return self._spell(free)


def _flattened(shape: sh.Shape) -> set[Part]:
    """Also takes apart what a guard has wrapped, so that each part can be left out alone."""
    found = set()
    for part in parts_of(shape):
        match part:
            case Part(None, sh.Node(sh.Shape(deactivated=False) as inner)):
                found |= _flattened(inner)
            case _:
                found.add(part)
    return found
