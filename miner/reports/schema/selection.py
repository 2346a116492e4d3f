"""Which classes and lines a diagram shows: few enough to read."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from miner.model.terms import Term
from miner.reports.schema.facts import IS_A
from miner.reports.schema.schema import Line, Phrase, Schema, Standing


class Reach(NamedTuple):
    caption: str
    steps: int  # from the classes in focus; without any, the whole schema
    classes: int
    arrows: int


NEIGHBOURS = Reach("Neighbours", 1, 8, 10)
MAIN = Reach("Main classes", 0, 20, 20)
ALL = Reach("All classes", 0, 300, 32)
REACHES = (NEIGHBOURS, Reach("Two steps", 2, 16, 20), MAIN, ALL)
_MOST_ROWS, _MOST_ROWS_BESIDE, _MOST_ON_ARROW = 30, 3, 5


class Box(NamedTuple):
    term: Term
    rows: list[Line]
    more: int  # the lines that it has no room for


class Arrow(NamedTuple):
    lines: list[Line]  # between the same two classes

    @property
    def standing(self) -> Standing:
        return max(one.link_standing() for one in self.lines)


class Selection(NamedTuple):
    boxes: list[Box]
    arrows: list[Arrow]
    focus: list[Term]


def select(schema: Schema, focus: Sequence[Term], reach: Reach) -> Selection:
    """What the user accepts changes nothing here, so the picture keeps still while she works.

    A link that gets no arrow is a row of its box. So is a link from a class to itself.
    """
    focus = [one for one in dict.fromkeys(map(schema.main, focus)) if one in schema.sizes]
    is_whole = not (focus and reach.steps)
    reach = MAIN if is_whole and reach.steps else reach
    distances = _principal(schema, reach) if is_whole else _around(schema, focus, reach)
    inner = {one for one, steps in distances.items() if is_whole or steps < reach.steps}
    lines = {one: sorted(schema.lines.get(one, ()), key=_rank) for one in distances}
    links: dict[tuple[Term, Term, bool], list[Line]] = defaultdict(list)
    for line in (line for some in lines.values() for line in some if line.property != IS_A):
        ends = {line.owner, line.target}
        if line.target in distances and len(ends) == 2 and not inner.isdisjoint(ends):
            links[line.owner, line.target, not line.link_standing()].append(line)
    ranked = sorted(
        links.values(),
        key=lambda some: (
            distances[some[0].owner] + distances[some[0].target],
            _rank(some[0]),
            -(schema.sizes[some[0].owner] or 0),
        ),
    )
    arrows = [Arrow(some[:_MOST_ON_ARROW]) for some in ranked[: reach.arrows]]
    drawn = {id(line) for arrow in arrows for line in arrow.lines}
    boxes = []
    for term, some in lines.items():
        rest = [one for one in some if one.property != IS_A and id(one) not in drawn]
        is_full = term in focus or (is_whole and len(lines) == len(schema.sizes))
        wanted = rest if is_full or is_whole else [one for one in rest if not one.target]
        rows = wanted[: _MOST_ROWS if is_full else _MOST_ROWS_BESIDE]
        rows.sort(key=lambda one: (bool(one.target), one.name.casefold()))
        boxes.append(Box(term, rows, len(rest) - len(rows)))
    upward = ((one, {one.lines[0].owner, one.lines[0].target}) for one in _hierarchy(schema, lines))
    return Selection(boxes, [*(one for one, both in upward if both & inner), *arrows], focus)


def _rank(line: Line) -> tuple[bool, bool]:
    return not line.is_mined, not line.cardinality.text


def _around(schema: Schema, focus: list[Term], reach: Reach) -> dict[Term, int]:
    """Superclasses, links out, subclasses and links in take turns; links out have two."""
    neighbours: dict[Term, list[list[tuple[Line, Term]]]] = defaultdict(lambda: [[], [], [], []])
    for line in schema.all_lines():
        if line.target:
            neighbours[line.owner][line.property != IS_A].append((line, line.target))
            neighbours[line.target][2 + (line.property != IS_A)].append((line, line.owner))
    found = dict.fromkeys(focus[: reach.classes], 0)
    for step in range(reach.steps):
        waiting: list[tuple[int, int, Term]] = []
        for term in [one for one, steps in found.items() if steps == step]:
            for kind, some in enumerate(neighbours[term]):
                some.sort(key=lambda one: (not one[0].is_mined, -(schema.sizes[one[1]] or 0)))
                others = dict.fromkeys(other for _, other in some if other not in found)
                waiting += (
                    (turn // 2 if kind == 1 else turn, kind, one) for turn, one in enumerate(others)
                )
        room = REACHES[step].classes if step + 1 < reach.steps else reach.classes
        for *_, term in sorted(waiting, key=lambda one: one[:2]):
            if len(found) < room + len(focus) - 1 and len(found) < 2 * MAIN.classes:
                found.setdefault(term, step + 1)
    return found


def _principal(schema: Schema, reach: Reach) -> dict[Term, int]:
    """Those with most to say and most instances."""
    weights: dict[Term, float] = defaultdict(float)
    for line in schema.all_lines():
        for end in (line.owner, line.target):
            weights[end] += 3 * line.is_mined + (line.property != IS_A)
    ranked = sorted(
        schema.sizes, key=lambda one: -(1 + weights[one]) * (1 + (schema.sizes[one] or 0)) ** 0.5
    )
    return dict.fromkeys(ranked[: reach.classes], 0)


def _hierarchy(schema: Schema, lines: dict[Term, list[Line]]) -> Iterator[Arrow]:
    """An arrow passes over the superclasses that are not shown."""
    above = schema.hierarchy.ancestors
    for term, some in lines.items():
        direct = {one.target: one for one in some if one.property == IS_A}
        uppers = (above(term) & lines.keys()) - {term}
        nearest = uppers.difference(*(above(one) - {one} for one in uppers))
        for upper in sorted(nearest - direct.keys()):
            first = next(one for one in direct.values() if not one.standing)
            name = Phrase(schema.names.label(upper))
            yield Arrow([replace(first, target=upper, values=name, candidates=())])
        for upper, line in direct.items():
            if upper in nearest or (upper in lines and line.standing):
                yield Arrow([line])
