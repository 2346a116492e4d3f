"""A laid-out node shape as a description, with labels and the counts behind it."""

from dataclasses import replace

from miner.model import shapes as sh
from miner.model.candidates import Basis, Candidate
from miner.model.terms import Term, literal
from miner.model.vocabulary import AXIOMINE, RDFS, SH
from miner.reports.shapes_graph.layout import NodeShape, parts_of
from miner.syntax.display import display_text
from miner.syntax.names import Names
from miner.syntax.shacl.writer import Properties, describe_path, describe_shape
from miner.syntax.turtle import Resource, Value, boolean, integer


def describe(node: NodeShape, name: Term, names: Names, with_counts: bool) -> list[Resource]:
    """The node shape, then what it refers to."""
    main, *referred = describe_shape(replace(node.shape(), name=name))
    kind, *rest = main.properties
    properties: Properties = [kind]
    if node.about:
        properties.append((SH.name, literal(" and ".join(map(names.label, node.about)))))
    on_paths: list[Properties] = []
    for predicate, value in rest:
        if predicate == SH.property and isinstance(value, Resource):
            on_paths.append(_named(list(value.properties), names))
            value = Resource(on_paths[-1])
        properties.append((predicate, value))
    if with_counts:
        for text, candidate in _by_text(node.candidates, names):
            place = _place(candidate, on_paths) or properties
            place.append((AXIOMINE.evidence, _evidence(text, candidate)))
    return [Resource(properties, name), *referred]


def _named(properties: Properties, names: Names) -> Properties:
    (_, path), *rest = properties
    match path:
        case str():
            label = names.label(path)
        case Resource([(SH.inversePath, str() as inverted)]):
            label = f"inverse {names.label(inverted)}"
        case _:
            return properties
    return [properties[0], (SH.name, literal(label)), *rest]


def _by_text(candidates: list[Candidate], names: Names) -> list[tuple[str, Candidate]]:
    counted = [(display_text(one.statement, names), one) for one in candidates if one.counts.known]
    return sorted(counted, key=lambda pair: pair[0])


def _place(candidate: Candidate, on_paths: list[Properties]) -> Properties | None:
    """The property shape of the one path that the candidate constrains."""
    parts = parts_of(candidate.shape) if candidate.shape else set()
    paths: set[sh.Path] = {path for path, _ in parts if path is not None}
    if len(paths) != 1:
        return None
    (path,) = paths
    wanted: tuple[Term, Value] = (SH.path, describe_path(path))
    places = [properties for properties in on_paths if properties[0] == wanted]
    if len(places) < 2:
        return places[0] if places else None
    # A parameter cannot be repeated, so a path with two `some` has two property shapes.
    constraints = frozenset(part.constraint for part in parts if part.path == path)
    said = describe_shape(sh.Shape(constraints, path))[0].properties
    return max(places, key=lambda properties: sum(one in properties for one in said))


def _evidence(text: str, candidate: Candidate) -> Resource:
    counts = candidate.counts
    properties: Properties = [
        (RDFS.label, literal(text)),
        (AXIOMINE.trials, integer(counts.reference)),
        (AXIOMINE.violations, integer(counts.misses)),
    ]
    if counts.basis == Basis.SAMPLED:
        properties.append((AXIOMINE.sampled, boolean(True)))
    return Resource(properties)
