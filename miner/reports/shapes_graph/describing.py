"""Turning a laid-out node shape into resources, with labels and notes of the counts behind it."""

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
from miner.syntax.turtle import Resource, Value, flat

# What the values are, then how many, then the rest.
_FIRST = (SH.path, SH["class"], SH.datatype, SH["or"], SH.nodeKind, SH.minCount, SH.maxCount)
_RANKS = {predicate: rank for rank, predicate in enumerate(_FIRST)}


def describe(node: NodeShape, name: Term, names: Names, with_counts: bool) -> list[Resource]:
    """Return the node shape as a resource, followed by the resources that it refers to."""
    notes = Notes(node.candidates if with_counts else (), names)
    if node.whole:
        main, *referred = describe_shape(replace(node.whole, name=name))
        return [
            Resource([*main.properties, *_comment(parts_of(node.whole), notes)], name),
            *referred,
        ]
    main, *referred = describe_shape(node.without_paths())
    shape_type, *node_properties = main.properties
    properties = [shape_type, *_label(node, names), *_targets_first(node_properties, node)]
    properties += _comment((part for part in node.parts if part.path is None), notes)
    for shape in _property_shapes(node.parts):
        described, *components = describe_shape(node.wording.on(shape))
        path, *parameters = _in_reading_order(described.properties)
        words = [*_name(shape.path, names), *_description(shape, names)]
        comment = _comment(parts_of(shape), notes)
        properties.append((SH.property, Resource([path, *words, *parameters, *comment])))
        referred += components
    return [Resource(properties, name), *referred]


def _targets_first(properties: Properties, node: NodeShape) -> Properties:
    """Sort the targets before the constraints, and first those that the shape is named after."""
    target_predicates = {SH[target.kind] for target in node.targets}

    def rank(pair: tuple[Term, Value]) -> tuple[bool, bool]:
        predicate, value = pair
        return predicate not in target_predicates, value not in node.about

    return sorted(properties, key=rank)


def _in_reading_order(properties: Iterable[tuple[Term, Value]]) -> Properties:
    """Sort a property shape's parameters with its path first, and leave out its rdf:type."""

    def rank(pair: tuple[Term, Value]) -> int:
        predicate, _ = pair
        return _RANKS.get(predicate, len(_RANKS))

    untyped = [(predicate, value) for predicate, value in properties if predicate != RDF.type]
    return sorted(untyped, key=rank)


def _comment(parts: Iterable[Part], notes: Notes) -> Properties:
    """Return an rdfs:comment with the counts of the parts, if any of them was counted."""
    note = notes.on(parts)
    return [(RDFS.comment, literal(note))] if note else []


def _property_shapes(parts: Iterable[Part]) -> list[sh.Shape]:
    """Return a property shape for each path, and more only where a parameter would be repeated."""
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
    """Return an rdfs:label for a node shape, if what it is named after has labels.

    SHACL keeps sh:name for property shapes.
    """
    if not names.given_labels(node.about):
        return []
    return [(RDFS.label, literal(" and ".join(map(names.label, node.about))))]


def _name(path: sh.Path | None, names: Names) -> Properties:
    """Return an sh:name for a property shape, where a label says more than the path itself."""
    match path:
        case str() if names.given_labels([path]):
            return [(SH.name, literal(names.label(path)))]
        case sh.InversePath(str() as inverted) if names.given_labels([inverted]):
            return [(SH.name, literal(f"inverse {names.label(inverted)}"))]
    return []


def _description(shape: sh.Shape, names: Names) -> Properties:
    """Return an sh:description of what the shape's comparisons of properties mean.

    SHACL Core says what OWL says of properties only by a detour, which needs explaining.
    """
    sentences = [
        _comparison_in_words(shape.path, constraint, names)
        for constraint in shape.constraints
        if isinstance(constraint, sh.PropertyPair)
    ]
    text = " ".join(sorted(filter(None, sentences)))
    return [(SH.description, literal(text))] if text else []


def _comparison_in_words(path: sh.Path | None, pair: sh.PropertyPair, names: Names) -> str:
    """Return the property axiom that a comparison spells, as a sentence, or else ""."""

    def quoted(term: Term) -> str:
        return f"'{names.label(term)}'"

    other, label = pair.other, quoted(pair.other)
    match pair.comparison, path:
        case sh.Comparison.DISJOINT, sh.InversePath(term) if term == other:
            return f"{label} is asymmetric."
        case sh.Comparison.EQUALS, sh.InversePath(str() as term):
            return f"{label} is the inverse of {quoted(term)}."
        case sh.Comparison.EQUALS, sh.AlternativePath(options) if other in options:
            match [option for option in options if option != other]:
                case [str() as narrower]:
                    return f"Each value of {quoted(narrower)} is a value of {label}."
                case [sh.InversePath(term)] if term == other:
                    return f"{label} is symmetric."
                case [sh.SequencePath(steps)] if steps == (other, other):
                    return f"{label} is transitive."
    return ""
