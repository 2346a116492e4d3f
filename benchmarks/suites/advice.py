"""How a survey's advice compares with the schemas that experts wrote for the same data.

Each graph is reviewed by rates that were counted on the other graphs alone.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.experts.judging import Judge, Verdict
from benchmarks.experts.measuring import Tier, measure
from benchmarks.experts.rates import judgements_of
from benchmarks.experts.surveys import WHOLE, expert_folders, survey_of
from benchmarks.harness import Figure
from miner.model.candidates import Candidate
from miner.review.confidence.rates import counted_rates, shipped_rates

# The least precision and recall of each tier.
_TARGETS = {
    Tier.SURE: (0.95, 0.35),
    Tier.AXIOMS_OTHER_THAN_SOME: (0.95, 0.0),
    Tier.RECOMMENDED: (0.82, 0.75),
}
_WIDEST_GAP = 0.1
_MOST_AGAINST_THE_SCHEMA = 52

Judged = tuple[Judge, Sequence[Candidate]]


def run(scratch: Path) -> Iterator[Figure]:
    folders = expert_folders()
    judges = {folder: Judge(folder) for folder in folders}
    surveys = {folder: survey_of(folder) for folder in folders}
    judgements = [
        judgement
        for folder in folders
        for judgement in judgements_of(folder, judges[folder], surveys[folder])
    ]
    is_current = counted_rates(judgements).to_text() == shipped_rates().to_text()
    yield Figure("The shipped table is what the corpus gives", str(is_current), "True", is_current)
    bare: list[Judged] = []
    against_left_out = against_shipped = 0
    for folder in folders:
        rates = counted_rates(other for other in judgements if other.schema != folder.name)
        bare.append((judges[folder], surveys[folder].reviewed(rates)[1]))
        whole = survey_of(folder, WHOLE)
        against_left_out += _contradicted(judges[folder], whole.reviewed(rates)[1])
        against_shipped += _contradicted(judges[folder], whole.reviewed(shipped_rates())[1])
    yield from _tiers(bare)
    work = "Claims against the schema, when it is given whole"
    is_met = against_left_out <= _MOST_AGAINST_THE_SCHEMA
    yield Figure(work, str(against_left_out), str(_MOST_AGAINST_THE_SCHEMA), is_met)
    yield Figure("The same, with the shipped table", str(against_shipped))


def _tiers(runs: Sequence[Judged]) -> Iterator[Figure]:
    figures = measure(runs)
    for tier, score in figures.tiers.items():
        measured = f"{score.precision:.1%} of {score.decided:,}, {score.recall:.1%}"
        work = f"{tier}: precision, recall"
        if tier in _TARGETS:
            precision, recall = _TARGETS[tier]
            target = f"{precision:.0%}, {recall:.0%}" if recall else f"{precision:.0%}"
            met = score.precision >= precision and score.recall >= recall
            yield Figure(work, measured, target, met)
        else:
            yield Figure(work, measured)
    assert figures.confidence_gap is not None
    work = "Gap between confidence and confirmation"
    yield Figure(
        work,
        f"{figures.confidence_gap:.3f}",
        f"under {_WIDEST_GAP}",
        figures.confidence_gap < _WIDEST_GAP,
    )


def _contradicted(judge: Judge, candidates: Sequence[Candidate]) -> int:
    """Count the distinct recommended claims that the schema contradicts."""
    return len(
        {
            claim
            for candidate in candidates
            if candidate.review.recommended
            for claim, verdict in judge.verdicts(candidate.statement).items()
            if verdict == Verdict.CONTRADICTED
        }
    )
