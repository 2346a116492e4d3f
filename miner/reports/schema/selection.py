"""Choosing the classes and lines that a diagram shows: few enough to read."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

from miner.model.terms import Term
from miner.reports.schema.facts import IS_A
from miner.reports.schema.schema import Line, Phrase, Schema, Standing


class Reach(NamedTuple):
    """How much of a schema a diagram takes in."""

    caption: str
    steps: int  # from the classes in focus; without any, the whole schema
    classes: int  # at most
    arrows: int  # at most, not counting those to superclasses


NEIGHBOURS = Reach("Neighbours", steps=1, classes=8, arrows=10)
MAIN = Reach("Main classes", steps=0, classes=20, arrows=20)
ALL = Reach("All classes", steps=0, classes=300, arrows=32)
REACHES = (NEIGHBOURS, Reach("Two steps", steps=2, classes=16, arrows=20), MAIN, ALL)

_MOST_ROWS_IN_FULL = 30
_MOST_ROWS_IN_BRIEF = 3
_MOST_ON_ARROW = 5
_MOST_AROUND_FOCUS = 2 * MAIN.classes  # however many classes are in focus
_WEIGHT_OF_MINED_LINE = 3  # on top of the 1 that any property weighs


class Box(NamedTuple):
    """A class, with the lines that are listed in its box."""

    term: Term
    rows: list[Line]
    more: int  # the lines that it has no room for


class Arrow(NamedTuple):
    """Lines between the same two classes, which are drawn as one arrow."""

    lines: list[Line]

    @property
    def standing(self) -> Standing:
        return max(line.link_standing() for line in self.lines)

    @property
    def owner(self) -> Term:
        return self.lines[0].owner

    @property
    def target(self) -> Term:
        return self.lines[0].target

    @property
    def is_to_superclass(self) -> bool:
        return self.lines[0].property == IS_A


class Selection(NamedTuple):
    """What a diagram shows, before any of it has a place."""

    boxes: list[Box]
    arrows: list[Arrow]
    focus: list[Term]


class _Way(IntEnum):
    """How a class is reached from its neighbour, in the order in which the ways take turns."""

    SUPERCLASS = 0
    LINK_OUT = 1
    SUBCLASS = 2
    LINK_IN = 3


def select(schema: Schema, focus: Sequence[Term], reach: Reach) -> Selection:
    """Choose the boxes and arrows around the classes in focus, or of the whole schema.

    What the user accepts changes nothing here, so the picture keeps still while she works. A link
    that gets no arrow is a row of its box. So is a link from a class to itself.
    """
    focus = [term for term in dict.fromkeys(map(schema.main, focus)) if term in schema.sizes]
    is_overview = not (focus and reach.steps)
    # Each arrow touches an inner class: one that is not at the very edge of the reach.
    if is_overview:
        reach = MAIN if reach.steps else reach
        distances = dict.fromkeys(_by_prominence(schema)[: reach.classes], 0)
        inner = set(distances)
    else:
        distances = _distances_from(schema, focus, reach)
        inner = {term for term, steps in distances.items() if steps < reach.steps}
    lines = {term: sorted(schema.lines.get(term, ()), key=_line_rank) for term in distances}
    links = _link_arrows(schema, lines, distances, inner)[: reach.arrows]
    upward = [
        arrow for arrow in _upward_arrows(schema, lines) if inner & {arrow.owner, arrow.target}
    ]

    on_arrows = {id(line) for arrow in links for line in arrow.lines}
    shows_every_class = is_overview and len(lines) == len(schema.sizes)
    boxes = []
    for term, own_lines in lines.items():
        rest = [line for line in own_lines if line.property != IS_A and id(line) not in on_arrows]
        in_full = term in focus or shows_every_class
        boxes.append(_box(term, rest, in_full, with_links=in_full or is_overview))
    return Selection(boxes, [*upward, *links], focus)


def _line_rank(line: Line) -> tuple[bool, bool]:
    """Return a key that puts mined lines first, and then those with a cardinality."""
    return not line.is_mined, not line.cardinality.text


def _box(term: Term, lines: list[Line], in_full: bool, with_links: bool) -> Box:
    """Return a box with the first of the lines: attributes before links, and each by name."""
    wanted = lines if with_links else [line for line in lines if not line.target]
    rows = wanted[: _MOST_ROWS_IN_FULL if in_full else _MOST_ROWS_IN_BRIEF]
    rows.sort(key=lambda line: (bool(line.target), line.name.casefold()))
    return Box(term, rows, len(lines) - len(rows))


def _link_arrows(
    schema: Schema,
    lines: Mapping[Term, list[Line]],
    distances: Mapping[Term, int],
    inner: set[Term],
) -> list[Arrow]:
    """Return the arrows that properties give between shown classes, those nearest the focus first.

    The links that the ontology states share one arrow, and the others another.
    """
    bundles: dict[tuple[Term, Term, bool], list[Line]] = defaultdict(list)
    for own_lines in lines.values():
        for line in own_lines:
            leads_to_another_box = line.target in distances and line.target != line.owner
            if line.property != IS_A and leads_to_another_box and inner & {line.owner, line.target}:
                is_stated = line.link_standing() == Standing.STATED
                bundles[line.owner, line.target, is_stated].append(line)

    def rank(arrow: Arrow) -> tuple[int, tuple[bool, bool], int]:
        distance = distances[arrow.owner] + distances[arrow.target]
        return distance, _line_rank(arrow.lines[0]), -_size(schema, arrow.owner)

    return sorted((Arrow(bundle[:_MOST_ON_ARROW]) for bundle in bundles.values()), key=rank)


def _upward_arrows(schema: Schema, lines: Mapping[Term, list[Line]]) -> Iterator[Arrow]:
    """Yield the arrows to superclasses, passing over those that are not shown."""
    ancestors = schema.hierarchy.ancestors
    for term, own_lines in lines.items():
        direct = {line.target: line for line in own_lines if line.property == IS_A}
        shown_above = (ancestors(term) & lines.keys()) - {term}
        nearest = shown_above.difference(*(ancestors(upper) - {upper} for upper in shown_above))
        for upper in sorted(nearest - direct.keys()):
            stated = next(line for line in direct.values() if line.standing == Standing.STATED)
            name = Phrase(schema.names.label(upper))
            yield Arrow([replace(stated, target=upper, values=name, candidates=())])
        for upper, line in direct.items():
            if upper in nearest or (upper in lines and line.standing != Standing.STATED):
                yield Arrow([line])


def _distances_from(schema: Schema, focus: list[Term], reach: Reach) -> dict[Term, int]:
    """Return the classes to show around the focus, each with its number of steps from there."""
    neighbours = _neighbours(schema)
    distances = dict.fromkeys(focus[: reach.classes], 0)
    for step in range(reach.steps):
        # A step on the way takes only as many classes as the reach that ends with it.
        step_reach = reach if step + 1 == reach.steps else REACHES[step]
        room = min(step_reach.classes + len(focus) - 1, _MOST_AROUND_FOCUS)
        for term in _next_in_turn(schema, neighbours, distances, step):
            if len(distances) < room:
                distances.setdefault(term, step + 1)
    return distances


def _neighbours(schema: Schema) -> dict[tuple[Term, _Way], list[tuple[Line, Term]]]:
    """Return, for each class and way, the lines that lead on from it and where they lead."""
    neighbours: dict[tuple[Term, _Way], list[tuple[Line, Term]]] = defaultdict(list)
    for line in schema.all_lines():
        if not line.target:
            continue
        if line.property == IS_A:
            onwards, back = _Way.SUPERCLASS, _Way.SUBCLASS
        else:
            onwards, back = _Way.LINK_OUT, _Way.LINK_IN
        neighbours[line.owner, onwards].append((line, line.target))
        neighbours[line.target, back].append((line, line.owner))
    return neighbours


def _next_in_turn(
    schema: Schema,
    neighbours: Mapping[tuple[Term, _Way], list[tuple[Line, Term]]],
    distances: Mapping[Term, int],
    step: int,
) -> list[Term]:
    """Return the new neighbours of the classes at one distance, in the order of their turns.

    The ways take turns, and links out have two at a time. Within a way, those that a mined line
    leads to come first, and then the largest.
    """

    def rank(neighbour: tuple[Line, Term]) -> tuple[bool, int]:
        line, other = neighbour
        return not line.is_mined, -_size(schema, other)

    turns: dict[tuple[int, _Way], list[Term]] = defaultdict(list)
    for term in (term for term, steps in distances.items() if steps == step):
        for way in _Way:
            ranked = sorted(neighbours.get((term, way), ()), key=rank)
            unseen = dict.fromkeys(other for _, other in ranked if other not in distances)
            at_a_time = 2 if way == _Way.LINK_OUT else 1
            for place, other in enumerate(unseen):
                turns[place // at_a_time, way].append(other)
    return [term for turn in sorted(turns) for term in turns[turn]]


def _by_prominence(schema: Schema) -> list[Term]:
    """Return all the classes, first those with the most lines and the most instances."""
    weights: dict[Term, float] = defaultdict(float)
    for line in schema.all_lines():
        weight = 0 if line.property == IS_A else 1
        if line.is_mined:
            weight += _WEIGHT_OF_MINED_LINE
        for end in (line.owner, line.target):
            weights[end] += weight

    def prominence(term: Term) -> float:
        return (1 + weights[term]) * (1 + _size(schema, term)) ** 0.5

    return sorted(schema.sizes, key=prominence, reverse=True)


def _size(schema: Schema, term: Term) -> int:
    """Return the number of a class's instances, or 0 if they were not counted."""
    return schema.sizes[term] or 0
