"""Which of an ontology's axioms a question touches, and which classes an addition could empty."""

from collections import defaultdict
from collections.abc import Iterator, Set
from functools import cached_property
from itertools import islice
from typing import TypeGuard

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import Term, is_literal
from miner.model.vocabulary import OWL
from miner.ontology.ontology import Ontology, terms_in
from miner.ontology.reasoning.individuals import Individuals
from miner.ontology.reasoning.locality import Condition, conditions
from miner.ontology.reasoning.normal_form import PLAIN_TRAITS

# A class or an individual that an addition could make impossible, with the classes that it is in.
Victim = tuple[ex.Class | Term, tuple[ex.Expression, ...]]

EVERYTHING = OWL.Thing  # the term that is always in play
# Of the classes below a property like `part of`, only the nearest are searched for a conflict.
MOST_GUARDED = 1_500


class Relevance:
    """An index of an ontology's axioms by the terms that must be in play for them to matter."""

    def __init__(self, ontology: Ontology) -> None:
        self._ontology = ontology
        self.about_roles: list[ax.Axiom] = []  # what decides which properties are simple
        self.named_individuals: set[Term] = set()
        self.has_restrictions = False
        self.has_negation = False
        self.rules_out = False  # whether any axiom could take part in a contradiction
        # The bulk of a large ontology: `A SubClassOf B` and `A SubClassOf p some B`, by A.
        self._simple: dict[Term, list[ax.SubClassOf]] = defaultdict(list)
        self._others: dict[Term, list[tuple[Condition, ax.Axiom]]] = defaultdict(list)
        self._classes_in_others: set[Term] = set()
        self._dependents: dict[Term, dict[str, None]] = {}
        for axiom in ontology.axioms:
            if type(axiom) is ax.SubClassOf and _is_name(axiom.sub) and _is_simple(axiom.sup):
                self._simple[axiom.sub.iri].append(axiom)
                self.has_restrictions |= type(axiom.sup) is not ex.Class
                continue
            self._note_features(axiom)
            for condition in conditions(axiom):
                for term in condition or (EVERYTHING,):
                    self._others[term].append((condition, axiom))

    @cached_property
    def individuals(self) -> Individuals:
        return Individuals(self._ontology)

    def woken_by(self, term: Term, in_play: Set[Term]) -> set[ax.Axiom]:
        """Return the axioms that matter now that this term has joined those in play."""
        met = {axiom for condition, axiom in self._others.get(term, ()) if in_play >= condition}
        return met.union(self._simple.get(term, ()))

    def endangered(self, condition: Condition) -> list[Victim]:
        """Return the victims that may bring all of the condition's terms into play.

        Only those can be affected by an axiom that matters under this condition.
        """
        first, *others = sorted(
            map(self._dependents_of, sorted(condition) or [EVERYTHING]), key=len
        )
        in_all = (key for key in first if all(key in other for other in others))
        keys = sorted(islice(in_all, MOST_GUARDED))
        return [self._kinds.get(key) or (ex.Class(key), (ex.Class(key),)) for key in keys]

    def mentions_class(self, term: Term) -> bool:
        """Tell whether one of the ontology's axioms leads from the class or to it."""
        places = (self._simple, self._classes_in_others, self._users)
        return term not in (OWL.Thing, OWL.Nothing) and any(term in place for place in places)

    def _note_features(self, axiom: ax.Axiom) -> None:
        """Note which features of OWL the axiom uses, and which individuals it names."""
        if isinstance(axiom, ax.DisjointClasses | ax.DisjointUnion):
            self.has_negation = self.rules_out = True
            self.has_restrictions |= isinstance(axiom, ax.DisjointUnion)
        elif isinstance(axiom, ax.DisjointProperties):
            self.rules_out = True
        elif isinstance(axiom, ax.Characteristic) and axiom.trait not in PLAIN_TRAITS:
            self.has_negation |= axiom.trait in (ax.Trait.IRREFLEXIVE, ax.Trait.ASYMMETRIC)
            self.rules_out = True
        is_about_roles = not isinstance(axiom, ax.ClassAxiom | ax.PropertyDomain | ax.PropertyRange)
        for part in ax.parts(axiom):
            if isinstance(part, ex.Class):
                self._classes_in_others.add(part.iri)
                self.rules_out |= part.iri == OWL.Nothing
            elif isinstance(part, ex.Datatype | ex.DatatypeRestriction):
                self.rules_out = True
            elif not isinstance(part, ex.Property):
                self.has_restrictions |= _is_qualified(part)
                self.has_negation |= isinstance(part, ex.ComplementOf)
                self.rules_out |= isinstance(part, ex.ComplementOf | ex.Cardinality)
                is_about_roles |= isinstance(part, ex.Cardinality | ex.HasSelf)
                if isinstance(part, ex.OneOf | ex.HasValue):
                    values = part.members if isinstance(part, ex.OneOf) else {part.value}
                    self.named_individuals.update(
                        value for value in values if not is_literal(value)
                    )
                    self.rules_out |= any(map(is_literal, values))
        if is_about_roles:
            self.about_roles.append(axiom)

    def _dependents_of(self, term: Term) -> dict[str, None]:
        """Return the keys of the victims that may bring the term into play, the nearest first."""
        if (dependents := self._dependents.get(term)) is None:
            users, victims, seen, level = self._users, self._victims, {term}, [term]
            dependents = self._dependents[term] = {}
            while level:
                dependents |= dict.fromkeys(filter(victims.__contains__, level))
                if EVERYTHING in seen:
                    dependents |= dict.fromkeys(sorted(victims))
                    break
                level = sorted({user for used in level for user in users.get(used, ())} - seen)
                seen.update(level)
        return dependents

    @cached_property
    def _users(self) -> dict[Term, list[Term]]:
        """The terms that may bring each term into play in one step."""
        users = defaultdict(list)
        for user, term in self._steps():
            users[term].append(user)
        return users

    def _steps(self) -> Iterator[tuple[Term, Term]]:
        """Yield each term or victim's key with each term that it may bring into play."""
        for term, inclusions in self._simple.items():
            for inclusion in inclusions:
                if isinstance(sup := inclusion.sup, ex.Class):
                    yield term, sup.iri
                elif isinstance(sup, ex.SomeValuesFrom) and isinstance(sup.filler, ex.Class):
                    yield from ((term, sup.property.iri), (term, sup.filler.iri))
        for term, waiting in self._others.items():
            for condition, axiom in waiting:
                # Any one term of a condition will do, and the rarest leads to the fewest classes.
                if term == min(condition, key=self._frequency, default=term):
                    yield from ((term, brought) for brought in brought_by(axiom) - condition)
        for individual in self.named_individuals:
            yield from ((individual, kind) for kind in self.individuals.types.get(individual, ()))
        for key, (_, classes) in self._kinds.items():
            yield from ((key, term) for term in terms_of(classes))

    def _frequency(self, term: Term) -> tuple[int, Term]:
        return len(self._others[term]), term

    @cached_property
    def _kinds(self) -> dict[str, Victim]:
        """One individual of each kind, by a key that is no term, lest it be a class's name too."""
        return {
            f"~{individual}": (individual, tuple(classes))
            for individual, classes in self.individuals.kinds()
        }

    @cached_property
    def _victims(self) -> set[str]:
        """The keys of the classes and individuals that are worth guarding.

        A class of which nothing is said but its parent is empty only if that parent is.
        """
        described = {
            term
            for term, (first, *more) in self._simple.items()
            if more or not isinstance(first.sup, ex.Class)
        }
        return described.union(self._classes_in_others, self._kinds) - {OWL.Thing, OWL.Nothing}


