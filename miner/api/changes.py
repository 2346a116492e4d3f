"""What has changed since an earlier run, as plain values."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from miner.api.results import Candidate, Run, published
from miner.model.terms import in_full
from miner.reports.changes.comparison import Checked, Comparison
from miner.reports.changes.new_rows import RowChange
from miner.reports.run_file import stray_to_json
from miner.review.rows.titles import RowTitles
from miner.syntax.display import display_text
from miner.syntax.names import Names
from miner.workflows.checking.check import as_baseline


@dataclass(frozen=True, kw_only=True)
class Change:
    """A statement of a check, or a row of a search, then and now."""

    verdict: str
    label: str
    then: tuple[Candidate, ...]  # the statement, or the row's undecided forms; none if it is new
    now: tuple[Candidate, ...]
    nodes: tuple[str, ...] = ()  # those that newly miss if that is known, or else all that miss


class Check(Run):
    """The axioms and shapes of the user's files with their counts, and what needs a look."""

    def __init__(self, comparison: Comparison, names: Names, inputs: Sequence[Path]) -> None:
        run = comparison.run
        super().__init__(as_baseline(run), names, inputs)
        is_whole = run.complete and not (comparison.not_counted or run.ill_formed)
        self.passed = is_whole and not comparison.faults
        self.changes = [_of_statement(checked, names) for checked in comparison.reported]
        self.terms = [stray_to_json(stray) for stray in comparison.terms]


def change_of_row(change: RowChange, names: Names) -> Change:
    then, now = (
        tuple(published(form, names) for form in (row.forms if row else ()))
        for row in (change.then, change.now)
    )
    label = RowTitles(names).text(change.row)
    return Change(verdict=change.novelty.value, label=label, then=then, now=now)


def _of_statement(checked: Checked, names: Names) -> Change:
    return Change(
        verdict=checked.verdict.value,
        label=display_text(checked.candidate.statement, names),
        then=(published(checked.then, names),) if checked.then else (),
        now=(published(checked.now, names),) if checked.now else (),
        nodes=tuple(map(in_full, checked.nodes)),
    )
