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
    """All the phenotypes of one form: each slot's domain, and the statement's two sides."""

    form: Form
    domains: Sequence[Domain]
    subject: Condition
    claim: Condition
    within: Mapping[int, tuple[int, ...]]  # for a slot: itself, and those about its values
    is_allowed: bool  # whether any of it is about the chosen classes

    @property
    def parsimony(self) -> float:
        """A weight that turns the search away from forms with many slots.

        Each part that is added adds fitness, so a recursive form would otherwise only grow.
        """
        return 1 / max(1, len(self.domains) / _UNPENALISED_SLOTS) ** 3

    @property
    def size(self) -> int:
        return prod(len(domain.values) for domain in self.domains) if self.is_allowed else 0


class SearchSpace:
    """The subspaces of a language. `of` gives the subspace of a form.

    With `classes`, the class that a statement is first about must be one of them.
    """

    def __init__(self, language: Language, templates: Templates, classes: Sequence[Term] = ()):
        self.language = language
        self.templates = templates
        self._classes = frozenset(classes)
        self._domain = cache(self._find_domain)
        self.of = cache(self._subspace)

    def size(self) -> int | None:
        """Return the number of phenotypes, or None for an endless language.

        With chosen classes and many forms, it is an upper bound.
        """
        subspaces = self.subspaces() if self._classes else None
        return self.language.size() if subspaces is None else sum(each.size for each in subspaces)

    def subspaces(self) -> list[Subspace] | None:
        """Return the allowed subspaces, or None if there are too many to list."""
        forms = self.language.form_count()
        if forms is None or forms > _MOST_FORMS_TO_COUNT:
            return None
        return [subspace for subspace in map(self.of, self.language.forms()) if subspace.is_allowed]

    def narrowed(self, phenotype: Phenotype) -> Phenotype | None:
        """Put a chosen class in place of one that was not chosen, by the modulo of codons."""
        if not self._classes:
            return phenotype
        subspace = self.of(phenotype.form)
        if not subspace.is_allowed:
            return None
        terms = []
        slots = slots_of(subspace.form)
        for term, domain, slot in zip(phenotype.terms, subspace.domains, slots, strict=True):
            if term not in domain.places:
                place = self._domain(slot, False).places[term]
                term = domain.values[place % len(domain.values)]
            terms.append(term)
        return Phenotype(subspace.form, tuple(terms))

    def _subspace(self, form: Form) -> Subspace:
        template = self.templates.of(form)
        subject, claim = sides_of(template.statement) if template else (NO_CONDITION, NO_CONDITION)
        conditions = list(Condition(Operator.ALL, inner=(subject, claim)).walk())
        # The class that the statement is first about: one of the subject's own, or the nearest.
        of_subject = subject.inner if subject.operator is Operator.ALL else ()
        types = (part for part in (*of_subject, *conditions) if part.operator is Operator.TYPE)
        first = next(types, None)
        domains = [
            self._domain(slot, bool(self._classes and first and first.slot == number))
            for number, slot in enumerate(slots_of(form))
        ]
        is_allowed = not self._classes or (
            first is not None
            and (first.term in self._classes or first.slot is not None)
            and all(domain.values for domain in domains)
        )
        within = {part.slot: part.slots for part in conditions if part.slot is not None}
        return Subspace(form, domains, subject, claim, within, is_allowed)

    def _find_domain(self, slot: Nonterminal, only_chosen: bool) -> Domain:
        if only_chosen:
            return Domain([term for term in slot.values if term in self._classes], True)
        return Domain(slot.values)
