"""Whether a survey's advice is short, says what experts say, and survives a second graph."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from benchmarks.corpus_graphs import GRAPHS, opened, surveyed
from benchmarks.expert_recall import EXPERT_FILES, Recall, expert_recall
from benchmarks.first_rows import ACCEPTABLE, HARMFUL, first_rows, labels_of
from benchmarks.harness import Figure
from benchmarks.other_building import OTHER_BUILDING, survival
from miner.reports.run_file import Run
from miner.review.rows.rows import rows_of

_MOST_ROWS_ON_THE_EXAMPLE = 40
# What the first release recommended, one candidate to a row. The target is a third of it.
_FIRST_RELEASE = {
    "dcat": 94,
    "qudt": 249,
    "soda": 54,
    "rice": 17,
    "crm": 233,
    "Mondial": 303,
    "AIFB": 209,
    "Carcinogenesis": 147,
    "DBpedia77k": 305,
    "DBpedia77k without its ontology": 620,
    "wikidata": 506,
}


def run(scratch: Path) -> Iterator[Figure]:
    together = Recall([], [])
    every_label: Counter[str] = Counter()
    for name in GRAPHS:
        workspace = opened(name)
        found = surveyed(workspace)
        yield rows_listed(name, found)
        labelled = labels_of(first_rows(found))
        every_label += labelled
        yield as_labelled(name, labelled)
        if name in EXPERT_FILES:
            recall = expert_recall(name, workspace, found.candidates)
            together = Recall(together.recalled + recall.recalled, together.missed + recall.missed)
            yield Figure(f"{name}: the experts' supported constraints recalled", str(recall))
        if name in OTHER_BUILDING:
            yield on_the_other_building(name, found)
    yield as_labelled("all graphs", every_label)
    work = "dcat and qudt: the experts' supported constraints recalled"
    yield Figure(work, str(together), "93%", together.share >= 0.93)


def rows_listed(name: str, found: Run) -> Figure:
    rows = [row for row in rows_of(found.candidates) if row.is_listed]
    most = _MOST_ROWS_ON_THE_EXAMPLE if name == "example" else _FIRST_RELEASE[name] // 3
    questions = sum(row.is_question for row in rows)
    measured = f"{len(rows)}, of which {questions} are questions"
    return Figure(f"{name}: rows listed", measured, str(most), len(rows) <= most)


def as_labelled(name: str, labels: Counter[str]) -> Figure:
    """A row that has changed since it was labelled counts as not acceptable."""
    share = labels[ACCEPTABLE] / max(labels.total(), 1)
    counts = ", ".join(f"{count} {label}" for label, count in labels.most_common())
    met = share >= 0.85 and not labels[HARMFUL]
    return Figure(
        f"{name}: first rows, model-labelled", f"{share:.0%}: {counts}", "85%, none harmful", met
    )


def on_the_other_building(name: str, found: Run) -> Figure:
    other = OTHER_BUILDING[name]
    result = survival(found.candidates, opened(other))
    met = len(result.contradicted) <= 0.01 * result.recommended
    return Figure(f"{name}: recommended axioms that {other} contradicts", str(result), "1%", met)
