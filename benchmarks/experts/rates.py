"""Counts the table of rates from the corpus: `python -m benchmarks.experts.rates` rewrites it.

Each graph is surveyed with its schema's constraints withheld. Every claim that passes the rules
of logic and counts is put to that schema, and counts under its features if the schema confirms or
contradicts it.
"""

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.experts.judging import Judge, Verdict
from benchmarks.experts.surveys import Survey, expert_folders, survey_of
from miner.model.terms import is_iri, namespace_of
from miner.model.vocabulary import RDF
from miner.review.confidence.features import SUBCLASS, WITH_EXCEPTIONS
from miner.review.confidence.rates import SHIPPED_TABLE, Judgement, Rates, counted_rates
from miner.review.reasons import SAFER_AS_A_SHAPE


def judgements_of(folder: Path, judge: Judge, survey: Survey) -> list[Judgement]:
    """Return what the folder's schema makes of the claims of its survey.

    The survey is given the hierarchy, so inclusions are judged in a second one that is not.
    """
    without_hierarchy = _judged(folder, judge, _without_hierarchy(survey))
    inclusions = (judgement for judgement in without_hierarchy if judgement.features == (SUBCLASS,))
    return [*_judged(folder, judge, survey), *inclusions]


def _judged(folder: Path, judge: Judge, survey: Survey) -> Iterator[Judgement]:
    """Yield a judgement for each claim, once however many forms make it."""
    # With no rates at all, nothing is sure and nothing is hidden for its confidence.
    reviewer, candidates = survey.reviewed(Rates())
    seen = set()
    for candidate in candidates:
        if not candidate.review.recommended and candidate.review.rule != SAFER_AS_A_SHAPE:
            continue
        first, *others = reviewer.features(candidate)
        if first[0] == WITH_EXCEPTIONS:
            others.pop(0)
        verdicts = judge.verdicts(candidate.statement)
        if others or len(verdicts) != 1:
            continue  # it says several things, each of which has a shape of its own
        ((claim, verdict),) = verdicts.items()
        if verdict != Verdict.SILENT and claim not in seen:
            seen.add(claim)
            yield Judgement(folder.name, first, verdict == Verdict.CONFIRMED)


def _without_hierarchy(survey: Survey) -> Survey:
    """Survey the graph's types alone, with every superclass stated and no ontology."""
    data = survey.workspace.dataset.whole
    assert data
    classes = list(filter(is_iri, data.typed.classes))
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "types.nt")
        with path.open("w", encoding="utf-8") as file:
            for term in classes:
                nodes = data.graph.terms.decode(data.typed.instances(term))
                file.writelines(f"{node} {RDF.type} {term} .\n" for node in nodes)
        types = Survey.of(None, path)
    own = tuple({namespace_of(term) for term in classes})
    return replace(types, workspace=replace(types.workspace, own=own))


def main() -> None:
    judgements = [
        judgement
        for folder in expert_folders()
        for judgement in judgements_of(folder, Judge(folder), survey_of(folder))
    ]
    SHIPPED_TABLE.write_text(counted_rates(judgements).to_text(), encoding="utf-8", newline="\n")
    print(f"Counted {len(judgements):,} claims into {SHIPPED_TABLE}")


if __name__ == "__main__":
    main()
