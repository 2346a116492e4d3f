"""A family is all the phenotypes of one form: what may fill its slots, and what they mean."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from math import prod

from miner.model.terms import Term
from miner.search.evolution.clues import NO_CLUE, Clue, Says, sides_of
from miner.search.evolution.grammars.language import (
    Form,
    Language,
    Nonterminal,
    Phenotype,
    slots_of,
)
from miner.search.evolution.grammars.templates import Templates

_LEAN_SLOTS = 4
_MOST_FORMS_TO_COUNT = 2_000


@dataclass(frozen=True, eq=False)
class Domain:
    """The terms that a slot may take."""

    values: Sequence[Term]
    is_narrowed: bool = False  # to the chosen classes

    @cached_property
    def places(self) -> dict[Term, int]:
        return {term: place for place, term in enumerate(self.values)}


@dataclass(frozen=True, eq=False, slots=True)
class Family:
    form: Form
    domains: Sequence[Domain]
    subject: Clue
    claim: Clue
    within: Mapping[int, tuple[int, ...]]  # for a slot: itself, and those about its values
    is_allowed: bool  # whether any of it is about the chosen classes

    @property
    def leanness(self) -> float:
        """A weight for searching. Each part added adds fitness, so recursion would only grow."""
        return 1 / max(1, len(self.domains) / _LEAN_SLOTS) ** 3

    @property
    def size(self) -> int:
        return prod(len(domain.values) for domain in self.domains) * self.is_allowed


class Families:
    def __init__(self, language: Language, templates: Templates, classes: Sequence[Term] = ()):
        """With `classes`, the class that a statement is first about must be one of them."""
        self.language = language
        self.templates = templates
        self._classes = frozenset(classes)
        self._domain = cache(self._find_domain)
        self.of = cache(self._family)

    def size(self) -> int | None:
        """None for an endless language. With chosen classes and many forms, an upper bound."""
        forms = self.language.form_count()
        if not self._classes or forms is None or forms > _MOST_FORMS_TO_COUNT:
            return self.language.size()
        return sum(self.of(form).size for form in self.language.forms())

    def narrowed(self, phenotype: Phenotype) -> Phenotype | None:
        """With a chosen class in place of one that was not chosen, by the modulo of codons."""
        if not self._classes:
            return phenotype
        family = self.of(phenotype.form)
        if not family.is_allowed:
            return None
        terms = [
            term
            if term in domain.places
            else domain.values[self._domain(slot, False).places[term] % len(domain.values)]
            for term, domain, slot in zip(
                phenotype.terms, family.domains, slots_of(family.form), strict=True
            )
        ]
        return Phenotype(family.form, tuple(terms))

    def _family(self, form: Form) -> Family:
        template = self.templates.of(form)
        subject, claim = sides_of(template.statement) if template else (NO_CLUE, NO_CLUE)
        clues = list(Clue(Says.ALL, inner=(subject, claim)).walk())
        first = next((clue for clue in clues if clue.says is Says.TYPE), None)
        if subject.says is Says.ALL:
            first = next((clue for clue in subject.inner if clue.says is Says.TYPE), first)
        domains = [
            self._domain(slot, bool(self._classes and first and first.slot == number))
            for number, slot in enumerate(slots_of(form))
        ]
        is_allowed = not self._classes or (
            first is not None
            and (first.term in self._classes or first.slot is not None)
            and all(domain.values for domain in domains)
        )
        within = {clue.slot: clue.slots for clue in clues if clue.slot is not None}
        return Family(form, domains, subject, claim, within, is_allowed)

    def _find_domain(self, slot: Nonterminal, only_chosen: bool) -> Domain:
        if only_chosen:
            return Domain([term for term in slot.values if term in self._classes], True)
        return Domain(slot.values)
