"""The constraints whose RDF lists Protégé has emptied, and the known shapes that they were."""

from collections.abc import Iterable, Iterator, Sequence
from hashlib import sha256
from itertools import count
from typing import NamedTuple

from miner.model import shapes as sh
from miner.model.shape_parts import parts_of
from miner.model.terms import Term, Triple, is_blank
from miner.model.vocabulary import RDF, SH
from miner.syntax.quantities import counted
from miner.syntax.shacl.reader import READ, is_target
from miner.syntax.shacl.writer import describe_shape
from miner.syntax.triple_index import TripleIndex
from miner.syntax.turtle import triples_of

_TAKING_LISTS = {
    SH[name]
    for name in [
        "in",
        "or",
        "and",
        "xone",
        "languageIn",
        "ignoredProperties",
        "path",
        "alternativePath",
    ]
}
_CONSTRAINING = {term for term in READ - {SH.message, SH.severity} if not is_target(term)}
# The parameters that make one constraint together.
_GROUPS = (
    {SH.closed, SH.ignoredProperties},
    {SH.pattern, SH.flags},
    {term for term in READ if "qualified" in term},
)
_LIST = "()"
_DEEPEST = 60


class _Written(NamedTuple):
    """One constraint of a shape with targets, as a file has it."""

    # Its targets, its path and its parameters, in a text that is the same once lists are emptied.
    skeleton: str
    triples: list[Triple]
    holder: Term  # the shape with the targets
    node: Term  # that shape, or its property shape


def emptied_count(triples: Sequence[Triple]) -> int:
    """Count the lists of shapes of which only a blank node without properties is left."""
    heads = {value for _, link, value in triples if link in _TAKING_LISTS and is_blank(value)}
    return len(heads.difference(subject for subject, _, _ in triples)) if heads else 0


def emptied_note(file_name: str, lists: int) -> str:
    return (
        f"{file_name} has {counted(lists, 'emptied list')} in its shapes, as Protégé leaves them, "
        "and those shapes no longer run."
    )


def holds_lists(triples: Sequence[Triple]) -> bool:
    """Tell whether a shape among the triples has a list that is whole."""
    heads = {value for _, link, value in triples if link in _TAKING_LISTS}
    return any(link == RDF.first and subject in heads for subject, link, _ in triples)


class EmptiedConstraints:
    """The constraints of one file that have lost a list."""

    def __init__(self, index: TripleIndex) -> None:
        self._index = index
        self._all = list(_constraints(index))
        self._emptied = [written for written in self._all if self._is_emptied(written)]
        self._skeletons = {written.skeleton for written in self._emptied}

    def were_of(self, shape: sh.Shape) -> bool:
        """Tell whether one of them is what is left of a constraint of the shape."""
        return bool(self._skeletons) and not self._skeletons.isdisjoint(_skeletons(shape))

    def left_of(self, shapes: Iterable[sh.Shape]) -> set[Triple]:
        """Return the triples that are left of these shapes' emptied constraints.

        The others stay, since without them their shapes would run and check too little.
        """
        known = {skeleton for shape in shapes for skeleton in _skeletons(shape)}
        going = [written for written in self._emptied if written.skeleton in known]
        triples = {triple for written in going for triple in written.triples}
        staying = [written for written in self._all if written.triples[0] not in triples]
        needed = {written.node for written in staying}
        # A closed shape allows only the paths that it has.
        closed = {written.holder for written in staying if SH.closed in written.skeleton}
        for _, _, holder, node in going:
            is_allowing = holder in closed and not self._has_emptied(self._path_of(node))
            if node != holder and node not in needed and not is_allowing:
                triples.add((holder, SH.property, node))
        return triples

    def _path_of(self, node: Term) -> list[Triple]:
        return [(node, SH.path, path) for path in self._index.values(node, SH.path)]

    def _is_emptied(self, written: _Written) -> bool:
        return self._has_emptied([*written.triples, *self._path_of(written.node)])

    def _has_emptied(self, triples: list[Triple]) -> bool:
        """Tell whether the triples, or the blank nodes below them, have an emptied list."""
        pending, seen = [(link, value) for _, link, value in triples], set()
        while pending:
            link, value = pending.pop()
            if is_blank(value) and value not in seen:
                seen.add(value)
                if not (about := self._index.about(value)) and link in _TAKING_LISTS:
                    return True
                pending += [(link, inner) for link in about for inner in about[link]]
        return False


def _skeletons(shape: sh.Shape) -> Iterator[str]:
    """Yield the skeleton of each of the shape's constraints."""
    for part in parts_of(shape):
        single = sh.Shape(frozenset([part.on_node()]), targets=shape.targets)
        triples = triples_of(describe_shape(single), (f"_:n{number}" for number in count()))
        yield from (written.skeleton for written in _constraints(TripleIndex(triples)))


def _constraints(index: TripleIndex) -> Iterator[_Written]:
    """Yield the constraints of each shape with targets, and of its own property shapes."""
    texts: dict[Term, str] = {}

    def text(value: Term, depth: int = 0) -> str:
        if not is_blank(value) or depth > _DEEPEST:
            return value
        if value not in texts:
            texts[value] = value  # for a node that leads back to itself
            about = index.about(value)
            pairs = [
                f"{link} {text(inner, depth + 1)}"
                for link in _CONSTRAINING.intersection(about)
                for inner in about[link]
            ]
            is_list = not about or RDF.first in about
            texts[value] = _LIST if is_list else f"[{_digest(sorted(pairs))}]"
        return texts[value]

    for holder, about in index.by_subject.items():
        targets = sorted(
            f"{link} {term}" for link in filter(is_target, about) for term in about[link]
        )
        for node in [holder, *filter(is_blank, about.get(SH.property, ()))] if targets else ():
            path = [text(value) for value in index.values(node, SH.path)]
            for triples in _grouped(index, node):
                parameters = sorted(f"{link} {text(value)}" for _, link, value in triples)
                yield _Written(" ".join([*targets, *path, *parameters]), triples, holder, node)


def _digest(pairs: list[str]) -> str:
    """Return a short text for a node's properties, as shared nodes could double at each level."""
    return sha256(" ".join(pairs).encode()).hexdigest()


def _grouped(index: TripleIndex, node: Term) -> Iterator[list[Triple]]:
    """Yield the triples of each constraint that stands on the node itself."""
    about = index.about(node)
    links = _CONSTRAINING.intersection(about) - {SH.path, SH.property}
    for group in _GROUPS:
        if together := links & group:
            yield [(node, link, value) for link in together for value in about[link]]
    for link in links.difference(*_GROUPS):
        yield from ([(node, link, value)] for value in about[link])
