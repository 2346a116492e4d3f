"""The rules that take a concept apart and follow its consequences, without ever guessing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from miner.ontology.reasoning.chains import Chains
from miner.ontology.reasoning.concepts import (
    BOTTOM,
    NO_ROLE,
    THING,
    TOP,
    Concept,
    Concepts,
    Form,
    Role,
    inverse_of,
)
from miner.ontology.reasoning.data_ranges import apart
from miner.ontology.reasoning.derivations import Contexts, Derivations, Premises, each, overlapping
from miner.ontology.reasoning.roles import Roles

_DATA = -1  # in the key of a context whose member is a literal
_CASE = -2  # in the key of a context for one operand of a union
_DATA_RANGES = -(1 << 40)  # the trigger that any data range sets off
_SIMPLE = (Form.ATOM, Form.NOT)


class Saturation:
    """A forward reasoner that derives, for every context at once, the concepts that hold in it.

    A context stands for an arbitrary member of some concepts. A concept is "stated" once it is
    given or a rule concludes it; only then is it taken apart. A "watched" concept is put together
    by `Recognition` whenever one of its triggers changes.
    """

    def __init__(self) -> None:
        self.concepts = Concepts()
        self.facts = Derivations()
        self.roles = Roles(self.facts)
        self.chains = Chains(self.roles, self.facts)
        self.holders = self.facts.holders
        self.nodes = self.concepts.nodes
        # The concepts that were stated of something, as opposed to recognised in it.
        self.stated: dict[tuple[Form, Role], list[Concept]] = defaultdict(list)
        self.successors: dict[Concept, Contexts] = {}  # where a stated MIN's value is described
        self.watchers: dict[Concept, list[Concept]] = defaultdict(list)  # by trigger
        self.due: dict[Concept, None] = {}  # the watched concepts that may hold in more contexts
        self._is_stated: dict[Concept, bool] = {}  # False for a restriction that joins two others
        self._unfolded: dict[Concept, None] = {}  # the `only` that are made for a chain
        self._rules: dict[Concept, dict[Concept, Premises]] = defaultdict(dict)
        self._contexts: dict[tuple[Concept, ...], Contexts] = {}
        self._predecessors: dict[Contexts, list[Concept]] = defaultdict(
            list
        )  # `successors` reversed
        # A case is the context of one operand of a union. It may serve several unions.
        self._cases: dict[Contexts, list[tuple[Concept, Concept]]] = defaultdict(list)
        self._case_facts: dict[Contexts, list[Concept]] = defaultdict(list)
        self._unions_waiting_on: dict[Concept, list[Concept]] = defaultdict(list)
        self._union_cases: dict[Concept, list[Contexts]] = {}
        self._masks = {"cases": 0}  # all the cases, in a dictionary so that changes can be undone

    def context(self, *concepts: Concept, data: bool = False) -> Contexts:
        """Return the context of a member of all the concepts, which with `data` is a literal."""
        return self._open((*concepts, _DATA) if data else concepts, concepts, data)

    def _open(self, key: tuple[int, ...], concepts: tuple[Concept, ...], data: bool) -> Contexts:
        if (context := self._contexts.get(key)) is None:
            context = 1 << len(self._contexts)
            self.facts.put(self._contexts, key, context)
            given = (TOP, *concepts) if data else (TOP, THING, *concepts)
            for concept in given:
                self.state(concept)
                self.facts.derive(concept, context, ())
        return context

    def value_context(self, role: Role, filler: Concept) -> Contexts:
        """Return the context of a value of the role that is in the filler."""
        data = self.concepts.leads_to_data(role)
        reached = self.concepts.has(inverse_of(role))
        return self.context(*((reached,) if filler == TOP else (reached, filler)), data=data)

    def add_rule(self, premise: Concept, conclusion: Concept, grounds: Premises) -> None:
        """Have the conclusion hold wherever the premise does, now and later."""
        if conclusion in self._rules[premise]:
            return
        premises = (premise, *grounds)
        self.facts.put(self._rules[premise], conclusion, premises)
        if contexts := self.holders[premise]:
            self.state(conclusion)
            self.facts.derive(conclusion, contexts, premises)

    def state(self, concept: Concept, original: bool = True) -> None:
        """Have the concept taken apart, from now on, wherever it holds."""
        if concept in self._is_stated:
            return
        self.facts.put(self._is_stated, concept, original)
        form, parts, role, _, _ = self.nodes[concept]
        if form is Form.ATOM:
            return
        self.facts.append(self.stated[form, role], concept)
        if self.holders[concept]:
            self.facts.schedule(concept, self.holders[concept])
        if form is Form.AND:
            for part in parts:
                self.add_rule(concept, part, ())
        elif form is Form.MIN:
            successor = self.value_context(role, parts[0])
            self.facts.put(self.successors, concept, successor)
            self.facts.append(self._predecessors[successor], concept)
            if concept != self.concepts.has(role):
                self.add_rule(concept, self.concepts.has(role), ())
        elif form is Form.MAX:
            self.watch(self.concepts.negation(concept))
        elif form is Form.SELF:
            self.add_rule(concept, self.concepts.has(role), ())
            self.add_rule(concept, self.concepts.has(inverse_of(role)), ())
        elif form is Form.OR:
            self._split(concept)

    def watch(self, concept: Concept) -> None:
        """Have the concept recognised again whenever something that it is made of changes."""
        if concept not in self.watchers[concept]:
            self.due[concept] = None
            self.facts.append(self.watchers[concept], concept)
            for trigger in self._triggers(concept):
                self.facts.append(self.watchers[trigger], concept)

    def revisit(self, role: Role) -> None:
        """Follow up the demands for values of a role again, after it gains a superproperty."""
        for lower in self.roles.below(role):
            for concept in self.stated[Form.MIN, lower]:
                self.facts.schedule(concept, self.holders[concept])

    def revisit_chains(self, role: Role) -> None:
        """Follow up the restrictions on a role and those above it, after it gains a chain."""
        for upper in self.roles.above(role):
            self._wake(~upper)
            for concept in self.stated[Form.ALL, upper]:
                self.facts.schedule(concept, self.holders[concept])

    def only_along(self, steps: Sequence[Role], filler: Concept) -> Concept:
        """Return the concept of whatever reaches only the filler by taking the steps in turn."""
        *first, last = steps
        concept = self.concepts.only(last, filler)
        for step in reversed(first):
            concept = self.concepts.only(step, concept)
            if concept not in self._unfolded:  # unfolding it in turn would never end
                self.facts.put(self._unfolded, concept, None)
        return concept

    def propagate(self) -> None:
        """Follow up every new fact, until there is none."""
        holders, derive, complements = self.holders, self.facts.derive, self.concepts.complements
        rules, is_stated, atom = self._rules, self._is_stated, Form.ATOM
        for concept, new in self.facts.news():
            for conclusion, premises in tuple(rules[concept].items()):
                if conclusion not in is_stated:
                    self.state(conclusion)
                if new & holders[conclusion] != new:
                    derive(conclusion, new, premises)
            opposite = complements.get(concept)
            if opposite is not None and (clash := new & holders[opposite]):
                derive(BOTTOM, clash, (concept, opposite))
            if watchers := self.watchers.get(concept):
                self.due.update(dict.fromkeys(watchers))
            if concept not in (TOP, THING) and (cases := new & self._masks["cases"]):
                self._note_in_cases(concept, cases)
            for union in self._unions_waiting_on.get(concept, ()):
                if new & holders[union]:
                    self._eliminate(union, new)
            if concept == BOTTOM:
                self._spread_contradiction(new)
            elif self.nodes[concept].form is not atom and concept in is_stated:
                self._combine(concept, new)

    def _note_in_cases(self, concept: Concept, cases: Contexts) -> None:
        """Record that the concept holds in these cases, and follow that up for their unions."""
        for case in each(cases):
            self.facts.append(self._case_facts[case], concept)
            for union, operand in tuple(self._cases[case]):
                self._follow_case(concept, case, union, operand)

    def _spread_contradiction(self, impossible: Contexts) -> None:
        """Rule out whatever demands a value that one of these contexts describes."""
        for context in each(impossible):
            for some in self._predecessors.get(context, ()):
                self.facts.derive(BOTTOM, self.holders[some], (some, (context, BOTTOM)))

    def _combine(self, concept: Concept, new: Contexts) -> None:
        """Combine a restriction or data range with the others that hold in its new contexts."""
        form, parts, role, number, source = self.nodes[concept]
        if form is Form.MIN:
            self._follow_existential(concept, new)
        elif form is Form.ALL:
            self._follow_universal(concept, new)
        elif form is Form.MAX:
            self._wake(~role)
            if number == 1 and parts[0] == TOP:
                demands, holders = self._demands(role), self.holders
                held = {some: shared for some in demands if (shared := new & holders[some])}
                for some, others in overlapping(held).items():
                    self._merge(some, sorted(others), concept, new)
                    self._merge_back(some, concept, held[some])
        elif form is Form.DATA and source is not None:
            self._wake(_DATA_RANGES)
            for other in self.stated[Form.DATA, NO_ROLE]:
                shared, rival = new & self.holders[other], self.nodes[other].source
                if shared and rival is not None and apart(source, rival):
                    self.facts.derive(BOTTOM, shared, (concept, other))

    def _follow_universal(self, only: Concept, new: Contexts) -> None:
        """Apply an `only` to the values that are demanded, and back to whatever demands these."""
        _, (filler,), role, _, _ = self.nodes[only]
        self._wake(~role)
        if self.roles.composite and only not in self._unfolded:
            for steps, why in list(self.chains.below(role)):
                self.add_rule(only, self.only_along(steps, filler), why)
        for lower, why in self.roles.below(role).items():
            for some in tuple(self.stated[Form.MIN, lower]):
                self._narrow(some, filler, new, (only, *why))
            for some in self.stated[Form.MIN, inverse_of(lower)]:
                if successor := self.successors[some] & new:
                    self._conclude(filler, some, ((successor, only), *why))

    def _follow_existential(self, some: Concept, new: Contexts) -> None:
        """Apply to a demand for values each `only` and `max 1` that bears on those values."""
        holders, successor, role = self.holders, self.successors[some], self.nodes[some].role
        if holders[BOTTOM] & successor:
            self.facts.derive(BOTTOM, new, (some, (successor, BOTTOM)))
        for upper, why in self.roles.above(role).items():
            self._wake(~upper)
            for only in self.stated[Form.ALL, upper]:
                self._narrow(some, self.nodes[only].parts[0], new & holders[only], (only, *why))
            for only in self.stated[Form.ALL, inverse_of(upper)]:
                if holders[only] & successor:
                    self._conclude(self.nodes[only].parts[0], some, ((successor, only), *why))
            for most in self.stated[Form.MAX, upper]:
                if self.nodes[most].number == 1 and self.nodes[most].parts[0] == TOP:
                    self._merge(some, self._demands(upper), most, new & holders[most])
                    self._merge_back(some, most, new & holders[most])
            for most in self.stated[Form.MAX, inverse_of(upper)]:
                if holders[most] & successor:
                    for onward in list(self._demands(inverse_of(upper))):
                        self._merge_back(onward, most, successor & holders[onward], [some])

    def _conclude(self, concept: Concept, premise: Concept, grounds: Premises) -> None:
        self.state(concept)
        self.facts.derive(concept, self.holders[premise], (premise, *grounds))

    def _narrow(self, some: Concept, extra: Concept, contexts: Contexts, why: Premises) -> None:
        """Conclude that the values that `some` demands are also in `extra`.

        Only pairs are joined: a restriction that was made here is not narrowed again.
        """
        contexts &= self.holders[some]
        if contexts and self._is_stated[some] and not self.holders[extra] & self.successors[some]:
            _, parts, role, number, _ = self.nodes[some]
            joined = self.concepts.at_least(number, role, self.concepts.both((parts[0], extra)))
            self.state(joined, original=False)
            self.facts.derive(joined, contexts, (some, *why))

    def _demands(self, role: Role) -> Iterator[Concept]:
        """Yield the stated restrictions, except joined ones, that demand a value of the role."""
        for lower in self.roles.below(role):
            yield from filter(self._is_stated.get, tuple(self.stated[Form.MIN, lower]))

    def _merge(
        self, some: Concept, others: Iterable[Concept], most: Concept, contexts: Contexts
    ) -> None:
        """Identify the values that two restrictions demand, where `most` allows only one."""
        contexts &= self.holders[some]
        if not contexts or not self._is_stated[some]:
            return
        below = self.roles.below(self.nodes[most].role)
        _, (filler,), role, _, _ = self.nodes[some]
        for other in others:
            if (shared := contexts & self.holders[other]) and other != some:
                _, (other_filler,), lower, _, _ = self.nodes[other]
                grounds = (most, *below[lower], *below[role])
                self._narrow(some, other_filler, shared, (other, *grounds))
                self._narrow(other, filler, shared, (some, *grounds))

    def _merge_back(
        self, some: Concept, most: Concept, contexts: Contexts, arrivals: Sequence[Concept] = ()
    ) -> None:
        """Identify the one value that `most` allows with whatever demanded these contexts.

        If it has one owner, who must be a person, then whatever owns it is a person. `arrivals` are
        the restrictions that may have led to the contexts: by default, all of them.
        """
        _, (filler,), role, _, _ = self.nodes[some]
        _, limited, limited_role, number, _ = self.nodes[most]
        if not contexts or (number, limited) != (1, (TOP,)):
            return
        below = self.roles.below(limited_role)
        for lower, why in list(below.items()):
            if filler == TOP and lower == role:
                continue
            for arrival in arrivals or tuple(self.stated[Form.MIN, inverse_of(lower)]):
                value = self.successors[arrival] & contexts
                if value and self.nodes[arrival].role == inverse_of(lower):
                    grounds = ((value, some), (value, most), *why, *below[role])
                    self._conclude(filler, arrival, grounds)
                    self._conclude(self.concepts.has(inverse_of(role)), arrival, grounds)

    def _split(self, union: Concept) -> None:
        """Reason by cases: give each operand a context of its own, whose facts are followed."""
        operands = self.nodes[union].parts
        cases = [self._open((_CASE, part), (part,), self.is_data(part)) for part in operands]
        self.facts.put(self._union_cases, union, cases)
        self.facts.append(self._unions_waiting_on[union], union)
        for operand, case in zip(operands, cases, strict=True):
            self.facts.append(self._cases[case], (union, operand))
            self.facts.append(self._unions_waiting_on[self.concepts.negation(operand)], union)
            self.facts.put(self._masks, "cases", self._masks["cases"] | case)
            for concept in self._case_facts[case]:
                self._follow_case(concept, case, union, operand)

    def _follow_case(
        self, concept: Concept, case: Contexts, union: Concept, operand: Concept
    ) -> None:
        """Draw the conclusions from a concept that holds in one case of a union.

        If it holds in every possible case, the union implies it. Its opposite refutes the operand.
        """
        cases, held = self._union_cases[union], self.holders[concept]
        is_news = concept != union and concept not in self._rules[union]
        if is_news and not sum(cases) & ~(held | self.holders[BOTTOM]):
            grounds = tuple((other, concept if other & held else BOTTOM) for other in cases)
            self.add_rule(union, concept, grounds)
        nodes, negation = self.nodes, self.concepts.negation
        if concept != operand and nodes[operand].form in _SIMPLE and nodes[concept].form in _SIMPLE:
            self.add_rule(negation(concept), negation(operand), ((case, concept),))

    def _eliminate(self, union: Concept, contexts: Contexts) -> None:
        """Derive an operand where all the others are ruled out, and BOTTOM where all are."""
        operands = self.nodes[union].parts
        refutations = [self.concepts.negation(operand) for operand in operands]
        # The contexts in which none, or exactly one, of the operands seen so far is possible.
        none_open, one_open = self.holders[union] & contexts, 0
        for refuted in refutations:
            ruled_out = self.holders[refuted]
            one_open = one_open & ruled_out | none_open & ~ruled_out
            none_open &= ruled_out
            if not none_open | one_open:
                return
        self.facts.derive(BOTTOM, none_open, (union, *refutations))
        for operand, refuted in zip(operands, refutations, strict=True):
            others = (other for other in refutations if other != refuted)
            if remaining := one_open & ~self.holders[refuted] & ~self.holders[operand]:
                self.facts.derive(operand, remaining, (union, *others))

    def is_data(self, concept: Concept) -> bool:
        """Tell whether the concept is a data range."""
        form, parts, *_ = self.nodes[concept]
        if form in (Form.AND, Form.OR, Form.NOT):
            return any(map(self.is_data, parts))
        return form is Form.DATA

    def _triggers(self, concept: Concept) -> list[int]:
        """Return what the concept depends on: concepts, and `~role` for restrictions on a role."""
        form, parts, role, _, _ = self.nodes[concept]
        triggers = [concept] if role == NO_ROLE else [concept, ~role]
        if form is Form.DATA:
            triggers.append(_DATA_RANGES)
        for part in parts:
            if part != TOP:
                triggers += self._triggers(part)
        return triggers

    def _wake(self, trigger: int) -> None:
        """Mark as due the watched concepts that depend on the trigger."""
        if watchers := self.watchers.get(trigger):
            self.due.update(dict.fromkeys(watchers))
