"""The parts of a row: required, single, the kind of value, the domain, and whatever else it says.

The user ticks parts, and each part stands for the axioms and shapes that say it.
"""

from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from miner.model import expressions as ex
from miner.model.candidates import Candidate, Statement, Status
from miner.model.claims import Claim, Claims, disjoint_pair, is_domain, named_pair, owner_of
from miner.model.property_summary import ValueKind, demand_of
from miner.model.terms import Term
from miner.review.rows.rows import is_question, is_stricter
from miner.review.rows.titles import RowTitles, axioms_spelt_by_shapes
from miner.syntax.manchester.writer import ManchesterWriter, by_label
from miner.syntax.names import Names
from miner.syntax.tokens import Role, Token

_HELD = (Status.ASSERTED, Status.ENTAILED)


class Aspect(StrEnum):
    """What a part is about. The first four are found in the rows of many properties."""

    REQUIRED = "required"
    SINGLE = "single"
    KIND = "kind of value"
    DOMAIN = "domain"
    OTHER = "other"


class Point(NamedTuple):
    """One thing that a form says. An axiom and the shape that says the same make one point."""

    aspect: Aspect
    detail: Hashable  # the bound, the class, or whatever else tells it from others of its aspect


@dataclass(frozen=True)
class Part:
    """A line that the user ticks or unticks."""

    point: Point
    statement: Statement  # the one that says it most readably
    forms: tuple[Candidate, ...]  # those that say nothing else
    shared: tuple[Candidate, ...] = ()  # those that say other parts too, as `p some C` does
    relying: tuple[Candidate, ...] = ()  # the forms of other parts that cannot go without it
    named_class: Term = ""  # of the values or the subjects; an ancestor may take its place

    @property
    def aspect(self) -> Aspect:
        return self.point.aspect

    @property
    def saying(self) -> tuple[Candidate, ...]:
        """Every form that says it, and so must be left out with it."""
        return (*self.forms, *self.shared, *self.relying)

    def is_said_by(self, statements: Collection[Statement]) -> bool:
        return any(form.statement in statements for form in (*self.forms, *self.shared))


def forms_to_tick(
    part: Part, parts: Sequence[Part], taken: Collection[Statement]
) -> list[Candidate]:
    """Return the forms that ticking the part brings in, when those that are `taken` are in already.

    A form that says several parts comes only when all of them are ticked. A part that relies on
    others ticks those too.
    """
    own = {form.statement for form in part.forms}
    switched_on = [
        other
        for other in parts
        if other is part or any(form.statement in own for form in other.relying)
    ]
    unticked = (
        other for other in parts if other not in switched_on and not other.is_said_by(taken)
    )
    barred = {form.statement for other in unticked for form in other.shared}
    forms = (form for other in switched_on for form in (*other.forms, *other.shared))
    return [form for form in forms if form.statement not in barred]


