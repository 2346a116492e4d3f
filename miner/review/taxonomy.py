"""Inclusions between named classes: those against the hierarchy, and those that are questions."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import permutations
from typing import NamedTuple

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate, Statement
from miner.model.terms import Term
from miner.ontology.ontology import Ontology
from miner.ontology.reasoning.reasoner import Reasoner
from miner.review.confidence import holds
from miner.review.populations import Populations
from miner.review.reasons import Hidden, Objection, Wording
from miner.syntax.names import PROPERTY_KINDS, Kind, Names


class Overlap(NamedTuple):
    """Two classes with nearly the same instances. The first is not the larger."""

    small: Term
    large: Term
    small_size: int
    large_size: int
    shared: int

    @property
    def is_nested(self) -> bool:
        """Whether the data contradicts exactly one of the two inclusions."""
        return self.small_size == self.shared < self.large_size

    @property
    def inclusion(self) -> ax.SubClassOf:
        return ax.SubClassOf(ex.Class(self.small), ex.Class(self.large))

    @property
    def equivalence(self) -> ax.EquivalentClasses:
        return ax.EquivalentClasses(frozenset({ex.Class(self.small), ex.Class(self.large)}))


def named_pair(statement: Statement) -> tuple[Term, Term] | None:
    """The classes of an inclusion or equivalence between two names."""
    match statement:
        case ax.SubClassOf(ex.Class(sub), ex.Class(sup)) if sub != sup:
            return sub, sup
        case ax.EquivalentClasses(operands) if len(operands) == 2:
            names = sorted(operand.iri for operand in operands if isinstance(operand, ex.Class))
            return (names[0], names[1]) if len(names) == 2 else None
    return None


def reversal(axiom: ax.Axiom, reasoner: Reasoner, wording: Wording) -> Objection | None:
    """For a new axiom that puts a class or property below one that is known to be below it."""
    for reverse in _reverses(axiom):
        if because := reasoner.why(reverse, thorough=False):
            told = f"It would make the two equivalent, given {wording.quoted(because)}."
            return Objection(Hidden.REVERSED, told, because)
    return None


def _reverses(axiom: ax.Axiom) -> Iterator[ax.Axiom]:
    match axiom:
        case ax.SubPropertyOf(sub, sup) if sub.iri != sup.iri:
            yield ax.SubPropertyOf(sup, sub)
        case ax.EquivalentProperties(properties) if len(properties) == 2:
            yield from (ax.SubPropertyOf(*way) for way in permutations(properties))
        case _ if pair := named_pair(axiom):
            lower, upper = map(ex.Class, pair)
            yield ax.SubClassOf(upper, lower)
            if isinstance(axiom, ax.EquivalentClasses):
                yield ax.SubClassOf(lower, upper)


class Taxonomy:
    def __init__(
        self, ontology: Ontology, populations: Populations | None, names: Names, error_rate: float
    ) -> None:
        self._ontology = ontology
        self._populations = populations
        self._names = names
        self._error_rate = error_rate
        self._twins: dict[Term, list[tuple[Term, bool]]] = {}
        self._standings: dict[Term, tuple[bool, int, Term]] = {}

    def overlaps(self, candidates: Iterable[Candidate]) -> dict[Statement, Overlap]:
        """The inclusions and equivalences that are about classes with nearly the same instances."""
        pairs = [(one, pair) for one in candidates if (pair := named_pair(one.statement))]
        counted = {
            pair: one.counts for one, pair in pairs if isinstance(one.statement, ax.SubClassOf)
        }
        found = {}
        for candidate, (first, second) in pairs:
            if self._populations:
                if self._populations.nearly_same(first, second):
                    found[candidate.statement] = self._overlap(self._populations, first, second)
            elif (forth := counted.get((first, second))) and (back := counted.get((second, first))):
                # Samples say nothing of sizes, so these are only what the misses suggest.
                shared = min(forth.confirmations, back.confirmations)
                sizes = {first: shared + forth.misses, second: shared + back.misses}
                if shared and holds(shared, max(sizes.values()), self._error_rate):
                    found[candidate.statement] = self._ordered(sizes, shared)
        return found

    def _overlap(self, populations: Populations, first: Term, second: Term) -> Overlap:
        sizes = {term: populations.size(term) for term in (first, second)}
        return self._ordered(sizes, populations.shared(first, second))

    def _ordered(self, sizes: dict[Term, int], shared: int) -> Overlap:
        small, large = sorted(sizes, key=lambda term: (sizes[term], self.standing(term)))
        return Overlap(small, large, sizes[small], sizes[large], shared)

    def question(self, overlap: Overlap) -> str:
        small, large = map(self._names.label, (overlap.small, overlap.large))
        if overlap.is_nested:
            more = overlap.large_size - overlap.shared
            return (
                f"{large} has only {more:,} more than the {overlap.shared:,} instances of {small}. "
                "Is this inclusion all there is to it, or are the two equivalent?"
            )
        same = "the same" if overlap.shared == overlap.large_size else "nearly the same"
        return (
            f"{small} and {large} have {same} instances. The data cannot say whether they are "
            "equivalent, or which includes the other: accept the one of the three that is true."
        )

    def standing(self, term: Term) -> tuple[bool, int, Term]:
        """Of classes that the data cannot tell apart, the one to speak of sorts first.

        That is the one that the ontology declares, and then the one whose name other names use.
        """
        if term not in self._standings:
            uses = self._uses[self._names.words(term)]
            self._standings[term] = (term not in self._ontology.classes, -uses, term)
        return self._standings[term]

    def twins(self, term: Term) -> list[tuple[Term, bool]]:
        """The classes with nearly its instances, and whether each has fewer."""
        if not (populations := self._populations):
            return []
        if term not in self._twins:
            size = populations.size(term)
            others = set(populations.covering(populations.overlaps(term), size)) - {term}
            self._twins[term] = [
                (other, populations.size(other) < size)
                for other in sorted(others, key=self.standing)
                if populations.nearly_same(term, other)
            ]
        return self._twins[term]

    def mistyped(self, axiom: ax.Axiom, reasoner: Reasoner, wording: Wording) -> Objection | None:
        """For an inclusion whose evidence is instances that already contradict the ontology."""
        if not (populations := self._populations) or not (pair := named_pair(axiom)):
            return None
        sub = pair[0]
        for other in populations.covering(populations.overlaps(sub), populations.size(sub)):
            apart = ax.DisjointClasses(frozenset({ex.Class(sub), ex.Class(other)}))
            if other != sub and (because := reasoner.why(apart, thorough=False)):
                told = (
                    f"Nearly all instances of {wording.name(sub)} are also {wording.name(other)}, "
                    f"against {wording.quoted(because)}: their types are not to be trusted."
                )
                return Objection(Hidden.WEAK, told, because)
        return None

    def refines(self, term: Term, twin: Term) -> bool:
        """Whether the ontology puts the class below its twin, and the data gives it fewer."""
        return self._ontology.hierarchy.is_strictly_below(term, twin) and (
            term,
            True,
        ) in self.twins(twin)

    def better_known(self, term: Term) -> Term:
        """The one to speak of, among the class and its twins."""
        return min([term, *(twin for twin, _ in self.twins(term))], key=self.standing)

    def has_better_name(self, term: Term) -> bool:
        """Whether a twin that neither data nor ontology puts above or below it sorts first."""
        hierarchy, populations = self._ontology.hierarchy, self._populations
        return populations is not None and any(
            not self._overlap(populations, term, twin).is_nested
            and self.standing(twin) < self.standing(term)
            and twin not in hierarchy.ancestors(term) | hierarchy.descendants(term)
            for twin, _ in self.twins(term)
        )

    @cached_property
    def _uses(self) -> Counter[str]:
        terms = (
            term for kind in (Kind.CLASS, *PROPERTY_KINDS) for term in self._names.entities(kind)
        )
        return Counter(word for term in terms for word in self._names.words(term).split())
