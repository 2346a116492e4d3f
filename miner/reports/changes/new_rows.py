"""The rows of a search that are new, changed or gone since an earlier run."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from miner.model.candidates import Basis, Candidate, Statement, Status
from miner.reports.run_file import Run
from miner.review.rows.rows import Row, is_question, rows_of
from miner.syntax.statements import id_of

_TEST = ("error_rate", "alpha")  # among a run's settings


class Novelty(StrEnum):
    """How a row differs from the earlier run."""

    NEW = "new"
    CHANGED = "changed"
    GONE = "gone"


class RowChange(NamedTuple):
    """A row of the short list, with its undecided forms in each of the two runs."""

    novelty: Novelty
    then: Row | None
    now: Row | None

    @property
    def row(self) -> Row:
        latest = self.now or self.then
        assert latest
        return latest


def row_changes(run: Run, earlier: Run, is_decided: Callable[[Statement], bool]) -> list[RowChange]:
    """Return the new rows, then the changed and the gone, without what the user has decided.

    A row has changed if it proposes other forms, or if a form has another number of misses. More
    data that only confirms it is no change. An incomplete run cannot tell that a row is gone.
    """
    now, then = _by_id(run.candidates), _by_id(earlier.candidates)
    is_same_test = all(run.settings.get(name) == earlier.settings.get(name) for name in _TEST)
    if is_same_test and run.origin.is_fresh(earlier.origin):
        # What both runs counted on the same data differs only by her edits to the ontology.
        shared = now.keys() & then.keys()
        now, then = ({key: of[key] for key in of if key not in shared} for of in (now, then))
    rows_now = _open_rows(now.values(), is_decided)

    def is_settled(form: Candidate) -> bool:
        """Tell whether an earlier form has left the list by her decisions, and not by the data."""
        latest = now.get(id_of(form.statement))
        if latest is None or _is_listed(latest):
            return False
        review = latest.review
        is_covered = review.status != Status.NEW or any(map(is_decided, review.because))
        return is_covered or (form.review.row in answered and latest.counts == form.counts)

    answered = {
        form.review.row for form in then.values() if _is_listed(form) and is_decided(form.statement)
    }
    rows_then = _open_rows((form for form in then.values() if not is_settled(form)), is_decided)
    changes = list(_changes(rows_then, rows_now))
    if not run.complete:
        changes = [change for change in changes if change.novelty != Novelty.GONE]
    return sorted(changes, key=lambda change: list(Novelty).index(change.novelty))


def _changes(rows_then: dict[str, Row], rows_now: dict[str, Row]) -> Iterator[RowChange]:
    """Pair the rows by their ids, or else by a form: a new axiom may move it to another row."""
    unpaired = {key: row for key, row in rows_then.items() if key not in rows_now}
    homes = {form: key for key, row in unpaired.items() for form in _by_id(row.forms)}
    for key, row in rows_now.items():
        moved = (
            unpaired.pop(homes[form]) for form in _by_id(row.forms) if homes.get(form) in unpaired
        )
        if (before := rows_then.get(key) or next(moved, None)) is None:
            yield RowChange(Novelty.NEW, None, row)
        elif _has_changed(before, row):
            yield RowChange(Novelty.CHANGED, before, row)
    yield from (RowChange(Novelty.GONE, row, None) for row in unpaired.values())


def changes_summary(changes: Sequence[RowChange]) -> str:
    tally = Counter(change.novelty for change in changes)
    if not tally:
        return "No row is new, changed or gone."
    return f"Rows: {', '.join(f'{tally[novelty]:,} {novelty}' for novelty in Novelty)}."


def _is_listed(form: Candidate) -> bool:
    return form.review.recommended or is_question(form)


def _by_id(candidates: Iterable[Candidate]) -> dict[str, Candidate]:
    return {id_of(candidate.statement): candidate for candidate in candidates}


def _open_rows(
    candidates: Iterable[Candidate], is_decided: Callable[[Statement], bool]
) -> dict[str, Row]:
    """Return the rows of the short list by their ids, each with only its undecided forms."""
    forms = (form for form in candidates if _is_listed(form) and not is_decided(form.statement))
    return {row.id: row for row in rows_of(forms)}


def _has_changed(then: Row, now: Row) -> bool:
    before, after = _by_id(then.forms), _by_id(now.forms)
    if before.keys() != after.keys():
        return True
    pairs = ((before[key].counts, after[key].counts) for key in before)
    return any(
        old.misses != new.misses for old, new in pairs if old.basis == new.basis == Basis.EXACT
    )
