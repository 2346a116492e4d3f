"""The SHACL constraints that a tally shows, each as a shape of its own."""

from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from miner.graph.nodesets import Mask
from miner.model import shapes as sh
from miner.model.candidates import ConstraintCounts, Counts
from miner.search.survey.placement import Findings
from miner.search.survey.proposals import Proposal, class_shape
from miner.search.survey.usage import Usage
from miner.search.survey.value_codes import code_patterns
from miner.search.survey.value_kinds import Category
from miner.search.survey.value_limits import iri_patterns, value_ranges
from miner.search.survey.value_lists import enumerations, language_lists, unique_languages
from miner.syntax.shacl.translation import Translator


class Constraints:
    """Proposes shapes from how the classes use a batch of properties."""

    def __init__(self, usage: Usage, translator: Translator) -> None:
        self._usage = usage
        self._tally = usage.tally
        self._placement = usage.placement
        self._kinds = usage.kinds
        self._translator = translator

    def proposals(self) -> Iterator[Proposal]:
        usage, settings = self._usage, self._tally.census.settings
        yield from self._counted(usage.cardinalities.minimum, sh.MinCount)
        yield from self._counted(usage.cardinalities.maximum, sh.MaxCount)
        yield from self._value_kinds()
        yield from self._required_values()
        yield from self._counted(unique_languages(usage), lambda _: sh.UniqueLang())
        listed = [enumerations(usage), language_lists(usage), code_patterns(usage)]
        if settings.ranges:
            listed.append(value_ranges(usage))
        if settings.patterns:
            listed.append(iri_patterns(usage))
        for cell, constraint, confirmed in chain(*listed):
            yield self._proposal(cell, constraint, confirmed, int(self._tally.value_counts[cell]))

    def _value_kinds(self) -> Iterator[Proposal]:
        """Propose a class or datatype; failing that, one of a few; failing that, a node kind."""
        tally, placement, kinds = self._tally, self._placement, self._kinds
        counts = tally.summed(placement.constrained, kinds.by_group, kinds.of_mixes)
        plausible = placement.respected(counts, tally.value_counts)
        types = kinds.among(Category.CLASS, Category.WRITTEN_DATATYPE)
        typed = plausible.where(types[plausible.features])
        typed = typed.where(~kinds.too_narrow(counts, typed.cells, typed.features))
        yield from self._counted(placement.tightest(typed, kinds.weaker), self._of_kind)

        settled = tally.cutoffs.holds(typed.confirmed, typed.trials) & ~typed.systematic
        left = self._without(placement.constrained, typed.cells[settled])
        mostly_typed = tally.cutoffs.holds(counts @ types.astype(np.int64), tally.value_counts)
        covers = {
            cell: cover
            for cell in np.flatnonzero(left & mostly_typed).tolist()
            if (cover := kinds.cover(counts, cell, int(tally.value_counts[cell]), types))
        }
        repeated = placement.inheriting(placement.marked(list(covers)))
        for cell, (columns, confirmed) in covers.items():
            if not repeated[cell]:
                either = sh.Or(
                    frozenset(sh.node_shape(self._of_kind(column)) for column in columns)
                )
                yield self._proposal(cell, either, confirmed, int(tally.value_counts[cell]))

        # What points at a node is never a literal: that needs no saying.
        untyped = self._without(left, list(covers)) & tally.forward
        plausible = plausible.where(
            untyped[plausible.cells] & kinds.among(Category.NODE_KIND)[plausible.features]
        )
        yield from self._counted(placement.tightest(plausible, kinds.weaker), self._of_kind)

    def _without(self, cells: Mask, settled: np.ndarray | list[int]) -> Mask:
        """Return the cells that are neither settled nor below one that is."""
        marked = self._placement.marked(settled)
        return cells & ~marked & ~self._placement.inheriting(marked)

    def _required_values(self) -> Iterator[Proposal]:
        values, terms = self._tally.values, self._tally.census.graph.terms
        required = self._placement.demanded(self._usage.holders)
        required = self._placement.tightest(
            required.where(~terms.is_blank[values[required.features]])
        )
        return self._counted(required, lambda place: sh.HasValue(terms[values[place]]))

    def _of_kind(self, column: int) -> sh.Constraint:
        term, category = self._kinds.terms[column], self._kinds.categories[column]
        if category == Category.CLASS:
            return self._translator.value_of_class(term)
        return sh.NodeKind(term) if category == Category.NODE_KIND else sh.Datatype(term)

    def _counted(
        self, findings: Findings, constraint_of: Callable[[int], sh.Constraint]
    ) -> Iterator[Proposal]:
        """Propose each finding, with the constraint that its feature stands for."""
        for cell, feature, confirmed, trials in findings.rows():
            yield self._proposal(cell, constraint_of(feature), confirmed, trials)

    def _proposal(
        self, cell: int, constraint: sh.Constraint, held: int | None, trials: int
    ) -> Proposal:
        """Return the shape of one constraint in a cell, with its counts if `held` is known."""
        owner, property = self._tally.subject(cell)
        path = sh.step(property.iri, property.inverse)
        on_path = sh.on_path(path, constraint)
        shape = class_shape(self._translator, owner.iri, on_path)
        # Where the target had to be spelt as a guard, the shape's trials are not the tally's.
        if held is None or on_path not in shape.constraints:
            return Proposal(shape, None)
        detail = ConstraintCounts(path, constraint, trials, trials - held)
        return Proposal(shape, Counts(trials, held, trials - held, constraints=(detail,)))
