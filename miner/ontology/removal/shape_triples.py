"""Finding the triples that put a shape's constraints on its targets."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from miner.model import shapes as sh
from miner.model.shape_parts import Part, parts_of, parts_said
from miner.model.terms import Term, Triple, is_blank
from miner.model.vocabulary import RDF, SH, is_reserved
from miner.ontology.held_shapes import shapes_among, written_part
from miner.ontology.insertion.additions import Unwritable
from miner.syntax.shacl.reader import is_target
from miner.syntax.triple_index import TripleIndex

# The parameters that mean something only beside another.
_COMPANIONS = {
    SH.pattern: (SH.flags,),
    SH.closed: (SH.ignoredProperties,),
    SH.qualifiedValueShape: (
        SH.qualifiedMinCount,
        SH.qualifiedMaxCount,
        SH.qualifiedValueShapesDisjoint,
    ),
}
_USING = (SH.property, SH.node, SH.qualifiedValueShape, SH["not"], RDF.first)
_PROBE = "_:x-axiomine-probe"


class StatedShapes:
    """The shapes of one file, with the triples that state each of their constraints."""

    def __init__(self, index: TripleIndex) -> None:
        self._index = index
        self._shapes = [shape for shape in shapes_among(index.triples) if not shape.deactivated]
        self._uses = Counter(value for _, link, value in index.triples if link in _USING)

    def stating(self, removed: list[sh.Shape]) -> set[Triple]:
        """Return the triples to take out so that the shapes' targets lose those constraints.

        Raise Unwritable if other targets would lose one too.
        """
        targets_of: dict[object, set[sh.Target]] = defaultdict(set)
        for shape in removed:
            for part in parts_of(shape):
                targets_of[written_part(part)] |= shape.targets
        triples: set[Triple] = set()
        for held in self._shapes:
            parts = [
                part for part in parts_said(held) if targets_of[written_part(part)] & held.targets
            ]
            if any(not held.targets <= targets_of[written_part(part)] for part in parts):
                raise Unwritable("its shape has other targets too, which would lose it as well")
            if parts and held.name:
                triples.update(self._in_shape(held.name, set(map(_loose_key, parts)), ()))
        return triples

    def _in_shape(self, node: Term, keys: set[object], outer: tuple[Term, ...]) -> Iterator[Triple]:
        """Yield the triples of these parts in a shape, its property shapes and its sh:node.

        `outer` has the shapes that it was reached through, to which it may lead back.
        """
        index = self._index
        has_path = bool(index.values(node, SH.path))
        properties = [] if has_path else index.values(node, SH.property)
        constraints = self._constraints([node, *properties])
        for triples, key in constraints[node]:
            _, predicate, value = triples[0]
            if key in keys:
                yield from triples
            elif predicate == SH.node and not has_path and value not in outer:
                for triple in self._in_shape(value, keys, (*outer, node)):
                    self._check_unshared(value)
                    yield triple
        is_closed = bool(index.values(node, SH.closed))  # and so allows only the paths it has
        for property in properties:
            going = [triples for triples, key in constraints[property] if key in keys]
            is_emptied = len(going) == len(constraints[property]) and not is_closed
            if going and is_emptied and (is_blank(property) or self._is_shared(property)):
                yield node, SH.property, property
            elif going:
                self._check_unshared(property)
                yield from (triple for triples in going for triple in triples)

    def _is_shared(self, node: Term) -> bool:
        return self._uses[node] > 1 or any(map(is_target, self._index.about(node)))

    def _check_unshared(self, node: Term) -> None:
        if self._is_shared(node):
            raise Unwritable("it is in a shape that others use too, which would lose it as well")

    def _constraints(self, nodes: list[Term]) -> dict[Term, list[tuple[list[Triple], object]]]:
        """Return the triples and the key of each constraint of each node.

        To learn what a parameter says, it is read as the only one of a shape that is made for it.
        """
        index, probes, sources = self._index, list[Triple](), dict[Term, list[Triple]]()
        for node in nodes:
            for predicate, values in index.about(node).items():
                if is_reserved(predicate) and predicate not in SH:
                    continue
                for value in () if predicate == SH.path or is_target(predicate) else values:
                    own = [(node, predicate, value)] + [
                        (node, companion, setting)
                        for companion in _COMPANIONS.get(predicate, ())
                        for setting in index.values(node, companion)
                    ]
                    probe = f"{_PROBE}{len(sources)}"
                    sources[probe] = own
                    probes.append((probe, SH.targetNode, RDF.nil))
                    probes += [(probe, SH.path, path) for path in index.values(node, SH.path)]
                    probes += [(probe, parameter, setting) for _, parameter, setting in own]
        constraints: dict[Term, list[tuple[list[Triple], object]]] = defaultdict(list)
        untargeted = [triple for triple in index.triples if not is_target(triple[1])]
        for shape in shapes_among([*untargeted, *probes]):
            if own := sources.get(shape.name or "", []):
                for constraint in shape.constraints:
                    constraints[own[0][0]].append((own, _loose_key(Part(shape.path, constraint))))
        return constraints


def _loose_key(part: Part) -> tuple[sh.Path | None, object]:
    """Return a key that is the same for a constraint that is read without the rest of its shape."""
    return (part.path, sh.Closed) if isinstance(part.constraint, sh.Closed) else written_part(part)
