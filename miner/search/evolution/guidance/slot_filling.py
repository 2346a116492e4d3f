"""Filling the slots of a form with terms that hold for a few nodes of the data: its examples."""

from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from itertools import chain
from random import Random
from typing import TypeVar

from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import NodeSet
from miner.model.terms import Term, datatype_of, is_literal
from miner.search.evolution.conditions import Condition, Operator
from miner.search.evolution.grammars.language import Phenotype
from miner.search.evolution.guidance.node_lookup import NodeLookup
from miner.search.evolution.search_space import Subspace

T = TypeVar("T")

OPEN = ""
_MOST_EXAMPLES = 24
_MOST_SIBLINGS = 3


@dataclass(slots=True)
class Draft:
    """A phenotype in the making, with how well its examples agreed on the terms so far."""

    subspace: Subspace
    terms: list[Term]  # one for each slot, or OPEN
    examples: int = 0
    agreement: list[float] = field(default_factory=list)  # of the examples, with each claimed term
    is_mutant: bool = False
    siblings: Sequence["Draft"] = ()  # finished with the next best terms of the same examples

    def phenotype(self) -> Phenotype:
        return Phenotype(self.subspace.form, tuple(self.terms))


class SlotFiller:
    """Completes drafts, so that they give none of the phenotypes that are `taken`."""

    def __init__(self, typed: TypedGraph, taken: Container[object], random: Random) -> None:
        self._lookup = NodeLookup(typed)
        self._taken = taken
        self._random = random.random

    def complete(self, draft: Draft) -> bool:
        """Fill the open slots so that some node confirms the statement. Tell whether it worked."""
        subspace, terms = draft.subspace, draft.terms
        if not self._settle(subspace.subject, draft, subspace.claim):
            return False
        examples = self._draw(self._lookup.fitting(subspace.subject, terms), _MOST_EXAMPLES)
        draft.examples, draft.agreement = len(examples), []
        if not examples or not self._fill(subspace.claim, examples, draft):
            return False
        while OPEN in terms:  # of which the conditions say nothing
            slot = terms.index(OPEN)
            terms[slot] = self._pick(subspace.domains[slot].values)
        return True

    def _settle(self, condition: Condition, draft: Draft, hint: Condition | None = None) -> bool:
        """Fill a condition that has no example yet. Tell whether it worked.

        If all its slots are open, the example is drawn from what is filled of the `hint`.
        """
        terms, domains, source = draft.terms, draft.subspace.domains, condition
        filled = [terms[slot] for slot in condition.slots]
        if all(filled):
            return True
        if not any(filled) and hint and any(terms[slot] for slot in hint.slots):
            source = hint
        elif not any(filled):
            # Drawing a term first, not a node, gives a small class the chances of a large one.
            first = min(condition.slots, key=lambda slot: not domains[slot].is_narrowed)
            terms[first] = self._pick(domains[first].values)
            if len(filled) == 1:
                return True
        example = self._draw(self._lookup.fitting(source, terms), 1)
        return bool(example) and self._fill(condition, example, draft)

    def _fill(self, condition: Condition, nodes: list[int], draft: Draft) -> bool:
        """Fill the open slots, and tell whether the condition then holds for any of the nodes."""
        operator, lookup = condition.operator, self._lookup
        if operator is Operator.TYPE:
            return self._elect(condition, list(map(lookup.types, nodes)), draft)
        if operator is Operator.STEP:
            return self._fill_step(condition, nodes, draft)
        if operator is Operator.ALL:
            return all(self._fill(part, nodes, draft) for part in condition.inner)
        if operator is Operator.EITHER:
            return sum(self._fill(part, nodes, draft) for part in condition.inner) > 0
        if operator is Operator.ELSEWHERE:
            return self._settle(condition.inner[0], draft)
        names = list(map(lookup.term, nodes))
        if operator is Operator.SELF:
            return self._elect(condition, [[name] for name in names], draft)
        datatypes = [[datatype_of(name)] if is_literal(name) else [] for name in names]
        return self._elect(condition, datatypes, draft)

    def _fill_step(self, condition: Condition, nodes: list[int], draft: Draft) -> bool:
        """Choose the step's property, and then fill what is said of its values."""
        lookup, inverse = self._lookup, condition.inverse
        if condition.slot is not None or not condition.inner:
            ballots = [lookup.properties(node, inverse) for node in nodes]
            if not self._elect(condition, ballots, draft):
                return False
            if not condition.inner:
                return True
        inner = condition.inner[0]
        property = condition.term if condition.slot is None else draft.terms[condition.slot]
        if inner.operator is Operator.SELF:  # any of a node's values may be the one
            return self._elect(
                inner, list(map(lookup.value_terms(property, inverse), nodes)), draft
            )
        reached = list(filter(None, map(lookup.values(property, inverse), nodes)))
        if condition.slot is None:
            draft.agreement.append(len(reached) / len(nodes))
        return bool(reached) and self._fill(inner, list(map(self._pick, reached)), draft)

    def _elect(self, condition: Condition, ballots: list[list[Term]], draft: Draft) -> bool:
        """Fill the condition's slot by a vote, and tell whether its term has any votes.

        Each example has a ballot, which lists the terms that would make the condition true of it.
        """
        terms, slot = draft.terms, condition.slot
        if slot is not None and not terms[slot]:
            allowed = draft.subspace.domains[slot].places
            if terms.count(OPEN) == 1:
                self._fill_last(slot, ballots, draft)
            elif options := [option for option in chain(*ballots) if option in allowed]:
                terms[slot] = self._pick(options)
        term = condition.term if slot is None else terms[slot]
        votes = sum([term in ballot for ballot in ballots])
        draft.agreement.append(votes / len(ballots))
        return votes > 0

    def _fill_last(self, slot: int, ballots: list[list[Term]], draft: Draft) -> None:
        """Fill the last slot with the term that most examples share, of those that are new.

        The next best terms give the draft's siblings.
        """
        terms, form, allowed = draft.terms, draft.subspace.form, draft.subspace.domains[slot].places
        votes, elected = Counter(chain(*ballots)), []
        for term in sorted(votes, key=votes.__getitem__, reverse=True):
            terms[slot] = term
            if term in allowed and (form, tuple(terms)) not in self._taken:
                agreement = [*draft.agreement, votes[term] / len(ballots)]
                elected.append(Draft(draft.subspace, terms[:], draft.examples, agreement))
                if len(elected) > _MOST_SIBLINGS:
                    break
        terms[slot] = elected[0].terms[slot] if elected else OPEN
        draft.siblings = elected[1:]

    def _draw(self, pool: NodeSet, count: int) -> list[int]:
        if (size := len(pool)) <= count:
            return pool.tolist()
        return [pool.item(int(self._random() * size)) for _ in range(count)]

    def _pick(self, options: Sequence[T]) -> T:
        return options[int(self._random() * len(options))]
