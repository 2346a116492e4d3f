"""Drafting conditional axioms: a condition, and a conclusion that is true only where it is met.

Examples cannot show that, since what most of them share is true of their whole class. So all but
the last condition are fixed as a context, and one sparse product over its members tries every last
condition with every conclusion. A rule with an exception, `A SubClassOf B or C`, is drafted alike.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, islice
from random import Random
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from miner.evidence.local import LocalDataset
from miner.evidence.sufficiency import (
    LEAST_CONTRAST,
    LEAST_LOWER_BOUND,
    NEARLY_ALL,
    lower_bound,
    wilson_bounds,
)
from miner.graph.memo import LruCache
from miner.graph.nodesets import NodeSet, intersect
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import Term
from miner.search.evolution.grammars.language import Phenotype
from miner.search.evolution.guidance.slot_filling import Draft
from miner.search.evolution.guidance.tables import Table, Tables, has_a_table, slots_in
from miner.search.evolution.search_space import SearchSpace, Subspace

# The fewest trials on which a flawless statement can be recommended.
_FEWEST_TRIALS = next(n for n in range(1, 999) if lower_bound(n, n) >= LEAST_LOWER_BOUND)
_MOST_CONTEXTS = 50_000  # of one form
_MOST_MEMBERS = 20_000  # of a context that are looked at
_REMEMBERED_BYTES = 96 << 20

Columns = tuple[int, ...]  # a context: one column of each of its tables


class _Plan(NamedTuple):
    """A conditional form, taken apart."""

    parts: list[ex.Expression]  # those of the context, the last condition, and the conclusion
    slots: list[tuple[int, ...]]  # of each
    has_exception: bool  # then the last two parts are alternatives


class _Part(NamedTuple):
    """A table cut down to the members of one context, and to the columns that matter there."""

    columns: NDArray
    sizes: NDArray  # for each, the members that it is true of
    tested: NDArray  # and those that it could be
    holds: Any
    transposed: Any


class Contrasts:
    """Finds the conditions and conclusions that go together, one context at a time."""

    def __init__(
        self,
        space: SearchSpace,
        data: LocalDataset,
        error_rate: float,
        visited: list[Phenotype],
        random: Random,
    ) -> None:
        """Take `visited`, which gains a phenotype of each context. Those in it are not redone."""
        self._visited = visited
        self._earlier = visited[:]
        self._space = space
        self._typed = data.typed
        self._tables = Tables(data, _FEWEST_TRIALS)
        self._error_rate = error_rate
        self._random = random
        self._plan = cache(self._make_plan)
        self._tables_of: dict[Subspace, list[Table]] = {}
        self._unvisited: dict[Subspace, dict[Columns, None]] = {}
        self._overlap = cache(self._find_overlap)
        self._parts = LruCache[_Part](_REMEMBERED_BYTES)
        self._least_classes: dict[int, float] = {}
        self._seen: set[tuple[object, ...]] = set()

    def covers(self, subspace: Subspace) -> bool:
        """Tell whether the form is a rule that can be drafted in this way."""
        return self._plan(subspace) is not None

    def is_spent(self, subspace: Subspace) -> bool:
        """Tell whether every context of the form has been visited."""
        return self._unvisited.get(subspace) == {}

    def drafts(self, wish: Draft, job: Job) -> list[Draft]:
        """Visit one more context, and return its drafts. That of `wish` is taken if it is new."""
        subspace, plan = wish.subspace, self._plan(wish.subspace)
        assert plan
        if self.is_spent(subspace):
            return []
        if subspace not in self._tables_of:
            self._tables_of[subspace] = [
                self._tables.of(part, subspace.domains, job) for part in plan.parts
            ]
        if subspace not in self._unvisited:
            self._unvisited[subspace] = self._shuffled_contexts(subspace, plan, job)
        if not (unvisited := self._unvisited[subspace]):
            return []
        columns = self._context_of(subspace, plan, wish.terms)
        if columns not in unvisited:
            columns = next(reversed(unvisited))
        del unvisited[columns]
        self._visited.append(Phenotype(subspace.form, tuple(self._terms(subspace, plan, columns))))

        *context, conditions, conclusions = self._tables_of[subspace]
        outermost = context[0].members(columns[0])
        members = self._typed.in_scope(outermost)
        for table, column in zip(context[1:], columns[1:], strict=True):
            members = _holding(table, column, members)
        members = members[:: len(members) // _MOST_MEMBERS + 1]
        # A find is left to a smaller class only if the grammar could put that class in the context.
        is_free = not any(domain.is_narrowed for domain in subspace.domains)
        may_move = is_free and isinstance(plan.parts[0], ex.Class) and bool(plan.slots[0])
        class_size = len(outermost) if may_move else 0
        if plan.has_exception:
            pairs = self._alternatives(members, conditions, conclusions)
        else:
            pairs = self._pairs(members, conditions, conclusions, class_size)
        return [
            Draft(subspace, self._terms(subspace, plan, (*columns, *pair)), agreement=[share])
            for pair, share in pairs
        ]

    def _shuffled_contexts(self, subspace: Subspace, plan: _Plan, job: Job) -> dict[Columns, None]:
        """Return a form's contexts as an ordered set, without those of an earlier run."""
        *context, conditions, conclusions = self._tables_of[subspace]
        has_first, has_second = (
            np.diff(table.holds.indptr) > 0 for table in (conditions, conclusions)
        )
        may_confirm = has_first | has_second if plan.has_exception else has_first & has_second
        every = self._contexts(context, self._everyone(), may_confirm, job)
        contexts = list(islice(every, _MOST_CONTEXTS))
        self._random.shuffle(contexts)
        unvisited = dict.fromkeys(contexts)
        for form, terms in self._earlier:
            if form == subspace.form:
                unvisited.pop(self._context_of(subspace, plan, terms), None)
        return unvisited

    def _context_of(self, subspace: Subspace, plan: _Plan, terms: Sequence[Term]) -> Columns:
        """Return the context that the terms of a phenotype name."""
        *context, _, _ = self._tables_of[subspace]
        fillings = (tuple(terms[slot] for slot in slots) for slots in plan.slots)
        return tuple(map(_column, context, fillings))

    def _terms(self, subspace: Subspace, plan: _Plan, columns: Columns) -> list[Term]:
        """Return the terms of the columns. A slot that they leave open gets its first value."""
        terms = [domain.values[0] for domain in subspace.domains]
        tables = self._tables_of[subspace]
        for table, column, slots in zip(tables, columns, plan.slots, strict=False):
            for slot, term in zip(slots, table.fillings[column], strict=True):
                terms[slot] = term
        return terms

    def _make_plan(self, subspace: Subspace) -> _Plan | None:
        """Take apart a rule with a condition or an exception, if each part can have a table."""
        template = self._space.templates.of(subspace.form)
        if not template or not isinstance(axiom := template.statement, ax.SubClassOf):
            return None
        parts = sorted(
            ex.conjuncts(axiom.sub),
            key=lambda part: (not isinstance(part, ex.Class), slots_in(part)),
        )
        if isinstance(axiom.sup, ex.UnionOf):
            options = sorted(axiom.sup.operands, key=slots_in)
            is_a_rule = len(options) == 2 and any(isinstance(o, ex.Restriction) for o in options)
        else:
            options = [axiom.sup]
            is_a_rule = len(parts) > 1 and isinstance(parts[-1], ex.Restriction)
        parts += options
        slots = list(map(slots_in, parts))
        if (
            is_a_rule
            and sorted(chain(*slots)) == list(range(len(subspace.domains)))
            and all(has_a_table(part, subspace.domains) for part in parts)
        ):
            return _Plan(parts, slots, has_exception=len(options) > 1)
        return None

    def _everyone(self) -> NodeSet:
        return self._typed.in_scope(self._typed.individuals)

    def _contexts(
        self, tables: Sequence[Table], members: NodeSet, may_confirm: NDArray, job: Job
    ) -> Iterator[Columns]:
        """Yield the contexts with enough members that could confirm, and that each part narrows."""
        job.check()
        holds = tables[0].holds[members]
        sizes = holds.sum(axis=0)
        is_roomy = may_confirm[members].astype(np.int32) @ holds >= _FEWEST_TRIALS
        if len(members) < len(self._everyone()):
            is_roomy &= sizes < len(members) * NEARLY_ALL
        marks = np.sqrt(members) @ holds  # equal for the columns that have the same members
        columns = list(
            {marks[column]: column for column in np.flatnonzero(is_roomy).tolist()}.values()
        )
        self._random.shuffle(columns)
        for column in columns:
            if len(tables) == 1:
                yield (column,)
            else:
                within = _holding(tables[0], column, members)
                yield from (
                    (column, *rest) for rest in self._contexts(tables[1:], within, may_confirm, job)
                )

    def _pairs(
        self, members: NodeSet, conditions: Table, conclusions: Table, class_size: int
    ) -> Iterator[tuple[Columns, float]]:
        """Yield the columns of a condition and a conclusion, and the share of trials that confirm.

        A condition whose nodes are nearly all in a class smaller than `class_size` is passed over.
        """
        given = self._part(conditions, members)
        if not len(given.columns) or not len((wanted := self._part(conclusions, members)).columns):
            return
        both = (given.transposed @ wanted.holds).tocoo()
        trials, totals, confirmed = given.sizes[both.row], wanted.sizes[both.col], both.data
        others = wanted.tested[both.col] - trials
        hopeful = np.flatnonzero(
            (trials - confirmed <= trials * self._error_rate + 1e-9)
            & (totals - confirmed < others * (1 - LEAST_CONTRAST))
        )
        is_proven = wilson_bounds(confirmed[hopeful], trials[hopeful])[0] >= LEAST_LOWER_BOUND
        rows, columns = given.columns[both.row], wanted.columns[both.col]

        @cache  # a condition may come with thousands of conclusions
        def mark_of(condition: int) -> int | None:
            subject = _holding(conditions, condition, members)
            return None if self._least_class_around(subject) < class_size else _mark(subject)

        for at in hopeful[is_proven].tolist():
            first, second = rows.item(at), columns.item(at)
            fillings = conditions.fillings[first], conclusions.fillings[second]
            if self._may_be_of_one_value(*fillings):
                continue
            if (mark := mark_of(first)) is None:
                continue
            # Other names for the same nodes: review will pick the best of them by itself.
            key = (fillings[0][:1], fillings[1][:1], id(conclusions), mark, totals[at])
            if key not in self._seen:
                self._seen.add(key)
                yield (first, second), confirmed[at] / trials[at]

    def _alternatives(
        self, members: NodeSet, firsts: Table, seconds: Table
    ) -> Iterator[tuple[Columns, float]]:
        """Yield the columns of two things of which nearly every member has one, and that share.

        Each must be needed: without it, the other would miss too many.
        """
        first, second = self._part(firsts, members), self._part(seconds, members)
        both = (first.transposed @ second.holds).toarray()
        either = first.sizes[:, None] + second.sizes - both
        is_needed = either - np.maximum(first.sizes[:, None], second.sizes) >= _FEWEST_TRIALS
        is_covering = len(members) - either <= len(members) * self._error_rate + 1e-9
        for row, column in np.argwhere(is_needed & is_covering).tolist():
            columns = first.columns.item(row), second.columns.item(column)
            yield columns, either[row, column] / len(members)

    def _part(self, table: Table, members: NodeSet) -> _Part:
        """Keep the members' rows, and the columns that are true of enough but not nearly all."""
        if (part := self._parts.find(key := (id(table), _mark(members)))) is None:
            holds = table.holds[members]
            sizes = np.bincount(holds.indices, minlength=len(table.fillings))
            tested = np.full(len(sizes), len(members))
            if table.tried is not None:
                tested = table.tried[members].sum(axis=0)[table.groups]
            columns = np.flatnonzero(
                (sizes >= _FEWEST_TRIALS) & (sizes < tested * (1 - self._error_rate))
            )
            holds = holds[:, columns]
            part = _Part(columns, sizes[columns], tested[columns], holds, holds.T.tocsr())
            self._parts.keep(key, part, 16 * (holds.nnz + len(members)))
        return part

    def _may_be_of_one_value(self, first: tuple[Term, ...], second: tuple[Term, ...]) -> bool:
        """Tell whether two fillings have one property, and do not ask for two kinds of value."""
        if not first or first[:1] != second[:1]:
            return False
        both_have_a_filler = len(first) > 1 and len(second) > 1
        return not both_have_a_filler or self._overlap(first[1], second[1])

    def _find_overlap(self, first: Term, second: Term) -> bool:
        return first == second or bool(len(intersect(*map(self._typed.instances, (first, second)))))

    def _least_class_around(self, subject: NodeSet) -> float:
        """Return the size of the smallest class that has nearly all of the nodes."""
        if (mark := _mark(subject)) not in self._least_classes:
            counts = np.bincount(self._typed.types.starting_in(subject).targets)
            least = len(subject) * max(1 - self._error_rate, NEARLY_ALL)
            sizes = self._typed.types.inverse.degrees[np.flatnonzero(counts >= least)]
            self._least_classes[mark] = min(sizes.tolist(), default=np.inf)
        return self._least_classes[mark]


def _mark(nodes: NodeSet) -> int:
    """Return a number that stands for a set of nodes."""
    return hash(nodes.tobytes())


def _holding(table: Table, column: int, nodes: NodeSet) -> NodeSet:
    return intersect(nodes, table.members(column))


def _column(table: Table, filling: tuple[Term, ...]) -> int:
    """Return the column of a filling, or -1 if it has none or is still open."""
    return table.fillings.index(filling) if all(filling) and filling in table.fillings else -1
