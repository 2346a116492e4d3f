"""Facts gathered into one line for each property of each class, with who says so."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from operator import attrgetter
from typing import NamedTuple

from miner.model.candidates import Candidate, Counts, Status
from miner.model.hierarchy import Hierarchy, Step
from miner.model.property_summary import Bounds, PropertySummary, ValueKind
from miner.model.terms import Term
from miner.reports.schema.background import Background
from miner.reports.schema.facts import IS_A, Fact, FactReader
from miner.syntax.names import Names


class Standing(IntEnum):
    """Who says so: the ontology, the user or a search. The most settled comes first."""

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
    """A fact, with who says so."""

    fact: Fact
    standing: Standing
    candidate: Candidate | None = None


class Phrase(NamedTuple):
    """A piece of a line's text, which is marked by its own standing."""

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
    values: Phrase
    cardinality: Phrase
    remarks: tuple[Phrase, ...]
    standing: Standing  # of its least settled part
    placed: Standing  # of the claim that the class has the property
    candidates: tuple[Candidate, ...]  # the least settled first
    counts: Counts | None  # of the part that holds least often
    is_mined: bool  # whether it says more than the ontology
    is_qualified: bool  # whether it counts only the values in its target

    def link_standing(self) -> Standing:
        """Return the standing of the claim that the property leads to such values."""
        return max(self.placed, self.values.standing)

    def use_key(self) -> str:
        """Return the key under which the background keeps the line's use."""
        return f"{self.property} {self.target}" if self.is_qualified else self.property


def standings(
    candidates: Iterable[Candidate], accepted: Iterable[Candidate] = ()
) -> list[tuple[Candidate, Standing]]:
    """Return what is drawn of a run: the accepted, the recommended, and what is stated."""
    drawn = {candidate.statement: (candidate, Standing.ACCEPTED) for candidate in accepted}
    for candidate in candidates:
        if candidate.review.recommended:
            drawn.setdefault(candidate.statement, (candidate, Standing.SUGGESTED))
        elif candidate.review.status == Status.ASSERTED:
            drawn.setdefault(candidate.statement, (candidate, Standing.STATED))
    return list(drawn.values())


