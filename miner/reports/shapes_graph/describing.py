"""A laid-out node shape as a description, with labels and a note of the counts behind it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from miner.model import shapes as sh
from miner.model.shape_parts import Part, parts_of
from miner.model.terms import Term, literal
from miner.model.vocabulary import RDF, RDFS, SH
from miner.reports.shapes_graph.layout import NodeShape
from miner.reports.shapes_graph.notes import Notes
from miner.syntax.names import Names
from miner.syntax.shacl.writer import Properties, constraint_layers, describe_path, describe_shape
from miner.syntax.turtle import Resource, flat

# What the values are, then how many, then the rest.
_FIRST = (SH.path, SH["class"], SH.datatype, SH["or"], SH.nodeKind, SH.minCount, SH.maxCount)
_RANKS = {predicate: rank for rank, predicate in enumerate(_FIRST)}


def describe(node: NodeShape, name: Term, names: Names, with_counts: bool) -> list[Resource]:
    """The node shape, then what it refers to."""
    notes = Notes(node.candidates if with_counts else (), names)

    def note(parts: Iterable[Part]) -> Properties:
        return [(RDFS.comment, literal(text)) for text in [notes.on(parts)] if text]

    if node.whole:
        main, *referred = describe_shape(replace(node.whole, name=name))
        return [Resource([*main.properties, *note(parts_of(node.whole))], name), *referred]
    main, *referred = describe_shape(node.without_paths())
    kind, *own = main.properties
    targeted = {SH[target.kind] for target in node.targets}
    own.sort(key=lambda one: (one[0] not in targeted, one[1] not in node.about))
    properties = [kind, *_label(node, names), *own]
    properties += note(part for part in node.parts if part.path is None)
    for inner in _property_shapes(node.parts):
        described, *components = describe_shape(inner)
        said = [one for one in described.properties if one[0] != RDF.type]
        path, *tests = sorted(said, key=lambda one: _RANKS.get(one[0], len(_RANKS)))
        wording = [*_name(inner.path, names), *_meaning(inner, names)]
        properties.append((SH.property, Resource([path, *wording, *tests, *note(parts_of(inner))])))
        referred += components
    return [Resource(properties, name), *referred]


def _property_shapes(parts: Iterable[Part]) -> list[sh.Shape]:
    """One for each path, and more only where a parameter would be repeated."""
    by_path: dict[sh.Path, list[sh.Constraint]] = defaultdict(list)
    for path, constraint in parts:
        if path is not None:
            by_path[path].append(constraint)
    return [
        sh.Shape(layer, path)
        for path in sorted(by_path, key=lambda path: flat(describe_path(path)))
        for layer in constraint_layers(sh.Shape(frozenset(by_path[path])))
    ]


def _label(node: NodeShape, names: Names) -> Properties:
    """SHACL keeps sh:name for property shapes."""
    if not names.given_labels(node.about):
        return []
    return [(RDFS.label, literal(" and ".join(map(names.label, node.about))))]


def _name(path: sh.Path | None, names: Names) -> Properties:
    """Only where a label says more than the path itself."""
    match path:
        case str() if names.given_labels([path]):
            return [(SH.name, literal(names.label(path)))]
        case sh.InversePath(str() as inverted) if names.given_labels([inverted]):
            return [(SH.name, literal(f"inverse {names.label(inverted)}"))]
    return []


def _meaning(shape: sh.Shape, names: Names) -> Properties:
    """SHACL Core says what OWL says of properties only by a detour, which needs a word."""
    pairs = [one for one in shape.constraints if isinstance(one, sh.PropertyPair)]
    texts = sorted(filter(None, (_compared(shape.path, one, names) for one in pairs)))
    return [(SH.description, literal(" ".join(texts)))] if texts else []


def _compared(path: sh.Path | None, pair: sh.PropertyPair, names: Names) -> str:
    def quoted(term: Term) -> str:
        return f"'{names.label(term)}'"

    other, label = pair.other, quoted(pair.other)
    match pair.comparison, path:
        case sh.Comparison.DISJOINT, sh.InversePath(term) if term == other:
            return f"{label} is asymmetric."
        case sh.Comparison.EQUALS, sh.InversePath(str() as term):
            return f"{label} is the inverse of {quoted(term)}."
        case sh.Comparison.EQUALS, sh.AlternativePath(options) if other in options:
            match [one for one in options if one != other]:
                case [str() as narrower]:
                    return f"Each value of {quoted(narrower)} is a value of {label}."
                case [sh.InversePath(term)] if term == other:
                    return f"{label} is symmetric."
                case [sh.SequencePath(steps)] if steps == (other, other):
                    return f"{label} is transitive."
    return ""