class RowParts:
    """Takes the forms of rows apart, and words the parts."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self._claims = Claims(names)
        self._titles = RowTitles(names)
        self._writer = ManchesterWriter(by_label(names))

    def of(
        self,
        forms: Sequence[Candidate],
        options: Iterable[Candidate] = (),
        all_forms: Sequence[Candidate] = (),
    ) -> list[Part]:
        """Return the parts that the forms say, in the order of their aspects.

        `options` are hidden forms of the row. They give the parts that the forms lack, or the other
        answers to a question.
        `all_forms` tell which shapes only spell an axiom, and what the ontology says already.
        """
        axiom_of = axioms_spelt_by_shapes(all_forms, self._claims)
        points = [self._points(form, axiom_of) for form in forms]
        alone = {said[0] for said in points if len(said) == 1}
        if not all(map(alone.issuperset, points)):
            # Where the ontology gives the kind of value, `p some C` only adds that one is required.
            held = (form for form in all_forms if form.review.status in _HELD)
            known = {said[0] for form in held if len(said := self._points(form, axiom_of)) == 1}
            known = {point for point in known - alone if point.aspect == Aspect.KIND}
            points = [[point for point in said if point not in known] for said in points]
            alone = {said[0] for said in points if len(said) == 1}
        own: dict[Point, list[Candidate]] = {}
        shared: dict[Point, list[Candidate]] = {}
        relying: dict[Point, list[Candidate]] = {}
        for form, said in zip(forms, points, strict=True):
            if len(said) == 1:
                own.setdefault(said[0], []).append(form)
                continue
            # Without a form for each of its points, it can only be taken or left as a whole.
            is_covered = alone.issuperset(said)
            if not is_covered:
                own.setdefault(_joint(said, alone), []).append(form)
            for point in said:
                (shared if is_covered else relying).setdefault(point, []).append(form)
        if any(map(is_question, forms)):
            answers = (form for form in options if form.kind == "axiom")
            own |= {Point(Aspect.OTHER, form.statement): [form] for form in answers}
        else:
            own |= self._offered(options, own.keys() | relying.keys(), axiom_of)
        parts = [
            Part(
                point,
                _most_readable(point, found, axiom_of),
                tuple(found),
                tuple(shared.get(point, ())),
                tuple(relying.get(point, ())),
                self._named_class(point, found[0]),
            )
            for point, found in own.items()
        ]
        return sorted(parts, key=lambda part: list(Aspect).index(part.aspect))

    def phrase(self, part: Part, instead: Term = "") -> list[Token]:
        """Return the part in a few plain words, with `instead` in the place of its class."""
        tokens = self._phrase(part)
        if not instead:
            return tokens
        wider = self._writer.term(instead)
        return [wider if token.term == part.named_class else token for token in tokens]

    def ancestors(self, part: Part) -> list[Term]:
        """Return the classes above that of the part, the nearest first."""
        if not part.named_class:
            return []
        above = self._names.hierarchy.ancestors
        wider = above(part.named_class) - {part.named_class, ex.THING.iri}
        return sorted(wider, key=lambda term: (-len(above(term)), term))

    def _phrase(self, part: Part) -> list[Token]:
        aspect, detail = part.point
        if detail == 1 and aspect == Aspect.REQUIRED:
            return [Token(aspect, Role.QUANTIFIER), Token(": at least one value")]
        if detail == 1 and aspect == Aspect.SINGLE:
            return [Token(aspect, Role.QUANTIFIER), Token(": at most one value")]
        if aspect == Aspect.KIND and not isinstance(detail, frozenset):
            claim = self._claims.of(part.statement)[0]
            demand = demand_of(claim)
            if demand and demand.kind and demand.of_all:
                each = Token(
                    "each value" if claim.subject else "each value, anywhere", Role.QUANTIFIER
                )
                return [each, Token(": "), *self._titles.kind(demand.kind)]
        return self._titles.without_head(part.statement)

    def _points(self, form: Candidate, axiom_of: dict[object, Statement]) -> list[Point]:
        statement = axiom_of.get(form.statement, form.statement)
        if is_question(form) or named_pair(statement):
            return [Point(Aspect.OTHER, statement)]
        claims = self._claims.of(statement)
        return list(dict.fromkeys(point for claim in claims for point in _said(statement, claim)))

    def _offered(
        self,
        options: Iterable[Candidate],
        present: Collection[Point],
        axiom_of: dict[object, Statement],
    ) -> dict[Point, list[Candidate]]:
        """Return a form for each usual aspect that is missing, and for what her schema allows."""
        aspects = {point.aspect for point in present}
        if aspects <= {Aspect.OTHER}:
            aspects = set(Aspect)  # the row is not about the values of a property
        offered: dict[Point, list[Candidate]] = {}
        for form in sorted(options, key=_safest_first):
            point, *more = self._points(form, axiom_of)
            is_missing = point.aspect not in aspects and point.aspect != Aspect.OTHER
            if not more and point not in present and (is_missing or is_stricter(form)):
                offered.setdefault(point, [form])
                aspects.add(point.aspect)
        return offered

    def _named_class(self, point: Point, form: Candidate) -> Term:
        is_joint = point.aspect != Aspect.OTHER and isinstance(point.detail, frozenset)
        if point.aspect not in (Aspect.KIND, Aspect.DOMAIN) and not is_joint:
            return ""
        claim, *others = self._claims.of(form.statement)
        expected = claim.test.filler if isinstance(claim.test, ex.Quantified) else claim.test
        return expected.iri if isinstance(expected, ex.Class) and not others else ""


def _said(statement: Statement, claim: Claim) -> list[Point]:
    """Return the points that one claim of the statement makes."""
    if not claim.property or not (claim.subject is None or owner_of(claim)):
        inclusion = (claim.subject, claim.test) if claim.test else None
        return [Point(Aspect.OTHER, disjoint_pair(statement, claim) or inclusion or statement)]
    points = []
    if is_domain(claim):
        points.append(Point(Aspect.DOMAIN, claim.test))
    elif demand := demand_of(claim):
        if demand.least:
            points.append(Point(Aspect.REQUIRED, demand.least))
        if demand.most is not None:
            points.append(Point(Aspect.SINGLE, demand.most))
        if demand.kind:
            points.append(Point(Aspect.KIND, _identity(demand.kind)))
    if not points:
        return [Point(Aspect.OTHER, claim.test or claim.constraint or statement)]
    return [Point(Aspect.OTHER, point) for point in points] if claim.property.inverse else points


def _most_readable(
    point: Point, forms: Sequence[Candidate], axiom_of: dict[object, Statement]
) -> Statement:
    """Return an axiom for the point if there is one, but for a kind of value its shape.

    A shape names the datatypes as they are written, and an axiom may name a wider one.
    """
    wanted = "shape" if point.aspect == Aspect.KIND else "axiom"
    statement = max(forms, key=lambda form: form.kind == wanted).statement
    return axiom_of.get(statement, statement)


def _identity(kind: ValueKind) -> Hashable:
    """Return what tells kinds of value apart. All datatypes are one kind.

    OWL's datatypes include each other, so an axiom's may differ from those that the shape lists.
    """
    expression = kind.identity
    options = expression.operands if isinstance(expression, ex.UnionOf) else [expression]
    return ex.Datatype if all(isinstance(option, ex.Datatype) for option in options) else expression


def _joint(points: Sequence[Point], alone: Collection[Point]) -> Point:
    """Return the point that stands for several which cannot all be had singly.

    It takes the aspect of the first that has no line of its own.
    """
    lacking = next(point for point in points if point not in alone)
    return Point(lacking.aspect, frozenset(points))


def _safest_first(form: Candidate) -> tuple[bool, float, int]:
    """Sort shapes first, since they claim least, and then the surest and those that always hold."""
    confidence = form.review.confidence
    return form.kind != "shape", -(confidence.rate if confidence else 0), form.counts.misses
