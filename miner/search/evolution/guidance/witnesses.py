"""Filling the slots of a form with terms that hold for a few nodes of the data: its witnesses."""

from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from itertools import chain
from random import Random
from typing import TypeVar

from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import NodeSet
from miner.model.terms import Term, datatype_of, is_literal
from miner.search.evolution.clues import Clue, Says
from miner.search.evolution.families import Family
from miner.search.evolution.grammars.language import Phenotype
from miner.search.evolution.guidance.neighbourhoods import Neighbourhoods

T = TypeVar("T")

OPEN = ""
_MOST_WITNESSES = 24
_MOST_SIBLINGS = 3


@dataclass(slots=True)
class Draft:
    family: Family
    terms: list[Term]  # one for each slot, or OPEN
    witnesses: int = 0
    agreement: list[float] = field(default_factory=list)  # of the witnesses, with each claimed term
    siblings: Sequence["Draft"] = ()  # finished with the next best terms of the same witnesses

    def phenotype(self) -> Phenotype:
        return Phenotype(self.family.form, tuple(self.terms))


class Witnesses:
    def __init__(self, typed: TypedGraph, taken: Container[object], random: Random) -> None:
        """`taken` holds the phenotypes that are not wanted again."""
        self._around = Neighbourhoods(typed)
        self._taken = taken
        self._random = random.random

    def complete(self, draft: Draft) -> bool:
        """Fills the open slots so that some node confirms the statement, if it finds one."""
        family, terms = draft.family, draft.terms
        if not self._settle(family.subject, draft, family.claim):
            return False
        witnesses = self._draw(self._around.fitting(family.subject, terms), _MOST_WITNESSES)
        draft.witnesses, draft.agreement = len(witnesses), []
        if not witnesses or not self._fill(family.claim, witnesses, draft):
            return False
        while OPEN in terms:  # of which the clues say nothing
            slot = terms.index(OPEN)
            terms[slot] = self._pick(family.domains[slot].values)
        return True

    def _settle(self, clue: Clue, draft: Draft, hint: Clue | None = None) -> bool:
        """Fills a clue that has no witness yet."""
        terms, domains, source = draft.terms, draft.family.domains, clue
        filled = [terms[slot] for slot in clue.slots]
        if all(filled):
            return True
        if not any(filled) and hint and any(terms[slot] for slot in hint.slots):
            source = hint
        elif not any(filled):
            # Drawing a term first, not a node, gives a small class the chances of a large one.
            first = min(clue.slots, key=lambda slot: not domains[slot].is_narrowed)
            terms[first] = self._pick(domains[first].values)
            if len(filled) == 1:
                return True
        witness = self._draw(self._around.fitting(source, terms), 1)
        return bool(witness) and self._fill(clue, witness, draft)

    def _fill(self, clue: Clue, nodes: list[int], draft: Draft) -> bool:
        """Whether the clue, with its open slots filled, holds for any of the nodes."""
        says, around = clue.says, self._around
        if says is Says.TYPE:
            return self._elect(clue, list(map(around.types, nodes)), draft)
        if says is Says.STEP:
            return self._fill_step(clue, nodes, draft)
        if says is Says.ALL:
            return all(self._fill(one, nodes, draft) for one in clue.inner)
        if says is Says.EITHER:
            return sum(self._fill(one, nodes, draft) for one in clue.inner) > 0
        if says is Says.ELSEWHERE:
            return self._settle(clue.inner[0], draft)
        names = list(map(around.term, nodes))
        if says is Says.SELF:
            return self._elect(clue, [[name] for name in names], draft)
        return self._elect(
            clue, [[datatype_of(one)] if is_literal(one) else [] for one in names], draft
        )

    def _fill_step(self, clue: Clue, nodes: list[int], draft: Draft) -> bool:
        around, inverse = self._around, clue.inverse
        if clue.slot is not None or not clue.inner:
            ballots = [around.properties(node, inverse) for node in nodes]
            if not self._elect(clue, ballots, draft):
                return False
            if not clue.inner:
                return True
        inner, property = clue.inner[0], clue.term if clue.slot is None else draft.terms[clue.slot]
        if inner.says is Says.SELF:  # any of a node's values may be the one
            return self._elect(
                inner, list(map(around.value_terms(property, inverse), nodes)), draft
            )
        reached = list(filter(None, map(around.values(property, inverse), nodes)))
        if clue.slot is None:
            draft.agreement.append(len(reached) / len(nodes))
        return bool(reached) and self._fill(inner, list(map(self._pick, reached)), draft)

    def _elect(self, clue: Clue, ballots: list[list[Term]], draft: Draft) -> bool:
        """A witness's ballot lists the terms that would make the clue true of it."""
        terms, slot = draft.terms, clue.slot
        if slot is not None and not terms[slot]:
            allowed = draft.family.domains[slot].places
            if terms.count(OPEN) == 1:
                self._fill_last(slot, ballots, draft)
            elif options := [one for one in chain(*ballots) if one in allowed]:
                terms[slot] = self._pick(options)
        term = clue.term if slot is None else terms[slot]
        votes = sum([term in ballot for ballot in ballots])
        draft.agreement.append(votes / len(ballots))
        return votes > 0

    def _fill_last(self, slot: int, ballots: list[list[Term]], draft: Draft) -> None:
        """With the term that most witnesses share, of those that give a new phenotype."""
        terms, form, allowed = draft.terms, draft.family.form, draft.family.domains[slot].places
        votes, elected = Counter(chain(*ballots)), []
        for term in sorted(votes, key=votes.__getitem__, reverse=True):
            terms[slot] = term
            if term in allowed and (form, tuple(terms)) not in self._taken:
                agreement = [*draft.agreement, votes[term] / len(ballots)]
                elected.append(Draft(draft.family, terms[:], draft.witnesses, agreement))
                if len(elected) > _MOST_SIBLINGS:
                    break
        terms[slot] = elected[0].terms[slot] if elected else OPEN
        draft.siblings = elected[1:]

    def _draw(self, pool: NodeSet, count: int) -> list[int]:
        if (size := len(pool)) <= count:
            everyone: list[int] = pool.tolist()
            return everyone
        return [pool.item(int(self._random() * size)) for _ in range(count)]

    def _pick(self, options: Sequence[T]) -> T:
        return options[int(self._random() * len(options))]
