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
                size = self._populations.size
                if not self._populations.nearly_same(first, second):
                    continue
                sizes = {first: size(first), second: size(second)}
                shared = self._populations.shared(first, second)
            else:
                forth, back = counted.get((first, second)), counted.get((second, first))
                if not forth or not back or not forth.reference or not back.reference:
                    continue
                # Samples of one size say nothing of sizes, so these are as the shares suggest.
                shared = min(forth.confirmations, back.confirmations)
                sizes = {first: shared + forth.misses, second: shared + back.misses}
                if not all(holds(shared, size, self._error_rate) for size in sizes.values()):
                    continue
            small, large = sorted(sizes, key=lambda term: (sizes[term], self.standing(term)))
            found[candidate.statement] = Overlap(small, large, sizes[small], sizes[large], shared)
        return found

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

    @cached_property
    def _uses(self) -> Counter[str]:
        terms = (
            term for kind in (Kind.CLASS, *PROPERTY_KINDS) for term in self._names.entities(kind)
        )
        return Counter(word for term in terms for word in self._names.words(term).split())
