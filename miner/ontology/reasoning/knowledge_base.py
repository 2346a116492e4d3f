"""Axioms loaded into the saturation, and what each addition makes impossible.

An axiom of the ontology is loaded when a question first touches it, and a class gets a context
when an addition could first make it empty. A term is "in play" once a question or a loaded axiom
has brought it up. A "victim" is a class, property or individual that an addition may make
impossible, and to "guard" one is to give it a context in which that would show.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import Term
from miner.ontology.ontology import Ontology, named_inclusions, terms_in
from miner.ontology.reasoning.concepts import (
    BOTTOM,
    THING,
    TOP,
    Concept,
    Form,
    Role,
    both_ways,
    inverse_of,
    is_inverse,
)
from miner.ontology.reasoning.derivations import Contexts, each
from miner.ontology.reasoning.locality import Condition, conditions, is_contingent
from miner.ontology.reasoning.normal_form import NormalForm, normal_form
from miner.ontology.reasoning.recognition import Recognition
from miner.ontology.reasoning.relevance import EVERYTHING, Relevance, Victim, brought_by, terms_of
from miner.ontology.reasoning.saturation import Saturation
from miner.syntax.functional.writer import functional, in_order

_MOST_EXPLAINED = 8  # of the victims of one addition
_MOST_SOUGHT_ALONG_CHAINS = 50  # each slows the reasoning about every restriction on its steps


class Conflict(NamedTuple):
    """A class or property that can have no member, or an individual that cannot exist."""

    victim: ex.Class | ex.Property | Term
    because: tuple[ax.Axiom, ...]


class Inclusion(NamedTuple):
    """A named class that is under another, or a union of others, and the axioms behind that."""

    lower: ex.Class
    uppers: tuple[ex.Class, ...]
    because: tuple[ax.Axiom, ...]


class KnowledgeBase:
    """An ontology and the axioms added to it, loaded into a saturation as they are needed."""

    def __init__(self, ontology: Ontology) -> None:
        self.saturation = Saturation()
        self.recognition = Recognition(self.saturation)
        self.concepts = self.saturation.concepts
        self.facts = self.saturation.facts
        self.roles = self.saturation.roles
        self.chains = self.saturation.chains
        self.keys: dict[ex.Property, list[ax.HasKey]] = defaultdict(list)
        self._sought: dict[Role, list[Concept]] = defaultdict(list)  # each `some` in a condition
        self._sought_along_chains: dict[Concept, None] = {}
        self._restrictive: list[ax.Axiom] = []
        self.relevance = Relevance(ontology)
        self._forms: dict[ax.Axiom, NormalForm] = {}
        self._subjects: dict[ax.Axiom, list[tuple[Concept, ex.Class | ex.Property]]] = {}
        self._victims: dict[Contexts, ex.Class | ex.Property | Term] = {}
        self._in_play: dict[Term, None] = {}
        self._loaded: dict[ax.Axiom, None] = {}
        self._guarded: dict[Condition | ex.Class | Term, None] = {}
        self._terms: dict[ax.Axiom, set[Term]] = {}
        # Additions that were made without looking for what they endanger.
        self._unguarded: list[ax.Axiom] = []
        self._starts_empty = not ontology.axioms and not ontology.outline
        # How many of those have been guarded since. It is in a dictionary so that it can be undone.
        self._progress = {"guarded": 0}
        for axiom in sorted(self.relevance.about_roles, key=_load_order):
            self.note_roles(axiom, self.form_of(axiom))
        self._victims[self.saturation.context()] = ex.THING
        self._bring_into_play([EVERYTHING])

    def is_silent_on(self, axiom: ax.Axiom) -> bool:
        """Tell whether it is plain at sight that the axiom neither follows nor conflicts."""
        return self._starts_empty and not self._unguarded and is_contingent(axiom)

    def reach(self, axiom: ax.Axiom) -> None:
        """Load the part of the ontology that bears on the axiom."""
        if (terms := self._terms.get(axiom)) is None:
            terms = self._terms[axiom] = terms_in(axiom)
        if not self._in_play.keys() >= terms:
            self._bring_into_play(terms)

    def guard(self, victims: Iterable[Victim]) -> None:
        """Give each victim a context, so that from now on it is noticed if it is impossible."""
        new = [(victim, classes) for victim, classes in victims if victim not in self._guarded]
        self._bring_into_play({term for _, classes in new for term in terms_of(classes)})
        for victim, classes in new:
            self.facts.put(self._guarded, victim, None)
            context = self.saturation.context(*map(self.concepts.of, classes))
            if context not in self._victims:
                self.facts.put(self._victims, context, victim)
        self.recognition.settle()

    def watch(self, axiom: ax.Axiom) -> None:
        """Guard every class that the axiom could move, whether or not a conflict is possible."""
        self.introduce(axiom)
        named = (subject for _, subject in self._subjects[axiom] if isinstance(subject, ex.Class))
        self.guard((subject, (subject,)) for subject in named)
        self._guard_against(axiom)

    def guard_individuals(self, individuals: list[Victim]) -> Conflict | None:
        """Guard individuals that are in the given classes, and return the first that cannot be."""
        self._bring_into_play({term for _, classes in individuals for term in terms_of(classes)})
        contexts = {}
        for individual, classes in individuals:
            context = self.saturation.context(*map(self.concepts.of, classes))
            if context not in self._victims:
                self.facts.put(self._victims, context, individual)
                contexts[context] = individual
        self.recognition.settle()
        for context, individual in contexts.items():
            if context & self.saturation.holders[BOTTOM]:
                return Conflict(individual, self.facts.explain(context, [BOTTOM]))
        return None

    def unstated_inclusions(self, axiom: ax.Axiom, mark: int) -> Iterator[Inclusion]:
        """Yield the new inclusions of guarded classes that the axiom, added at `mark`, hides.

        It does not hide one that it states, or that follows from that by the hierarchy alone.
        """
        holders, context_of = self.saturation.holders, self.saturation.context
        nodes, inclusions = self.saturation.nodes, self.form_of(axiom).inclusions
        stated = [
            (self.concepts.of(ex.Class(lower)), context_of(self.concepts.of(ex.Class(upper))))
            for lower, upper in named_inclusions(axiom)
        ]
        for concept, contexts in self.facts.derived_since(mark).items():
            form, parts, *_ = nodes[concept]
            options = parts if form is Form.OR else (concept,)
            uppers = tuple(
                source for option in options if isinstance(source := nodes[option].source, ex.Class)
            )
            if concept <= THING or len(uppers) < len(options):
                continue
            contexts &= ~holders[BOTTOM]
            if form is Form.OR:
                for known in (*options, *(sub for sub, sup in inclusions if sup == concept)):
                    contexts &= ~holders[known]
            for stated_lower, of_stated_upper in stated:
                if of_stated_upper & holders[concept]:
                    contexts &= ~holders[stated_lower]
            for context in each(contexts):
                if isinstance(lower := self._victims.get(context), ex.Class):
                    yield Inclusion(lower, uppers, self.facts.explain(context, [concept]))

    def form_of(self, axiom: ax.Axiom) -> NormalForm:
        if (form := self._forms.get(axiom)) is None:
            form = self._forms[axiom] = normal_form(axiom, self.concepts)
        return form

    def introduce(self, axiom: ax.Axiom) -> list[tuple[Contexts, ex.Class | ex.Property]]:
        """Guard what the axiom could make impossible.

        Return the classes and properties that it names, each after its context.
        """
        self.reach(axiom)
        if (subjects := self._subjects.get(axiom)) is None:
            subjects = self._subjects[axiom] = self._subjects_of(axiom)
        contexts = [(self.saturation.context(concept), entity) for concept, entity in subjects]
        if self.can_conflict(axiom):
            for added in (axiom, *self._unguarded[self._progress["guarded"] :]):
                self._guard_against(added)
            if self._progress["guarded"] < len(self._unguarded):
                self.facts.put(self._progress, "guarded", len(self._unguarded))
        self.recognition.settle()
        return contexts

    def can_conflict(self, axiom: ax.Axiom) -> bool:
        """Tell whether a conflict is possible, which takes an axiom that forbids something."""
        is_ruled = self.relevance.rules_out or bool(self._restrictive)
        return is_ruled or self.form_of(axiom).is_restrictive

    def assume(self, axioms: Iterable[ax.Axiom]) -> None:
        """Add the axioms without looking for what they make impossible."""
        for axiom in axioms:
            self.reach(axiom)
            self._add(axiom)
        self.recognition.settle()

    def add(self, axiom: ax.Axiom) -> Conflict | None:
        """Add the axiom, and return what it newly makes impossible, if anything."""
        for context, subject in self.introduce(axiom):
            if context not in self._victims:
                self.facts.put(self._victims, context, subject)
        before, form = self.saturation.holders[BOTTOM], self.form_of(axiom)
        self._add(axiom)
        self.recognition.settle()
        emptied = self.saturation.holders[BOTTOM] & ~before
        if victims := [context for context in each(emptied) if context in self._victims]:
            conflicts = [
                Conflict(self._victims[context], self.facts.explain(context, [BOTTOM]))
                for context in victims[:_MOST_EXPLAINED]
            ]
            return min(conflicts, key=_most_telling_first)
        return self._shared_pair(axiom, form)

    def note_roles(self, axiom: ax.Axiom, form: NormalForm) -> None:
        """Record the part of an axiom that decides which properties are simple, or must be."""
        roles = self.roles
        for sub, sup in form.role_inclusions:
            roles.include(sub, sup, axiom)
        for steps, sup in form.chains:
            self.chains.add(steps, sup, axiom)
            roles.note(roles.composite, [sup], axiom)
        if form.transitive or form.counted:
            roles.note(roles.transitive, form.transitive, axiom)
            roles.note(roles.composite, form.transitive, axiom)
            roles.note(roles.counted, form.counted, axiom)

    def _subjects_of(self, axiom: ax.Axiom) -> list[tuple[Concept, ex.Class | ex.Property]]:
        """Return the axiom's classes and properties, each after the concept of its members."""
        concepts = self.concepts
        entities = sorted(
            ax.signature(axiom), key=lambda entity: (entity.iri, type(entity).__name__)
        )
        subjects: list[tuple[Concept, ex.Class | ex.Property]] = []
        for entity in entities:
            if isinstance(entity, ex.Datatype) or entity in (ex.THING, ex.NOTHING):
                continue
            if isinstance(entity, ex.Class):
                subjects.append((concepts.of(entity), entity))
            else:
                subjects.append((concepts.has(concepts.role(entity)), entity))
        return subjects

    def _bring_into_play(self, terms: Iterable[Term]) -> None:
        """Load the axioms that these terms make matter, and so on for the terms of those."""
        relevance, in_play, pending = self.relevance, self._in_play, sorted(terms)
        for term in pending:  # which grows
            if term in in_play:
                continue
            self.facts.put(in_play, term, None)
            woken = [
                axiom
                for axiom in relevance.woken_by(term, in_play.keys())
                if axiom not in self._loaded
            ]
            if len(woken) > 1:  # a key is costly to make
                woken.sort(key=_load_order)
            for axiom in woken:
                self.facts.put(self._loaded, axiom, None)
                self._load(axiom, self._forms.get(axiom) or normal_form(axiom, self.concepts))
                pending += sorted(brought_by(axiom))
            if term in relevance.named_individuals:
                pending += self._place(term)
        self.recognition.settle()

    def _guard_against(self, axiom: ax.Axiom) -> None:
        """Guard the ontology's classes and individuals that the axiom could make impossible."""
        named = (entity for entity in ax.signature(axiom) if isinstance(entity, ex.Class))
        known = [entity for entity in named if self.relevance.mentions_class(entity.iri)]
        known.sort(key=lambda entity: entity.iri)
        self.guard((entity, (entity,)) for entity in known)
        for condition in sorted(conditions(axiom), key=sorted):
            if condition not in self._guarded:
                self.facts.put(self._guarded, condition, None)
                self.guard(self.relevance.endangered(condition))

    def _add(self, axiom: ax.Axiom) -> None:
        self.facts.append(self._unguarded, axiom)
        self.note_roles(axiom, self.form_of(axiom))
        self._load(axiom, self.form_of(axiom))

    def _load(self, axiom: ax.Axiom, form: NormalForm) -> None:
        """Turn the axiom's normal form into rules of the saturation."""
        concepts, roles = self.concepts, self.roles
        if form.is_restrictive:
            self.facts.append(self._restrictive, axiom)
        for role, values in form.ranges:
            self.saturation.add_rule(concepts.has(inverse_of(role)), values, (axiom,))
            limit = self.saturation.nodes[values]
            # A maximum on the way back is also met by having no value, so everything meets it.
            if limit.form is Form.MAX and limit.role == inverse_of(role):
                self.saturation.add_rule(THING, values, (axiom,))
        for sub, sup in form.inclusions:
            self._include(sub, sup, axiom)
        for first, second in form.exclusions:
            self._include(first, concepts.negation(second), axiom, contrapose=False)
            self._include(second, concepts.negation(first), axiom, contrapose=False)
        for sub, sup in form.role_inclusions:
            self._include_role(sub, sup, axiom)
        for steps, sup in form.chains:
            self._load_chain(steps, sup, axiom)
        for role in (*form.transitive, *(sup for _, sup in (*form.chains, *form.role_inclusions))):
            if roles.composite:
                for direction in (role, inverse_of(role)):
                    self.saturation.revisit_chains(direction)
                    for upper in roles.above(direction):
                        self._seek_along_chains(upper, self._sought[upper])
        for first, second in form.role_exclusions:
            roles.separate(first, second, axiom)
            self._empty_roles_below(first)
            if first == inverse_of(second):
                self._include(TOP, concepts.negation(concepts.loop(first)), axiom)
        if isinstance(axiom, ax.HasKey):
            for property in in_order(axiom.properties)[:1]:
                self.facts.append(self.keys[property], axiom)

    def _load_chain(self, steps: tuple[Role, ...], sup: Role, axiom: ax.Axiom) -> None:
        """Add the rules that give the two ends of a chain the range and the domain of `sup`."""
        backwards = tuple(inverse_of(step) for step in reversed(steps))
        for (first, *rest), result in ((steps, sup), (backwards, inverse_of(sup))):
            if result not in self.roles.above(rest[-1]):
                reached = self.saturation.only_along(rest, self.concepts.has(inverse_of(result)))
                self.saturation.add_rule(self.concepts.has(inverse_of(first)), reached, (axiom,))

    def _seek_along_chains(self, role: Role, restrictions: list[Concept]) -> None:
        """Have each `role some C` found where only a chain of other roles leads to the C.

        Every C says it of all that lead to it, by an `only`, which is followed along chains.
        """
        if not restrictions or all(steps == (role, role) for steps, _ in self.chains.below(role)):
            return
        for some in restrictions:
            (filler,) = self.saturation.nodes[some].parts
            if filler != TOP and len(self._sought_along_chains) < _MOST_SOUGHT_ALONG_CHAINS:
                self.facts.put(self._sought_along_chains, some, None)
                self.saturation.add_rule(filler, self.concepts.only(inverse_of(role), some), ())

    def _include(
        self, sub: Concept, sup: Concept, axiom: ax.Axiom, contrapose: bool = True
    ) -> None:
        """Add the rule that `sub` implies `sup`.

        With `contrapose`, a class that implies a complement also gets the rule the other way round.
        """
        saturation, concepts = self.saturation, self.concepts
        form, parts, _, number, _ = saturation.nodes[sub]
        if form is Form.OR:
            for part in parts:
                self._include(part, sup, axiom, contrapose)
            return
        if sub == TOP:
            sub = THING
        elif form not in (Form.ATOM, Form.SELF) and (form, number, parts) != (Form.MIN, 1, (TOP,)):
            # Some concepts, such as a complement, are also recognised in literals.
            sub = concepts.both((sub, THING))
            saturation.watch(sub)
            for part in saturation.nodes[sub].parts:
                if (saturation.nodes[part].form, saturation.nodes[part].number) == (Form.MIN, 1):
                    self.facts.append(self._sought[saturation.nodes[part].role], part)
                    self._seek_along_chains(saturation.nodes[part].role, [part])
        saturation.add_rule(sub, sup, (axiom,))
        goal = saturation.nodes[sup]
        if sub == THING and goal.form is Form.ALL:
            saturation.add_rule(concepts.has(inverse_of(goal.role)), goal.parts[0], (axiom,))
        elif contrapose and form is Form.ATOM and sub > THING and goal.form is Form.NOT:
            saturation.add_rule(goal.parts[0], concepts.negation(sub), (axiom,))

    def _include_role(self, sub: Role, sup: Role, axiom: ax.Axiom) -> None:
        concepts, saturation = self.concepts, self.saturation
        for lower, upper in both_ways(sub, sup):
            saturation.add_rule(concepts.has(lower), concepts.has(upper), (axiom,))
            saturation.revisit(lower)
        if isinstance(concepts.property_of(sub), ex.ObjectProperty):
            saturation.add_rule(concepts.loop(sub), concepts.loop(sup), (axiom,))
        self._empty_roles_below(sub)

    def _empty_roles_below(self, role: Role) -> None:
        """Rule out the use of each role below this one that is disjoint from itself."""
        for lower in self.roles.below(role):
            if reasons := self.roles.why_disjoint(lower, lower):
                for direction in (lower, inverse_of(lower)):
                    self.saturation.add_rule(self.concepts.has(direction), BOTTOM, reasons)

    def _place(self, individual: Term) -> list[Term]:
        """Put an individual that an axiom names in its stated classes, and return those."""
        concept = self.concepts.of(ex.OneOf(frozenset({individual})))
        classes = sorted(self.relevance.individuals.types.get(individual, ()))
        for name in classes:
            self.saturation.add_rule(concept, self.concepts.of(ex.Class(name)), ())
        return classes

    def _shared_pair(self, axiom: ax.Axiom, form: NormalForm) -> Conflict | None:
        """Return a conflict if two disjoint properties link the same two stated individuals."""
        for roles in form.role_exclusions:
            first, second = (
                self.relevance.individuals.pairs(self.concepts.property_of(role), is_inverse(role))
                for role in roles
            )
            if shared := first & second:
                subject, _ = min(shared)
                return Conflict(subject, (axiom,))
        return None


def _most_telling_first(conflict: Conflict) -> tuple[bool, bool, int]:
    """Rank a class before an individual, and that before a property, and then by explanation.

    The victim nearest to the cause has the shortest explanation.
    """
    is_class, is_individual = (
        isinstance(conflict.victim, ex.Class),
        isinstance(conflict.victim, str),
    )
    return not is_class, not is_individual, len(conflict.because)


def _load_order(axiom: ax.Axiom) -> tuple[str, ...]:
    """Return a sort key. Any fixed order will do, so most axioms are not written out for it."""
    if isinstance(axiom, ax.SubClassOf | ax.PropertyDomain | ax.PropertyRange | ax.SubPropertyOf):
        first, second = ax.arguments(axiom)
        if isinstance(first, ex.Entity) and isinstance(second, ex.Entity):
            return (type(axiom).__name__, repr(first), repr(second))
    return ("~", functional(axiom))
