"""A structural reasoner: sound, quick, incremental, and able to say why.

It is not complete. What it finds, a complete reasoner finds too; what needs guessing it misses.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.ontology.ontology import Ontology
from miner.ontology.reasoning.concepts import (
    BOTTOM,
    NO_ROLE,
    TOP,
    Concept,
    Form,
    Role,
    both_ways,
    inverse_of,
    is_inverse,
)
from miner.ontology.reasoning.derivations import Contexts
from miner.ontology.reasoning.knowledge_base import Conflict, Inclusion, KnowledgeBase
from miner.ontology.reasoning.normal_form import NormalForm
from miner.ontology.reasoning.relevance import Victim
from miner.ontology.reasoning.roles import Reasons
from miner.syntax.functional.writer import in_order

_ABOUT_CLASSES = ax.ClassAxiom | ax.PropertyDomain | ax.PropertyRange


class Reasoner:
    """A reasoner over an ontology and the axioms added to it. Use it in one thread at a time."""

    def __init__(self, ontology: Ontology) -> None:
        self._asserted = ontology.axioms
        self._knowledge = KnowledgeBase(ontology)
        self._saturation = self._knowledge.saturation
        self._recognition = self._knowledge.recognition
        self._concepts = self._knowledge.concepts
        self._facts = self._knowledge.facts
        self._roles = self._knowledge.roles
        self.relevance = self._knowledge.relevance

    def mark(self) -> int:
        """Return a mark of the present state, for `undo`."""
        return self._facts.mark()

    def undo(self, mark: int) -> None:
        """Take back everything that was added since the mark."""
        self._facts.undo(mark)
        self._saturation.due.clear()

    @contextmanager
    def supposing(self) -> Iterator[None]:
        """Open a block at whose end everything that was added in it is taken back."""
        mark = self._facts.mark()
        try:
            yield
        finally:
            self.undo(mark)

    def add(self, axiom: ax.Axiom) -> Conflict | None:
        """Add the axiom whatever follows, and return what it newly makes impossible."""
        return self._knowledge.add(axiom)

    def assume(self, axioms: Iterable[ax.Axiom]) -> None:
        """Add many axioms at once, without asking what becomes impossible."""
        self._knowledge.assume(axioms)

    def prepare(self, axioms: Iterable[ax.Axiom]) -> None:
        """Set up once what questions about these axioms need, lest `supposing` take it back."""
        for axiom in axioms:
            self._knowledge.reach(axiom)
            if (form := self._knowledge.form_of(axiom)).is_plain:
                for concept in (*(sub for sub, _ in form.inclusions), *chain(*form.exclusions)):
                    self._saturation.context(concept)
                for role, _ in form.ranges:
                    self._saturation.value_context(role, TOP)
        self._recognition.settle()

    def add_unless_conflicting(self, axiom: ax.Axiom) -> Conflict | None:
        """Add the axiom, unless it makes something impossible. In that case return the conflict."""
        self._knowledge.introduce(axiom)
        mark = self._facts.mark()
        if conflict := self.add(axiom):
            self.undo(mark)
        return conflict

    def watch(self, axiom: ax.Axiom) -> None:
        """Get ready to notice each class that adding the axiom would put under another."""
        self._knowledge.watch(axiom)

    def unstated_inclusions(self, axiom: ax.Axiom, mark: int) -> Iterator[Inclusion]:
        """Yield where a watched axiom, added at the mark, puts classes without saying so."""
        return self._knowledge.unstated_inclusions(axiom, mark)

    def add_individuals(self, individuals: list[Victim]) -> Conflict | None:
        """Add individuals with the classes that each is in, and return one that cannot exist."""
        return self._knowledge.guard_individuals(individuals) if individuals else None

    def inverses(self, property: ex.Property) -> dict[ex.Property, Reasons]:
        """Return the named inverses of a property, and why. A symmetric one is its own."""
        role = self._concepts.role(property)
        return {
            self._concepts.property_of(other): reasons
            for other, reasons in self._roles.above(role).items()
            if is_inverse(other) != is_inverse(role) and other in self._roles.below(role)
        }

    def conflict(self, axiom: ax.Axiom) -> Conflict | None:
        """Return what the axiom would newly make impossible, without adding it."""
        if self._knowledge.is_silent_on(axiom) or not self._knowledge.can_conflict(axiom):
            return None
        self._knowledge.introduce(axiom)
        with self.supposing():
            return self.add(axiom)

    def breach_of_simplicity(self, axiom: ax.Axiom) -> tuple[ex.Property, Reasons] | None:
        """Return a property that the axiom would leave both counted and not simple, and why.

        OWL 2 DL does not let a transitive or chained property be counted.
        """
        if not self._roles.composite and isinstance(axiom, _ABOUT_CLASSES):
            return None
        form = self._knowledge.form_of(axiom)
        composes = form.transitive or form.chains
        if not (composes or (self._roles.composite and (form.counted or form.role_inclusions))):
            return None
        before = self._roles.counted_composites()
        with self.supposing():
            self._knowledge.note_roles(axiom, form)
            for role, reasons in self._roles.counted_composites().items():
                if role not in before:
                    return self._concepts.property_of(role), reasons
        return None

    def breach_of_regularity(self, axiom: ax.Axiom) -> Reasons | None:
        """Return the axioms with which this one makes a property depend on itself by a chain."""
        if isinstance(axiom, _ABOUT_CLASSES):
            return None
        form = self._knowledge.form_of(axiom)
        inclusions = [*form.chains, *(((sub,), sup) for sub, sup in form.role_inclusions)]
        circles = (self._knowledge.chains.circle(steps, sup) for steps, sup in inclusions)
        return next((circle for circle in circles if circle is not None), None)

    def why(self, axiom: ax.Axiom, thorough: bool = True) -> Reasons | None:
        """Return the axioms that entail this one: none for a tautology, and None if unproved.

        To be thorough is also to assume the opposite and look for a contradiction.
        """
        if axiom in self._asserted:
            return (axiom,)
        if self._knowledge.is_silent_on(axiom):
            return None
        self._knowledge.reach(axiom)
        if isinstance(axiom, ax.HasKey):
            return self._why_key(axiom)
        form = self._knowledge.form_of(axiom)
        if isinstance(axiom, ax.OtherAxiom):
            return None
        if form.is_plain:
            return self._why_all(form, thorough)
        # What is set up for a compound expression would slow every later question.
        with self.supposing():
            return self._why_all(form, thorough)

    def _why_all(self, form: NormalForm, thorough: bool) -> Reasons | None:
        """Return the axioms that entail every part of the form, or None if a part is unproved."""
        context, roles, chains = self._saturation.context, self._roles, self._knowledge.chains
        proofs = chain(
            (self._why_in(context(sub), (sub,), sup, thorough) for sub, sup in form.inclusions),
            (self._why_apart(*pair, thorough) for pair in form.exclusions),
            (self._why_range(role, values, thorough) for role, values in form.ranges),
            (roles.above(sub).get(sup) for sub, sup in form.role_inclusions),
            (self._why_roles_apart(*pair) for pair in form.role_exclusions),
            (chains.why((role, role), role) for role in form.transitive),
            (chains.why(steps, sup) for steps, sup in form.chains),
        )
        reasons: list[ax.Axiom] = []
        for proof in proofs:
            if proof is None:
                return None
            reasons += proof
        return tuple(dict.fromkeys(reasons))

    def _why_in(
        self, context: Contexts, known: tuple[Concept, ...], goal: Concept, thorough: bool
    ) -> Reasons | None:
        """Return why the goal holds in the context, which was opened for the `known` concepts."""
        holders = self._saturation.holders
        self._recognition.settle()
        if not context & holders[goal]:
            self._recognition.recognise(goal)
            self._recognition.settle()
        for sufficient in (goal, BOTTOM):
            if context & holders[sufficient]:
                return self._facts.explain(context, [sufficient])
        for longer, reasons in self._knowledge.chains.ways_to(goal, self._concepts):
            self._recognition.recognise(longer)
            self._recognition.settle()
            if context & holders[longer]:
                return (*self._facts.explain(context, [longer]), *reasons)
        if thorough and self._is_worth_refuting(context, goal):
            return self._why_empty(*known, self._concepts.negation(goal))
        return None

    def _is_worth_refuting(self, context: Contexts, goal: Concept) -> bool:
        """Tell whether assuming the opposite could prove a goal that recognition has missed.

        Recognition misses only what takes cases, or a clash between restrictions.
        """
        stated, holders = self._saturation.stated, self._saturation.holders
        form, relevance = self._saturation.nodes[goal].form, self._knowledge.relevance
        if form in (Form.ALL, Form.MAX, Form.OR):
            return relevance.has_negation or bool(stated[Form.NOT, NO_ROLE]) or form is Form.OR
        if form is Form.NOT and relevance.has_restrictions:
            return True
        return any(context & holders[union] for union in stated[Form.OR, NO_ROLE])

    def _why_empty(self, *concepts: Concept) -> Reasons | None:
        """Return why nothing can be in all of the concepts, or None if that is unproved."""
        data = any(map(self._saturation.is_data, concepts))
        with self.supposing():
            context = self._saturation.context(*concepts, data=data)
            self._recognition.settle()
            if context & self._saturation.holders[BOTTOM]:
                return self._facts.explain(context, [BOTTOM])
        return None

    def _why_apart(self, first: Concept, second: Concept, thorough: bool) -> Reasons | None:
        context = self._saturation.context(first)
        return self._why_in(context, (first,), self._concepts.negation(second), thorough)

    def _why_range(self, role: Role, values: Concept, thorough: bool) -> Reasons | None:
        context = self._saturation.value_context(role, TOP)
        thorough = thorough and not self._concepts.leads_to_data(role)
        return self._why_in(context, (self._concepts.has(inverse_of(role)),), values, thorough)

    def _why_roles_apart(self, first: Role, second: Role) -> Reasons | None:
        if (reasons := self._roles.why_disjoint(first, second)) is not None:
            return reasons
        has = self._concepts.has
        subjects, values = both_ways(first, second)
        ends = [subjects] if self._concepts.leads_to_data(first) else [subjects, values]
        for left, right in ends:
            if (reasons := self._why_empty(has(left), has(right))) is not None:
                return reasons
        return None

    def _why_key(self, key: ax.HasKey) -> Reasons | None:
        """Return why a key holds: by an inverse functional property, or by a stronger key."""
        for property in in_order(key.properties):
            if isinstance(property, ex.ObjectProperty):
                unique = ax.Characteristic(ax.Trait.INVERSE_FUNCTIONAL, property)
                if (reasons := self.why(unique, thorough=False)) is not None:
                    return reasons
            for other in self._knowledge.keys[property]:
                if other.properties <= key.properties:
                    reasons = self.why(ax.SubClassOf(key.owner, other.owner), thorough=False)
                    if reasons is not None:
                        return (*reasons, other)
        return None
