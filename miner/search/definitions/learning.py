"""From examples to the expressions that separate them, each counted on all of them."""

import time
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from miner.evidence.local import LocalDataset
from miner.graph.nodesets import EMPTY, NodeSet, intersect, subtract, union
from miner.jobs import Cancelled, Job
from miner.model import expressions as ex
from miner.search.definitions.combining import Combiner, Sides
from miner.search.definitions.describing import Describer
from miner.search.definitions.examples import Labelled, drawn
from miner.search.definitions.formulas import expression_of
from miner.search.definitions.phrasing import holds_for_the_undescribed, length, phrased
from miner.search.definitions.settings import DefinitionSettings
from miner.search.definitions.variety import Definition, outermost_terms, varied
from miner.search.definitions.vocabulary import Vocabulary

MOST_DEFINITIONS = 10
_ROUNDS = 3
_MOST_SURPRISES = 500  # nodes that were not drawn and spoil a definition, for another round


class Learner:
    """Learns definitions on a sample of the examples, and counts them on all."""

    def __init__(
        self,
        data: LocalDataset,
        positives: NodeSet,
        negatives: NodeSet,
        vocabulary: Vocabulary,
        settings: DefinitionSettings,
        job: Job,
    ) -> None:
        self._data, self._vocabulary, self._settings, self._job = data, vocabulary, settings, job
        self._positives, self._negatives = positives, negatives
        self._sides = Sides(len(positives), len(negatives))
        self._started = time.monotonic()

    def definitions(self) -> list[Definition]:
        """Return the definitions, the best first. If the job is stopped, the best so far."""
        best: list[Definition] = []
        kept = EMPTY
        for _ in range(_ROUNDS):
            typed, seed = self._data.typed, self._settings.seed
            examples = drawn(typed, self._positives, self._negatives, kept, seed)
            best = varied([*best, *self._learn(examples)])[:MOST_DEFINITIONS]
            # Where only a few nodes, none of them drawn, spoil the best, an exact one may be near.
            wrong = union([best[0].missed, best[0].intruders]) if best else EMPTY
            was_drawn = len(intersect(wrong, examples.nodes)) > 0
            is_close = 0 < len(wrong) <= _MOST_SURPRISES and not was_drawn
            if not is_close or not self._goes_on("Looking again"):
                break
            kept = union([kept, wrong])
        return best

    def _learn(self, examples: Labelled) -> Iterator[Definition]:
        describer = Describer(
            self._data.typed, self._vocabulary, lambda: self._goes_on("Describing the nodes", 0.5)
        )
        conditions = describer.conditions(examples, self._settings.depth)
        if not conditions.expressions:
            return
        anchors, weights = self._anchors(), examples.weights
        if not anchors:  # then the formula itself must keep out a node of which nothing is known
            blank = list(map(holds_for_the_undescribed, conditions.expressions))
            conditions = conditions._replace(holds=np.column_stack([conditions.holds, blank]))
            weights = np.vstack([weights, [0, len(self._positives)]])
        combiner = Combiner(conditions, weights)
        combiner.search(self._settings.conditions, lambda: self._goes_on("Combining conditions"))
        seen = set()
        for found in combiner.best():
            learnt = expression_of(found.formula, conditions.expressions)
            expression, cost = phrased(learnt, anchors), found.cost
            # A restriction that is added as an anchor may do all the work, so it must be paid for.
            if anchors and holds_for_the_undescribed(learnt):
                cost += 0 if isinstance(anchors[0], ex.Class) else length(anchors[0]) + 1
            kind = outermost_terms(expression), length(expression)
            is_another_name = isinstance(expression, ex.Class) and self._settings.positive is None
            if (
                kind not in seen
                and not is_another_name
                and not holds_for_the_undescribed(expression)
            ):
                seen.add(kind)
                if definition := self._counted(expression, cost):
                    yield definition

    def _counted(self, expression: ex.Expression, cost: float) -> Definition | None:
        """Count an expression on all examples. Return None if it does no better than chance."""
        members = self._data.extensions.of(expression)
        missed, intruders = subtract(self._positives, members), intersect(self._negatives, members)
        hits = len(self._positives) - len(missed)
        if hits * len(self._negatives) <= len(intruders) * len(self._positives):
            return None
        agreement = 1 - self._sides.disagreement(hits, len(intruders))
        loss = float(self._sides.loss(hits, len(intruders), cost))
        return Definition(expression, missed, intruders, agreement, loss)

    def _anchors(self) -> list[ex.Expression]:
        """Return the classes of every positive, narrowest first, or else what every one has."""
        typed, everyone = self._data.typed, len(self._positives)
        sizes = np.bincount(typed.types.starting_in(self._positives).targets)
        shared = {typed.classes[number] for number in np.flatnonzero(sizes == everyone)}
        classes = sorted(
            shared & self._vocabulary.classes, key=lambda term: (len(typed.instances(term)), term)
        )
        return [*map(ex.Class, classes)] or [
            ex.SomeValuesFrom(property, ex.top_for(property))
            for property in self._vocabulary.properties
            if self._data.extensions.relation(property).degrees_of(self._positives).all()
        ]

    def _goes_on(self, doing: str, share_of_time: float = 1) -> bool:
        """Report progress, and tell whether neither Stop nor this share of the time has come."""
        with suppress(Cancelled):
            self._job.progress(doing)
        limit = self._settings.time
        if limit is not None and time.monotonic() - self._started > limit * share_of_time:
            self._job.warn("The time limit cut the search short. There may be better definitions.")
            return False
        return not self._job.cancelled
