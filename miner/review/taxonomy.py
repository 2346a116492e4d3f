"""Inclusions between named classes: those against the hierarchy, and those that are questions."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from itertools import permutations
from typing import NamedTuple

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Statement
from miner.model.claims import named_pair
from miner.model.terms import Term
from miner.ontology.ontology import Ontology
from miner.ontology.ownership import Ownership
from miner.ontology.reasoning.reasoner import Reasoner
from miner.review.facts.facts import Facts
from miner.review.reasons import Hidden, Objection, Wording
from miner.syntax.names import PROPERTY_KINDS, Kind, Names, Rendering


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


def reversal(axiom: ax.Axiom, reasoner: Reasoner, wording: Wording) -> Objection | None:
    """Object to a new axiom that puts a class or property below one known to be below it."""
    for reverse in _reverses(axiom):
        if because := reasoner.why(reverse, thorough=False):
            explanation = f"It would make the two equivalent, given {wording.quoted(because)}."
            return Objection(Hidden.REVERSED, explanation, because)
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
    """What the data says of twins, which are classes with nearly the same instances."""

    def __init__(
        self, ontology: Ontology, ownership: Ownership, facts: Facts, names: Names
    ) -> None:
        self._ownership = ownership
        self._ontology = ontology
        self._facts = facts
        self._names = names
        self._in_english = names.shown_as(Rendering.LABEL, "en")
        self.better_known = cache(self._better_known)
        self._standings: dict[Term, tuple[bool, bool, int, Term]] = {}

    def overlaps(self, statements: Iterable[Statement]) -> dict[Statement, Overlap]:
        """Return the inclusions and equivalences that are about twins, each with its overlap."""
        pairs = ((statement, named_pair(statement)) for statement in statements)
        return {
            statement: overlap
            for statement, pair in pairs
            if pair and (overlap := self._overlap(*pair))
        }

    def _overlap(self, first: Term, second: Term) -> Overlap | None:
        facts = self._facts
        if not facts.are_twins(first, second):
            return None
        sizes = {term: facts.size(term) or 0 for term in (first, second)}
        shared = facts.shared(first, second) or 0
        if not all((shared, *sizes.values())):
            # Samples say nothing of sizes, so these are only what the misses suggest.
            ways = permutations(map(ex.Class, (first, second)))
            forth, back = (facts.count(ax.SubClassOf(*way)) for way in ways)
            if not forth or not back:
                return None
            shared = min(forth.confirmations, back.confirmations)
            sizes = {first: shared + forth.misses, second: shared + back.misses}
        is_tie = len(set(sizes.values())) == 1
        small, large = sorted(sizes, key=lambda term: (sizes[term], is_tie and self.standing(term)))
        return Overlap(small, large, sizes[small], sizes[large], shared)

    def question(self, overlap: Overlap) -> str:
        """Return the question to ask the user about the twins."""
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

    def standing(self, term: Term) -> tuple[bool, bool, int, Term]:
        """Return a sort key by which the twin to speak of comes first.

        That is her own, then one that the ontology declares, then one whose name others use.
        """
        if term not in self._standings:
            name = self.words(term)
            uses = 0 if " " in name else self._uses[name]  # only single words are counted
            self._standings[term] = (
                not self._ownership.owns(term),
                term not in self._ontology.classes,
                -uses,
                term,
            )
        return self._standings[term]

    def words(self, term: Term) -> str:
        """Return the words of the term's name, whatever language the user reads labels in."""
        return self._in_english.words(term)

    def _better_known(self, term: Term) -> Term:
        """Return the one to speak of, among the class and the twins that nothing relates to it."""
        facts = self._facts
        related = facts.hierarchy.ancestors(term) | facts.hierarchy.descendants(term)
        unrelated = [
            twin
            for twin in facts.twins(term)
            if twin not in related and not facts.is_below(term, twin)
            if not any(facts.is_below(other, twin) for other in facts.twins(twin))
            if not facts.is_below(twin, term)
        ]
        return min([term, *unrelated], key=self.standing) if unrelated else term

    @cached_property
    def _uses(self) -> Counter[str]:
        """How often each word occurs in the names of classes and properties."""
        terms = (
            term for kind in (Kind.CLASS, *PROPERTY_KINDS) for term in self._names.entities(kind)
        )
        return Counter(word for term in terms for word in self.words(term).split())
