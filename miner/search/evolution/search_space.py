"""A subspace is all the phenotypes of one form: what may fill its slots, and what they mean."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from math import prod

from miner.model.terms import Term
from miner.search.evolution.conditions import NO_CONDITION, Condition, Operator, sides_of
from miner.search.evolution.grammars.language import (
    Form,
    Language,
    Nonterminal,
    Phenotype,
    slots_of,
)
from miner.search.evolution.grammars.templates import Templates

_UNPENALISED_SLOTS = 4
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
class Subspace:
    form: Form
    domains: Sequence[Domain]
    subject: Condition
    claim: Condition
    within: Mapping[int, tuple[int, ...]]  # for a slot: itself, and those about its values
    is_allowed: bool  # whether any of it is about the chosen classes

    @property
    def parsimony(self) -> float:
        """A weight for searching. Each part added adds fitness, so recursion would only grow."""
        return 1 / max(1, len(self.domains) / _UNPENALISED_SLOTS) ** 3

    @property
    def size(self) -> int:
        return prod(len(domain.values) for domain in self.domains) * self.is_allowed


class SearchSpace:
    def __init__(self, language: Language, templates: Templates, classes: Sequence[Term] = ()):
        """With `classes`, the class that a statement is first about must be one of them."""
        self.language = language
        self.templates = templates
        self._classes = frozenset(classes)
        self._domain = cache(self._find_domain)
        self.of = cache(self._subspace)

    def size(self) -> int | None:
        """None for an endless language. With chosen classes and many forms, an upper bound."""
        subspaces = self.subspaces() if self._classes else None
        return self.language.size() if subspaces is None else sum(one.size for one in subspaces)

    def subspaces(self) -> list[Subspace] | None:
        """None if there are too many to list."""
        forms = self.language.form_count()
        if forms is None or forms > _MOST_FORMS_TO_COUNT:
            return None
        return [one for form in self.language.forms() if (one := self.of(form)).is_allowed]

    def narrowed(self, phenotype: Phenotype) -> Phenotype | None:
        """With a chosen class in place of one that was not chosen, by the modulo of codons."""
        if not self._classes:
            return phenotype
        subspace = self.of(phenotype.form)
        if not subspace.is_allowed:
            return None
        terms = [
            term
            if term in domain.places
            else domain.values[self._domain(slot, False).places[term] % len(domain.values)]
            for term, domain, slot in zip(
                phenotype.terms, subspace.domains, slots_of(subspace.form), strict=True
            )
        ]
        return Phenotype(subspace.form, tuple(terms))

    def _subspace(self, form: Form) -> Subspace:
        template = self.templates.of(form)
        subject, claim = sides_of(template.statement) if template else (NO_CONDITION, NO_CONDITION)
        conditions = list(Condition(Operator.ALL, inner=(subject, claim)).walk())
        first = next((one for one in conditions if one.operator is Operator.TYPE), None)
        if subject.operator is Operator.ALL:
            first = next((one for one in subject.inner if one.operator is Operator.TYPE), first)
        domains = [
            self._domain(slot, bool(self._classes and first and first.slot == number))
            for number, slot in enumerate(slots_of(form))
        ]
        is_allowed = not self._classes or (
            first is not None
            and (first.term in self._classes or first.slot is not None)
            and all(domain.values for domain in domains)
        )
        within = {one.slot: one.slots for one in conditions if one.slot is not None}
        return Subspace(form, domains, subject, claim, within, is_allowed)

    def _find_domain(self, slot: Nonterminal, only_chosen: bool) -> Domain:
        if only_chosen:
            return Domain([term for term in slot.values if term in self._classes], True)
        return Domain(slot.values)
