"""Scoring phenotypes in batches, and no statement twice."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from miner.errors import InputError
from miner.evidence.dataset import Dataset
from miner.evidence.local import LocalDataset
from miner.evidence.scoring import judge
from miner.jobs import Job
from miner.model.candidates import Basis, Candidate, Counts, Statement, Tolerance, Worth
from miner.model.hierarchy import Hierarchy, Typing
from miner.model.shapes import Shape
from miner.search.evolution.grammars.language import Phenotype
from miner.search.evolution.grammars.templates import describe_fault
from miner.search.evolution.population import Score
from miner.search.evolution.search_space import SearchSpace
from miner.search.evolution.spelling_out import spelled_out
from miner.search.evolution.tautologies import Tautologies

Critic: TypeAlias = Callable[[Candidate], Worth]

_MOST_REPORTED = 5
_BATCH, _SCREENED_BATCH = 5_000, 40  # stopping loses the counts of one batch


def _at_best(statement: Statement, counts: Counts) -> Counts:
    """Return an axiom's counts without their exceptions, which a sample may overstate.

    A type can seem to exclude a class there only because their overlap was not drawn.
    """
    if isinstance(statement, Shape) or counts.smaller_side is not None:
        return counts
    return replace(counts, exceptions=0)


class Evaluation:
    """Scores the phenotypes of one run, and keeps the candidates that are worth listing."""

    def __init__(
        self,
        space: SearchSpace,
        data: Dataset,
        local: LocalDataset,
        tolerance: Tolerance,
        critic: Critic,
    ) -> None:
        """Take `local` as the index that is searched: `data` itself, or a sample of it."""
        self._space = space
        self._data = data
        self._local = local
        self._screen = None if local.whole else LocalDataset(local.typed)  # the fetched triples
        self.batch_size = _SCREENED_BATCH if self._screen else _BATCH
        self._tolerance = tolerance
        self._critic = critic
        hierarchy = Hierarchy() if data.typing.asserted_only else data.hierarchy
        self._tautologies = Tautologies(data.typing.type_property, hierarchy)
        # Whether plain SHACL finds the instances that we count, so that shapes can stay as written.
        self._validators_agree = (
            local is data
            and data.typing == Typing()
            and data.hierarchy.edges == local.typed.data_hierarchy.edges
        )
        self._by_statement: dict[Statement, Score] = {}
        self._faulty_forms: set[object] = set()
        self.scores: dict[Phenotype, Score] = {}
        self.kept: list[Candidate] = []  # the accepted, and those that lead to a recommendation
        self.accepted = 0
        self.recommended = 0
        self.faulty = 0
        self.unfinished = 0

    def evaluate(
        self,
        phenotypes: Sequence[Phenotype],
        job: Job,
        known: Mapping[Statement, Candidate] | None = None,
    ) -> None:
        """Score phenotypes that were not met before. If cancelled, none of them has been met.

        With `known` nothing is counted: they were met in an earlier run, which kept only those.
        """
        scores: dict[Phenotype, Score] = {}
        fresh: dict[Statement, tuple[Phenotype, Score]] = {}
        faults: list[tuple[Phenotype, str]] = []
        for phenotype in phenotypes:
            terms, subspace = phenotype.terms, self._space.of(phenotype.form)
            score = Score(tuple([terms[slot] for slot in subspace.subject.slots]))
            try:
                if statement := self._meaning(phenotype):
                    if earlier := self._by_statement.get(statement):
                        score = earlier
                    else:
                        _, score = fresh.setdefault(statement, (phenotype, score))
            except InputError as error:
                faults.append((phenotype, error.reason))
            scores[phenotype] = score
        if known is None:
            candidates = self._candidates(list(fresh), job)
        else:
            candidates = [known.get(new) or Candidate(new, Counts()) for new in fresh]
        for (phenotype, score), candidate in zip(fresh.values(), candidates, strict=True):
            if candidate.counts.basis is Basis.UNSCORABLE:
                faults.append((phenotype, candidate.counts.remark))
            self._record(candidate, score)
        self.scores.update(scores)
        self._report(faults, job)

    def _record(self, candidate: Candidate, score: Score) -> None:
        """Fill in the score of a new candidate, and add it to the run's totals."""
        self._by_statement[candidate.statement] = score
        self.unfinished += candidate.counts.basis is Basis.UNFINISHED
        worth = self._critic(candidate)
        self.accepted += candidate.accepted
        self.recommended += worth.finds
        if candidate.accepted or worth.finds:
            candidate = self.with_shape(candidate)
            self.kept.append(candidate)
        if candidate.accepted or worth.finds or candidate.fitness > 0:
            score.worth = worth.value
            score.candidate, score.fitness = candidate, candidate.fitness

    def with_shape(self, candidate: Candidate) -> Candidate:
        """Give an axiom its shape. That is put off until it is known to be listed."""
        if candidate.shape or isinstance(axiom := candidate.statement, Shape):
            return candidate
        return replace(candidate, shape=self._data.translator.shape_of(axiom))

    def _meaning(self, phenotype: Phenotype) -> Statement | None:
        """Return the statement of a phenotype, or None if no data could contradict it."""
        statement = self._space.templates.statement(phenotype)
        if statement in self._tautologies:
            return None
        if self._validators_agree or not isinstance(statement, Shape):
            return statement
        return spelled_out(statement, self._data.translator)

    def _candidates(self, statements: list[Statement], job: Job) -> list[Candidate]:
        judged = partial(judge, data=None, tolerance=self._tolerance)
        if not self._screen:
            return judged(statements, self._local.count(statements, job))
        # A true count may cost a query, so it is spent only on what the fetched triples favour.
        rough = self._screen.count(statements, job)
        hopes = judged(statements, list(map(_at_best, statements, rough)))
        hopeful = [hope.statement for hope in hopes if hope.accepted]
        counted = iter(judged(hopeful, self._local.count(hopeful, job)))
        return [next(counted) if hope.accepted else replace(hope, fitness=0.0) for hope in hopes]

    def _report(self, faults: list[tuple[Phenotype, str]], job: Job) -> None:
        """Count the faults, and warn of the first of each of a few forms."""
        self.faulty += len(faults)
        reported = self._faulty_forms
        for phenotype, reason in faults:
            if len(reported) < _MOST_REPORTED and phenotype.form not in reported:
                reported.add(phenotype.form)
                job.warn(f"In the grammar, {describe_fault(phenotype, reason)}.")
