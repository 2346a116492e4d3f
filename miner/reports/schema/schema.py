"""Facts gathered into one line for each property of each class, with who says so."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from miner.model.candidates import Candidate, Counts, Status
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term
from miner.reports.schema.background import Background
from miner.reports.schema.facts import IS_A, Fact, FactReader
from miner.syntax.names import Names


class Standing(IntEnum):
    """The most settled first."""

    STATED = 0
    ACCEPTED = 1
    SUGGESTED = 2

    @property
    def mark(self) -> str:
        return ("", "✓", "★")[self]

    @property
    def words(self) -> str:
        return ("in the ontology", "accepted", "suggested")[self]


class Source(NamedTuple):
    fact: Fact
    standing: Standing
    candidate: Candidate | None = None


class Said(NamedTuple):
    text: str = ""
    standing: Standing = Standing.STATED


@dataclass(frozen=True)
class Line:
    """A property of a class, or with `IS_A` a superclass."""

    owner: Term
    property: Term
    inverse: bool
    target: Term
    name: str
    values: Said
    cardinality: Said
    remarks: tuple[Said, ...]
    standing: Standing  # of its least settled part
    placed: Standing  # of the claim that the class has the property
    candidates: tuple[Candidate, ...]  # the least settled first
    counts: Counts | None  # of the part that holds least often
    is_mined: bool  # whether it says more than the ontology
    is_qualified: bool  # whether it counts only the values in its target

    def link_standing(self) -> Standing:
        """Of the claim that the property leads from the class to such values."""
        return max(self.placed, self.values.standing)

    def use_key(self) -> str:
        """Under which its use is kept."""
        return f"{self.property} {self.target}" if self.is_qualified else self.property


def standings(
    candidates: Iterable[Candidate], accepted: Iterable[Candidate] = ()
) -> list[tuple[Candidate, Standing]]:
    """What is drawn of a run: the recommended, the accepted, and counts for what is stated."""
    found = {one.statement: (one, Standing.ACCEPTED) for one in accepted}
    for one in candidates:
        if one.review.recommended:
            found.setdefault(one.statement, (one, Standing.SUGGESTED))
        elif one.review.status == Status.ASSERTED:
            found.setdefault(one.statement, (one, Standing.STATED))
    return list(found.values())


class Schema:
    """Classes that the ontology makes equivalent are one, under the name that has most facts."""

    def __init__(
        self, background: Background, drawn: Sequence[tuple[Candidate, Standing]], names: Names
    ) -> None:
        self.names, self.uses, reader = names, background.uses, FactReader(names)
        sources = [Source(fact, Standing.STATED) for fact in background.stated]
        self.others: list[tuple[Candidate, Standing]] = []  # what no line can show
        for one, standing in drawn:
            facts = reader.of(one.statement)
            sources += (Source(fact, standing, one) for fact in facts)
            if standing and not facts:
                self.others.append((one, standing))
        stated = (one.fact for one in sources if not one.standing and one.fact.property == IS_A)
        self._stated = Hierarchy((one.owner, one.target) for one in stated)
        self._weights = Counter(one.fact.owner for one in sources if one.fact.property != IS_A)
        self._by_owner: dict[Term, dict[tuple[Term, bool], list[Source]]] = defaultdict(dict)
        self._mains: dict[Term, Term] = {}
        self._gather(sources)
        self.lines = {
            owner: sorted(self._lines_of(owner), key=lambda one: (one.name.casefold(), one.values))
            for owner in sorted(self._by_owner.keys() - {""})
        }
        ends = (end for line in self.all_lines() for end in (line.owner, line.target) if end)
        about = (one.review.about for one, _ in self.others if one.review.about)
        self.sizes = {
            self.main(one): background.sizes.get(self.main(one))
            for one in sorted({*background.sizes, *ends, *about})
        }
        parents = (one for one in self.all_lines() if one.property == IS_A and not one.standing)
        self.hierarchy = Hierarchy((one.owner, one.target) for one in parents)

    def all_lines(self) -> Iterator[Line]:
        return (line for lines in self.lines.values() for line in lines)

    def aliases(self, term: Term) -> list[Term]:
        """The class and its equivalents."""
        above = self._stated.ancestors
        return sorted(one for one in above(term) if term in above(one))

    def main(self, term: Term) -> Term:
        if term not in self._mains:
            self._mains[term] = max(self.aliases(term), key=self._weights.__getitem__)
        return self._mains[term]

    def _gather(self, sources: list[Source]) -> None:
        placed = {one.fact.property for one in sources if one.fact.owner and not one.fact.inverse}
        for fact, standing, candidate in sources:
            owner, target = (one and self.main(one) for one in (fact.owner, fact.target))
            values = self.names.label(target) if target else fact.values
            fact = fact._replace(owner=owner, target=target, values=values)
            if not owner and fact.inverse:  # an inverse functional property
                fact = Fact("", fact.property, remark="no value is shared" * (fact.most == 1))
            homes = [owner]
            if not owner and standing and candidate and fact.property not in placed:
                homes = [self.main(about) if (about := candidate.review.about) else ""]
            for home in homes:
                some = self._by_owner[home].setdefault((fact.property, fact.inverse), [])
                some.append(Source(fact, standing, candidate))

    def _lines_of(self, owner: Term) -> Iterator[Line]:
        for key, own in self._by_owner[owner].items():
            if key[0] == IS_A:
                for target in sorted({one.fact.target for one in own} - {owner}):
                    same = [one for one in own if one.fact.target == target]
                    yield self._line(owner, same, same, same)
                continue
            above = sorted({self.main(one) for one in self._stated.ancestors(owner)} - {owner})
            theirs = (s for one in above for s in self._by_owner.get(one, {}).get(key, ()))
            inherited = [one._replace(candidate=None) for one in theirs if not one.standing]
            yield from self._of_property(
                owner, own, self._by_owner.get("", {}).get(key, []), inherited
            )

    def _of_property(
        self, owner: Term, own: list[Source], general: list[Source], inherited: list[Source]
    ) -> Iterator[Line]:
        """One line for all the values, and one for each narrower kind that is counted apart."""
        known = [*own, *general, *inherited]
        kind = min(
            (s for s in known if s.fact.of_all and s.fact.values), key=self._width, default=None
        )

        def is_apart(fact: Fact) -> bool:
            if not fact.values or fact.of_all:
                return False
            if kind is None:
                return True
            # OWL's datatypes include each other, so an axiom's may differ from a shape's.
            is_alike = fact.is_datatype and fact.most is None
            is_wider = fact.target and fact.target in self._stated.ancestors(kind.fact.target)
            return not (is_alike or is_wider or fact.values == kind.fact.values)

        main = [one for one in (*own, *general) if not is_apart(one.fact)]
        kinds = sorted({one.fact.values for one in own if is_apart(one.fact)})
        counting = [one for one in known if not is_apart(one.fact)]
        for values in kinds:
            same = [one for one in own if one.fact.values == values and not one.fact.of_all]
            limits = [one._replace(fact=one.fact._replace(least=0)) for one in counting]
            yield self._line(owner, same + main * (not kind), same, same + limits)
        if (kind and any(one in main for one in own)) or not kinds:
            naming = (
                [kind, *(s for s in known if s.fact.values == kind.fact.values)] if kind else []
            )
            some = [one._replace(fact=one.fact._replace(most=None)) for one in known]
            yield self._line(owner, main, naming, counting + some)

    def _width(self, source: Source) -> tuple[int, bool, int]:
        """The narrowest class comes first, and then what is said of this class alone."""
        fact = source.fact
        depth = len(self._stated.ancestors(fact.target)) if fact.target else 0
        is_vague = fact.values.startswith(("IRI", "Literal", "BlankNode"))
        return is_vague - depth, not fact.owner, -source.standing

    def _line(
        self, owner: Term, own: list[Source], naming: list[Source], counting: list[Source]
    ) -> Line:
        fact = own[0].fact
        values = Said(naming[0].fact.values, min(s.standing for s in naming)) if naming else Said()
        least = max((one.fact.least, -one.standing) for one in counting)
        limits = [(one.fact.most, one.standing) for one in counting if one.fact.most is not None]
        most = min(limits, default=(None, Standing.STATED))
        cardinality = Said(
            _range(least[0], most[0]), Standing(max(-least[1] * bool(least[0]), most[1]))
        )
        remarks = {s.fact.remark: s.standing for s in sorted(own, key=lambda s: -s.standing)}
        placed = min((one.standing for one in own if one.fact.owner), default=own[0].standing)
        standing = placed if fact.property == IS_A else max(one.standing for one in own)
        by_need = sorted(own, key=lambda one: (-one.standing, not one.fact.owner))
        # What the ontology says of the property everywhere is counted on other classes too.
        of_class = (s.candidate for s in by_need if s.fact.owner or s.standing)
        counted = [one.counts for one in of_class if one and one.counts.reference]
        return Line(
            owner,
            fact.property,
            fact.inverse,
            naming[0].fact.target if naming else "",
            "is a"
            if fact.property == IS_A
            else "inverse " * fact.inverse + self.names.label(fact.property),
            values,
            cardinality,
            tuple(Said(*one) for one in sorted(remarks.items()) if one[0]),
            max(standing, values.standing, cardinality.standing),
            placed,
            tuple({id(one.candidate): one.candidate for one in by_need if one.candidate}.values()),
            min(counted, key=lambda one: one.share, default=None),
            any(one.standing for one in own),
            bool(naming and naming[0].fact.target and not naming[0].fact.of_all),
        )


def _range(least: int, most: int | None) -> str:
    """As in UML. Nothing is written where nothing is limited."""
    if least == most:
        return str(least)
    return f"{least}..{'*' if most is None else most}" if least or most is not None else ""
