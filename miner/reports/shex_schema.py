"""The shapes of candidates as a ShExC schema, with its shape map and what it had to leave out."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from miner.model import shapes as sh
from miner.model.candidates import Candidate
from miner.model.guards import guarded_by_types
from miner.model.hierarchy import Hierarchy
from miner.model.shape_parts import Part, parts_of, shape_of
from miner.model.terms import Term, iri, is_blank
from miner.model.vocabulary import RDF
from miner.reports.shapes_graph.layout import NodeShape, lay_out
from miner.reports.shapes_graph.prefixes import numbered_names
from miner.syntax.display import display_text
from miner.syntax.names import Names
from miner.syntax.prefixes import Prefixes
from miner.syntax.shex import Inexpressible, ShexWriter

_MAP_MARK = "#map "
_OPENING = f"""\
# ShEx schema, written by Axiomine.
# ShEx has no targets. The lines that start with "{_MAP_MARK.strip()}" are its shape map."""


class ShexSchema(NamedTuple):
    """The text of a ShExC schema, with its number of shapes and what it leaves out."""

    text: str
    shapes: int
    left_out: list[str]  # each constraint that ShEx cannot express, and why


def shex_schema(candidates: Iterable[Candidate], names: Names, hierarchy: Hierarchy) -> ShexSchema:
    """Return the candidates' shapes as ShExC.

    `hierarchy` has the subclasses to spell out, since ShEx follows no rdfs:subClassOf.
    """
    document = _Document(names, hierarchy)
    for node in lay_out(candidates, names).nodes:
        document.add(node)
    return ShexSchema(document.text(), len(document.shapes), sorted(document.left_out))


class _ClassTest(NamedTuple):
    """A labelled shape that the instances of one class conform to, which stands in for sh:class."""

    label: str
    expression: str


class _Document:
    """A ShExC schema in the making: its shapes, its shape map and what it leaves out."""

    def __init__(self, names: Names, hierarchy: Hierarchy) -> None:
        self._hierarchy = hierarchy
        self._names, self._prefixes = names, Prefixes(names.prefixes)
        self._spell = self._prefixes.shorten
        self._writer = ShexWriter(self._spell, self._instance_of, hierarchy)
        self._taken_names: set[Term] = set()
        self._class_tests: dict[Term, _ClassTest] = {}
        self._shape_map: list[str] = []
        self.shapes: list[str] = []
        self.left_out: set[str] = set()

    def add(self, node: NodeShape) -> None:
        """Add as much of a node shape as ShEx can express, and its targets to the shape map."""
        shape = node.whole or shape_of(node.targets, node.parts)
        if shape.deactivated:
            return
        type_property = self._names.typing.type_property
        types, rest = guarded_by_types(shape, type_property)
        if types:
            parts = _unwrapped_parts(rest)
            targets = frozenset(sh.Target(sh.TargetKind.CLASS, term) for term in types)
            selectors = list(self._type_selectors(type_property, types))
        else:
            parts = parts_of(node.whole) if node.whole else node.parts
            targets, selectors = shape.targets, []
        kept = [part for part in parts if self._can_express(targets, part)]
        if not kept:
            return
        label = self._new_label(node.name)
        if not selectors:
            selectors = [selector for target in targets for selector in self._selectors(target)]
        self._shape_map += (f"{selector}@{label}" for selector in sorted(set(selectors)))
        self.shapes.append(f"{label} {self._writer.expression(kept, is_outermost=True)}")

    def text(self) -> str:
        shapes = "\n".join(self.shapes)
        used_tests = [
            f"{label} {expression}"
            for label, expression in self._class_tests.values()
            if f"@{label}" in shapes
        ]
        left_out = [f"#   {constraint}" for constraint in sorted(self.left_out)]
        if left_out:
            left_out.insert(0, "# Left out, since ShEx cannot express it:")
        prefixes = sorted(self._prefixes.used.items())
        blocks = [
            _OPENING,
            "\n".join(left_out),
            "\n".join(f"PREFIX {name}: {iri(base)}" for name, base in prefixes),
            *self.shapes,
            "\n".join(sorted(used_tests)),
            ",\n".join(_MAP_MARK + entry for entry in self._shape_map),
        ]
        return "\n\n".join(filter(None, blocks)) + "\n"

    def _can_express(self, targets: frozenset[sh.Target], part: Part) -> bool:
        """Tell whether ShEx can express the part and its targets. If not, record it as left out."""
        try:
            for target in targets:
                list(self._selectors(target))
            self._writer.expression([part])
        except Inexpressible as lack:
            statement = display_text(shape_of(targets, [part]), self._names)
            self.left_out.add(" ".join(f"{statement} ({lack})".split()))
            return False
        return True

    def _selectors(self, target: sh.Target) -> Iterator[str]:
        """Yield the node selectors of a shape map that pick out the target's nodes."""
        if target.kind == sh.TargetKind.SPARQL or is_blank(target.term):
            raise Inexpressible("a target that is a query or a blank node")
        if target.kind == sh.TargetKind.CLASS:
            yield from self._type_selectors(RDF.type, self._with_subclasses(target.term))
        elif target.kind == sh.TargetKind.NODE:
            yield self._spell(target.term)
        elif target.kind == sh.TargetKind.SUBJECTS_OF:
            yield f"{{FOCUS {self._writer.predicate(target.term)} _}}"
        else:
            yield f"{{_ {self._writer.predicate(target.term)} FOCUS}}"

    def _type_selectors(self, type_property: Term, types: Iterable[Term]) -> Iterator[str]:
        predicate = self._writer.predicate(type_property)
        return (f"{{FOCUS {predicate} {self._spell(term)}}}" for term in types)

    def _with_subclasses(self, term: Term) -> list[Term]:
        below = self._hierarchy.descendants(term)
        return [term, *(lower for lower in below if lower != term and not is_blank(lower))]

    def _instance_of(self, term: Term) -> str:
        """Return a reference to the shape that tests for the class, making it on first use."""
        if term not in self._class_tests:
            expression = self._writer.having(RDF.type, self._with_subclasses(term))
            label = self._new_label(f"{term[:-1]}Instance>")
            self._class_tests[term] = _ClassTest(label, expression)
        return f"@{self._class_tests[term].label}"

    def _new_label(self, wanted: Term) -> str:
        """Take the wanted name, with a number if another shape has it, and return it as written."""
        free = next(name for name in numbered_names(wanted) if name not in self._taken_names)
        self._taken_names.add(free)
        return self._spell(free)


def _unwrapped_parts(shape: sh.Shape) -> set[Part]:
    """Return the shape's parts, and take apart what a guard has wrapped in sh:node.

    Each part can then be left out alone.
    """
    parts = set()
    for part in parts_of(shape):
        match part:
            case Part(None, sh.Node(sh.Shape(deactivated=False) as inner)):
                parts |= _unwrapped_parts(inner)
            case _:
                parts.add(part)
    return parts