def brought_by(axiom: ax.Axiom) -> set[Term]:
    """Return the terms that the axiom brings into play.

    A disjointness of names brings none: that a lion is no zebra raises no question about zebras.
    """
    if isinstance(axiom, ax.DisjointClasses) and all(map(_is_name, axiom.operands)):
        return set()
    return terms_in(axiom)


def terms_of(classes: tuple[ex.Expression, ...]) -> set[Term]:
    return terms_in(ax.EquivalentClasses(frozenset(classes)))


def _is_name(part: ex.Expression) -> TypeGuard[ex.Class]:
    return type(part) is ex.Class and part.iri not in (OWL.Thing, OWL.Nothing)


def _is_simple(part: ex.Expression) -> bool:
    """Tell whether the part is a class name, or `p some` such a name."""
    return _is_name(part.filler if type(part) is ex.SomeValuesFrom else part)


def _is_qualified(part: ex.Expression) -> bool:
    """Tell whether a compound part counts towards `has_restrictions`.

    All do but a complement, `Self`, and a `some` or a one-sided count above zero with no filler.
    """
    if isinstance(part, ex.Cardinality) and (part.bound == ex.Bound.EXACT or not part.count):
        return True
    if isinstance(part, ex.SomeValuesFrom | ex.Cardinality):
        return part.filler != ex.top_for(part.property)
    return not isinstance(part, ex.ComplementOf | ex.HasSelf)
