"""A table of an expression with slots: for each way to fill them, the nodes that it is true of."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from miner.evidence.local import LocalDataset
from miner.graph.nodesets import EMPTY, NodeSet, intersect
from miner.graph.relation import Relation
from miner.jobs import Job
from miner.model import expressions as ex
from miner.model.terms import Term
from miner.search.evolution.grammars.builders import builder_of, slot_of, slot_shown_by
from miner.search.evolution.search_space import Domain

if TYPE_CHECKING:
    from scipy.sparse import csc_array, csr_array

_MOST_FILLINGS = 20_000  # that are evaluated one by one


class Table(NamedTuple):
    """The nodes that an expression is true of, with a column for each way to fill its slots."""

    fillings: list[tuple[Term, ...]]  # for each column, the terms of the expression's slots
    holds: csr_array  # by node and column
    by_column: csc_array  # the same
    groups: NDArray  # for each column, the number of its property
    tried: csr_array | None  # by node and property, if only those with a value are a test of it

    def members(self, column: int) -> NodeSet:
        start, end = self.by_column.indptr[column : column + 2]
        return self.by_column.indices[start:end].astype(np.int32, copy=False)


def slots_in(expression: ex.Expression) -> tuple[int, ...]:
    """Return the slots of an expression, with that of its property first."""
    slots = set(builder_of(expression).slots)
    if isinstance(expression, ex.HasValue):
        of_value = slot_shown_by(expression.value)
        if of_value is not None:
            slots.add(of_value)
    first = slot_of(expression.property.iri) if isinstance(expression, ex.Restriction) else None
    return tuple(sorted(slots, key=lambda slot: (slot != first, slot)))


def has_a_table(expression: ex.Expression, domains: Sequence[Domain]) -> bool:
    """Tell whether it is a class, or a restriction with at most property and one name open."""
    if not isinstance(expression, ex.Restriction):
        return isinstance(expression, ex.Class)
    if _open_filler(expression) is not None:
        return True
    filler = getattr(expression, "filler", ex.THING)
    values = (part.value for part in ex.walk(filler) if isinstance(part, ex.HasValue))
    if builder_of(filler).slots or any(slot_shown_by(value) is not None for value in values):
        return False
    return all(len(domains[slot].values) <= _MOST_FILLINGS for slot in slots_in(expression))


class Tables:
    """Builds and remembers tables, without the columns that are true of under `fewest` nodes."""

    def __init__(self, data: LocalDataset, fewest: int) -> None:
        self._data = data
        self._typed = data.typed
        self._fewest = fewest
        self._distinct_classes = cache(self._find_distinct_classes)
        self._tables: dict[object, Table] = {}

    def of(self, expression: ex.Expression, domains: Sequence[Domain], job: Job) -> Table:
        slots = slots_in(expression)
        # The same restriction stands in many forms, with other numbers for its slots.
        numbered = {slot: f"<{place}>" for place, slot in enumerate(slots)}
        shape = builder_of(_without_value(expression)).build(numbered)  # type: ignore[arg-type]
        if (key := (shape, *[domains[slot] for slot in slots])) not in self._tables:
            self._tables[key] = self._table(expression, domains, job)
        return self._tables[key]

    def _table(self, expression: ex.Expression, domains: Sequence[Domain], job: Job) -> Table:
        from scipy.sparse import csr_array

        fillings: list[tuple[Term, ...]] = []
        nodes, columns, groups, holders = [EMPTY], [EMPTY], list[int](), list[Relation]()
        for group, (filling, filled) in enumerate(_with_each_name(expression, domains)):
            job.check()
            members, numbers, names = self._members(filled, domains)
            is_common = np.bincount(numbers) >= self._fewest
            kept, is_kept = np.flatnonzero(is_common), is_common[numbers]
            nodes.append(members[is_kept])
            columns.append(kept.searchsorted(numbers[is_kept]).astype(np.int32) + len(fillings))
            fillings += [(*filling, names[name]) if names else filling for name in kept.tolist()]
            groups += [group] * len(kept)
            if isinstance(filled, ex.Restriction) and _limits_values(filled):
                having = self._data.extensions.relation(filled.property).domain
                holders.append(Relation(having, np.full(len(having), group, np.int32)))
        rows = len(self._data.graph.terms)
        pairs = np.concatenate(nodes), np.concatenate(columns)
        holds = csr_array((np.ones(len(pairs[0]), np.int32), pairs), (rows, len(fillings)))
        tried = Relation.union(holders).matrix(rows, len(holders)) if holders else None
        return Table(fillings, holds, holds.tocsc(), np.array(groups, int), tried)

    def _find_distinct_classes(self, domain: Domain) -> tuple[list[Term], csr_array]:
        """Return one class for each set of instances, and the matrix of nodes by those.

        One is enough, since review picks the best name by itself.
        """
        typed, allowed = self._typed, domain.places
        names = {typed.instances(term).tobytes(): term for term in typed.classes if term in allowed}
        numbers = [typed.class_numbers[term] for term in names.values()]
        types: csr_array = typed.types.matrix(len(self._data.graph.terms), len(typed.classes))
        return list(names.values()), types[:, numbers]

    def _members(
        self, part: ex.Expression, domains: Sequence[Domain]
    ) -> tuple[NDArray, NDArray, Sequence[Term]]:
        """Return nodes, for each the number of a name that makes the part true, and the names."""
        extensions, terms = self._data.extensions, self._data.graph.terms
        if not isinstance(part, ex.Restriction) or (slot := _open_filler(part)) is None:
            members = extensions.of(part)
            if isinstance(part, ex.Restriction):  # an upper bound is true of all without a value
                members = intersect(members, extensions.relation(part.property).domain)
            return members, np.zeros(len(members), np.int32), ()
        pairs = extensions.relation(part.property)
        if isinstance(part, ex.HasValue):
            values = pairs.range[pairs.inverse.degrees >= self._fewest]
            names = [term for term in terms.decode(values) if term in domains[slot].places]
            pairs = pairs.ending_in(values := terms.nodes(names))
            return pairs.sources, values.searchsorted(pairs.targets), terms.decode(values)
        names, types = self._distinct_classes(domains[slot])
        holders, degrees = pairs.domain, pairs.degrees  # a row for every node would cost far more
        rows = Relation(np.arange(len(holders), dtype=np.int32).repeat(degrees), pairs.targets)
        counts = (rows.matrix(len(holders), len(terms)) @ types).tocoo()
        if isinstance(part, ex.SomeValuesFrom):
            return holders[counts.row], counts.col, names
        fits = counts.data == degrees[counts.row]
        return holders[counts.row[fits]], counts.col[fits], names


def _with_each_name(
    expression: ex.Expression, domains: Sequence[Domain]
) -> Iterator[tuple[tuple[Term, ...], ex.Expression]]:
    """Yield the expression with each possible class or property filled in, after that term."""
    named = expression.property if isinstance(expression, ex.Restriction) else expression
    assert isinstance(named, ex.Class | ex.Property)
    if (slot := slot_of(named.iri)) is None:
        yield (), expression
        return
    for term in domains[slot].values:
        filled = replace(named, iri=term)
        yield (term,), filled if named is expression else replace(expression, property=filled)  # type: ignore[misc,arg-type]


def _open_filler(restriction: ex.Restriction) -> int | None:
    """Return the slot of the restriction's value or filler, if that is one open name."""
    match restriction:
        case ex.HasValue(_, value):
            return slot_shown_by(value)
        case ex.SomeValuesFrom(_, ex.Class(term)) | ex.AllValuesFrom(_, ex.Class(term)):
            return slot_of(term)
    return None


def _without_value(expression: ex.Expression) -> ex.Expression:
    if isinstance(expression, ex.HasValue) and _open_filler(expression) is not None:
        return replace(expression, value="")
    return expression


def _limits_values(restriction: ex.Restriction) -> bool:
    """Tell whether the restriction only limits values, so that a node without any is no test."""
    is_limit = isinstance(restriction, ex.Cardinality) and restriction.bound == ex.Bound.MAX
    return is_limit or isinstance(restriction, ex.AllValuesFrom)
