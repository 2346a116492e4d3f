"""The SHACL constraints that a tally shows, each as a shape of its own."""

from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from miner.graph.nodesets import Mask
from miner.model import shapes as sh
from miner.model.candidates import ConstraintCounts, Counts
from miner.search.survey.cardinalities import Cardinalities
from miner.search.survey.proposals import Proposal, class_shape
from miner.search.survey.tally import Findings, Tally
from miner.search.survey.value_kinds import Family, ValueKinds
from miner.search.survey.value_limits import iri_patterns, value_ranges
from miner.search.survey.value_lists import enumerations, language_lists, unique_languages
from miner.syntax.translation import Translator


class TallyShapes:
    def __init__(self, tally: Tally, kinds: ValueKinds, translator: Translator) -> None:
        self._tally = tally
        self._kinds = kinds
        self._translator = translator

    def proposals(self, cardinalities: Cardinalities) -> Iterator[Proposal]:
        tally, settings = self._tally, self._tally.census.settings
        yield from self._counted(cardinalities.minimum, sh.MinCount)
        yield from self._counted(cardinalities.maximum, sh.MaxCount)
        yield from self._value_kinds()
        yield from self._required_values()
        single = tally.bar.holds(cardinalities.exactly[:, 1], tally.having)
        yield from self._counted(unique_languages(tally, ~single), lambda _: sh.UniqueLang())
        listed = [enumerations(tally), language_lists(tally)]
        listed += [value_ranges(tally)] if settings.ranges else []
        listed += [iri_patterns(tally)] if settings.patterns else []
        for cell, constraint, confirmed in chain(*listed):
            held = None if confirmed is None else (confirmed, int(tally.value_counts[cell]))
            yield self._proposal(cell, constraint, held)

    def _value_kinds(self) -> Iterator[Proposal]:
        """A class or datatype; failing that, one of a few; failing that, a node kind."""
        tally, kinds = self._tally, self._kinds
        counts = tally.summed(kinds.of_slots, tally.homes)
        found = tally.plausible(counts, tally.value_counts, tally.homes)
        types = kinds.among(Family.CLASS, Family.WRITTEN_DATATYPE)
        typed = found.where(types[found.features])
        typed = typed.where(~kinds.too_narrow(counts, typed.cells, typed.features))
        yield from self._counted(tally.tightest(typed, kinds.weaker), self._of_kind)

        left = self._without(
            tally.homes, typed.cells[tally.bar.holds(typed.confirmed, typed.trials)]
        )
        mostly_typed = tally.bar.holds(counts @ types.astype(np.int64), tally.value_counts)
        covers = {
            cell: cover
            for cell in np.flatnonzero(left & mostly_typed).tolist()
            if (cover := kinds.cover(counts, cell, tally.value_counts[cell], types))
        }
        repeated = tally.inheriting(tally.marked(list(covers)))
        for cell, cover in covers.items():
            if not repeated[cell]:
                options = frozenset(sh.node_shape(self._of_kind(column)) for column in cover)
                yield self._proposal(cell, sh.Or(options))

        # What points at a node is never a literal: that needs no saying.
        untyped = self._without(left, list(covers)) & tally.forward
        found = found.where(untyped[found.cells] & kinds.among(Family.NODE_KIND)[found.features])
        yield from self._counted(tally.tightest(found, kinds.weaker), self._of_kind)

    def _without(self, cells: Mask, settled: np.ndarray | list[int]) -> Mask:
        marked = self._tally.marked(settled)
        return cells & ~marked & ~self._tally.inheriting(marked)

    def _required_values(self) -> Iterator[Proposal]:
        tally, terms = self._tally, self._tally.census.graph.terms
        found = tally.plausible(tally.holders, tally.sizes, tally.usual)
        found = tally.tightest(found.where(~terms.is_blank[tally.values[found.features]]))
        return self._counted(found, lambda place: sh.HasValue(terms[tally.values[place]]))

    def _of_kind(self, column: int) -> sh.Constraint:
        term, family = self._kinds.terms[column], self._kinds.families[column]
        if family == Family.CLASS:
            (membership,) = self._translator.instance_of(term)
            return membership
        return sh.NodeKind(term) if family == Family.NODE_KIND else sh.Datatype(term)

    def _counted(
        self, found: Findings, constraint_of: Callable[[int], sh.Constraint]
    ) -> Iterator[Proposal]:
        for cell, feature, confirmed, trials in found.rows():
            yield self._proposal(cell, constraint_of(feature), (confirmed, trials))

    def _proposal(
        self, cell: int, constraint: sh.Constraint, held: tuple[int, int] | None = None
    ) -> Proposal:
        owner, property = self._tally.subject(cell)
        path = sh.InversePath(property.iri) if property.inverse else property.iri
        on_path = sh.on_path(path, constraint)
        shape = class_shape(self._translator, owner.iri, on_path)
        # Where class membership had to be spelt out, the shape's trials are not the tally's.
        if not held or on_path not in shape.constraints or isinstance(constraint, sh.Property):
            return Proposal(shape)
        confirmed, trials = held
        detail = ConstraintCounts(path, constraint, trials, trials - confirmed)
        return Proposal(shape, Counts(trials, confirmed, trials - confirmed, constraints=(detail,)))