class Schema:
    """The lines of each class.

    Classes that the ontology makes equivalent are one, under the name that has most facts.
    """

    def __init__(
        self, background: Background, drawn: Sequence[tuple[Candidate, Standing]], names: Names
    ) -> None:
        self.names, self.uses = names, background.uses
        self.others: list[tuple[Candidate, Standing]] = []  # what no line can show
        reader = FactReader(names)
        sources = [Source(fact, Standing.STATED) for fact in background.stated]
        for candidate, standing in drawn:
            facts = reader.of(candidate.statement)
            sources += (Source(fact, standing, candidate) for fact in facts)
            if standing and not facts:
                self.others.append((candidate, standing))
        stated = (fact for fact, standing, _ in sources if not standing and fact.property == IS_A)
        self._stated = Hierarchy((fact.owner, fact.target) for fact in stated)
        self._weights = Counter(fact.owner for fact, _, _ in sources if fact.property != IS_A)
        self._mains: dict[Term, Term] = {}
        self._by_owner = self._gathered(sources)
        self.lines = {
            owner: sorted(
                self._lines_of(owner), key=lambda line: (line.name.casefold(), line.values)
            )
            for owner in sorted(self._by_owner.keys() - {""})
        }
        ends = (end for line in self.all_lines() for end in (line.owner, line.target) if end)
        about = (candidate.review.about for candidate, _ in self.others if candidate.review.about)
        self.sizes = {
            self.main(term): background.sizes.get(self.main(term))
            for term in sorted({*background.sizes, *ends, *about})
        }
        upward = (line for line in self.all_lines() if line.property == IS_A and not line.standing)
        self.hierarchy = Hierarchy((line.owner, line.target) for line in upward)

    def all_lines(self) -> Iterator[Line]:
        return (line for lines in self.lines.values() for line in lines)

    def aliases(self, term: Term) -> list[Term]:
        """Return the class and its equivalents."""
        ancestors = self._stated.ancestors
        return sorted(upper for upper in ancestors(term) if term in ancestors(upper))

    def main(self, term: Term) -> Term:
        """Return the name under which the class and its equivalents are shown."""
        if term not in self._mains:
            self._mains[term] = max(self.aliases(term), key=self._weights.__getitem__)
        return self._mains[term]

    def _gathered(self, sources: list[Source]) -> dict[Term, dict[Step, list[Source]]]:
        """Sort the sources by class and property. Those of no one class are under ""."""
        placed = {fact.property for fact, _, _ in sources if fact.owner and not fact.inverse}
        by_owner: dict[Term, dict[Step, list[Source]]] = defaultdict(dict)
        for fact, standing, candidate in sources:
            if fact.target:
                target = self.main(fact.target)
                fact = fact._replace(target=target, values=self.names.label(target))
            home = ""
            if fact.owner:
                home = self.main(fact.owner)
                fact = fact._replace(owner=home)
            else:
                if fact.inverse:  # an inverse functional property
                    remark = "no value is shared" if fact.most == 1 else ""
                    fact = Fact("", fact.property, remark=remark)
                is_homeless = standing and fact.property not in placed
                if is_homeless and candidate and candidate.review.about:
                    home = self.main(candidate.review.about)
            on_step = by_owner[home].setdefault(Step(fact.property, fact.inverse), [])
            on_step.append(Source(fact, standing, candidate))
        return by_owner

    def _lines_of(self, owner: Term) -> Iterator[Line]:
        above = sorted({self.main(upper) for upper in self._stated.ancestors(owner)} - {owner})
        for step, own in self._by_owner[owner].items():
            if step.iri == IS_A:
                for target in sorted({source.fact.target for source in own} - {owner}):
                    same = [source for source in own if source.fact.target == target]
                    yield self._line(owner, same, same, Phrase())
                continue
            inherited = [
                source._replace(candidate=None)
                for upper in above
                for source in self._by_owner.get(upper, {}).get(step, ())
                if not source.standing
            ]
            general = self._by_owner.get("", {}).get(step, [])
            yield from self._of_property(owner, own, general, inherited)

    def _of_property(
        self, owner: Term, own: list[Source], general: list[Source], inherited: list[Source]
    ) -> Iterator[Line]:
        """Yield a line for each narrower kind that is counted apart, and one for all the values."""
        # Of equally narrow kinds, that said of a class stands, and then the least settled.
        known = sorted(
            [*own, *general, *inherited],
            key=lambda source: (not source.fact.owner, -source.standing),
        )
        summary = PropertySummary(
            [(source.fact.demand(), source) for source in known], self._stated
        )
        of_all_values = [
            source for source in (*own, *general) if not summary.counts_apart(source.fact.demand())
        ]
        apart: dict[ValueKind | None, list[Source]] = defaultdict(list)
        for source in own:
            if summary.counts_apart(demand := source.fact.demand()):
                apart[demand.kind].append(source)
        for kind, same in apart.items():
            shown = same if summary.kind else same + of_all_values
            yield self._line(owner, shown, same, _cardinality(summary.bounds(kind)))
        if not apart or (summary.kind and any(source in of_all_values for source in own)):
            naming = [
                source
                for source in sorted(known, key=lambda source: not source.fact.of_all)
                if summary.kind and source.fact.demand().kind == summary.kind
            ]
            yield self._line(owner, of_all_values, naming, _cardinality(summary.bounds()))

    def _line(
        self, owner: Term, sources: list[Source], naming: list[Source], cardinality: Phrase
    ) -> Line:
        """Build the line of some sources. Those `naming` say what its values are."""
        fact = sources[0].fact
        values, target, is_qualified = Phrase(), "", False
        if naming:
            values = Phrase(naming[0].fact.values, min(source.standing for source in naming))
            target = naming[0].fact.target
            is_qualified = bool(target) and not naming[0].fact.of_all
        by_need = sorted(sources, key=lambda source: (-source.standing, not source.fact.owner))
        remarks = {source.fact.remark: source.standing for source in by_need if source.fact.remark}
        on_class = (source.standing for source in sources if source.fact.owner)
        placed = min(on_class, default=sources[0].standing)
        standing = placed if fact.property == IS_A else by_need[0].standing
        candidates = {id(source.candidate): source.candidate for source in by_need}
        return Line(
            owner=owner,
            property=fact.property,
            inverse=fact.inverse,
            target=target,
            name=self._name(fact),
            values=values,
            cardinality=cardinality,
            remarks=tuple(Phrase(*remark) for remark in sorted(remarks.items())),
            standing=max(standing, values.standing, cardinality.standing),
            placed=placed,
            candidates=tuple(filter(None, candidates.values())),
            counts=_weakest_counts(by_need),
            is_mined=any(source.standing for source in sources),
            is_qualified=is_qualified,
        )

    def _name(self, fact: Fact) -> str:
        if fact.property == IS_A:
            return "is a"
        label = self.names.label(fact.property)
        return f"inverse {label}" if fact.inverse else label


def _weakest_counts(sources: list[Source]) -> Counts | None:
    # What the ontology says of the property everywhere is counted on other classes too.
    counts = [
        candidate.counts
        for fact, standing, candidate in sources
        if candidate and candidate.counts.reference and (fact.owner or standing)
    ]
    return min(counts, key=attrgetter("share"), default=None)


def _cardinality(bounds: Bounds[Source]) -> Phrase:
    """Write the bounds as in UML, with the standing of the less settled one."""
    least, most = bounds.least, bounds.most
    if not least and most is None:
        return Phrase()
    standing = max(
        min(source.standing for source in sources)
        for sources in (bounds.of_least, bounds.of_most)
        if sources
    )
    if least == most:
        return Phrase(str(least), standing)
    return Phrase(f"{least}..{'*' if most is None else most}", standing)
