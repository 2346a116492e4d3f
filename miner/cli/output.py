"""A run as a run file, or as a table on standard output."""

from argparse import Namespace
from collections import Counter
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from pathlib import Path

from miner.cli.console import clear_progress, print_table
from miner.model.candidates import Basis, Candidate, Counts, Status
from miner.reports.run_file import Run, write_run
from miner.review.rows.rows import Row, is_question, rows_of
from miner.review.rows.titles import RowTitles
from miner.syntax.display import display_text
from miner.syntax.names import Names
from miner.syntax.quantities import counted
from miner.syntax.statements import id_of
from miner.workflows.running.methods import method_named
from miner.workflows.workspace import Workspace

_HEADINGS = ("Id", "", "Status", "Holds", "Count", "Exceptions", "ARI", "Why not", "Candidate")
_ROW_HEADINGS = ("Id", "", "Holds", "Count", "Forms", "Row")
_RIGHT_ALIGNED = {"Holds", "Count", "Exceptions", "ARI"}
_FITTEST_SHOWN = 30


class Detail(Enum):
    """How much of a run is printed."""

    ROWS = auto()  # the short list
    FORMS = auto()  # the short list, each row unfolded
    ALL = auto()  # every row, unfolded
    CANDIDATES = auto()  # every candidate in the run's order, without rows


def detail_of(options: Namespace) -> Detail:
    if options.all:
        return Detail.ALL
    return Detail.FORMS if options.forms else Detail.ROWS


def deliver(run: Run, workspace: Workspace, output: Path | None, detail: Detail) -> None:
    """Write the run to `output`, or without one print it as a table with footnotes."""
    clear_progress()
    if output:
        from miner.workflows.schema.schemas import with_schema

        write_run(with_schema(run, workspace), output)
        return
    rows, names = rows_of(run.candidates), workspace.names
    listed = [row for row in rows if row.is_listed]
    shown, titles = run.candidates, RowTitles(names)
    if detail == Detail.CANDIDATES or not listed:
        if detail in (Detail.ROWS, Detail.FORMS):
            shown = sorted(shown, key=lambda candidate: -candidate.fitness)[:_FITTEST_SHOWN]
        print_table(
            _HEADINGS, [_form_line(candidate, names) for candidate in shown], _RIGHT_ALIGNED
        )
    elif detail == Detail.ROWS:
        shown = [form for row in listed for form in row.proposed]
        print_table(_ROW_HEADINGS, [_row_line(row, titles) for row in listed], _RIGHT_ALIGNED)
    else:
        rows = rows if detail == Detail.ALL else listed
        shown = [form for row in rows for form in row.forms]
        lines = [line for row in rows for line in _unfolded(row, titles, names)]
        print_table(_HEADINGS, lines, _RIGHT_ALIGNED)
    print(*_footnotes(run, listed, shown, detail), sep="\n")


def _footnotes(
    run: Run, listed: Sequence[Row], shown: Sequence[Candidate], detail: Detail
) -> Iterator[str]:
    """Yield the lines under the table, on what it leaves out and what its marks mean."""
    candidates = run.candidates
    recommended = sum(candidate.review.recommended for candidate in candidates)
    in_rows = f" in {counted(len(listed), 'row')}" if listed and detail != Detail.CANDIDATES else ""
    yield f"{counted(len(candidates), 'candidate')}, {recommended:,} recommended (*){in_rows}."
    if method_named(run.method).reports_contradicted:
        contradicted = sum(candidate.contradicted for candidate in candidates)
        untested = sum(not candidate.counts.reference for candidate in candidates)
        yield f"The data contradicts {contradicted:,}, and does not test {untested:,}."
    hidden = Counter(
        candidate.review.reason
        for candidate in candidates
        if not candidate.review.recommended and not is_question(candidate)
    )
    if hidden:
        reasons = ", ".join(f"{count:,} {reason}" for reason, count in hidden.most_common())
        yield f"Not recommended: {reasons}."
    if left_out := len(candidates) - len(shown):
        yield f"Not shown: {left_out:,} of those. --all shows them."
    if listed and detail == Detail.ROWS:
        yield "A row has the counts of its weakest axiom or shape. --forms shows them all."
    if any(map(is_question, shown)):
        yield "Rows marked ? are about classes with the same instances: only you can decide them."
    if any(candidate.counts.basis == Basis.SAMPLED for candidate in shown):
        yield "Counts marked ~ are from a sample."


def _row_line(row: Row, titles: RowTitles) -> list[str]:
    kinds = Counter(form.kind for form in row.recommended)
    forms = ", ".join(counted(count, kind) for kind, count in sorted(kinds.items()))
    mark = "?" if row.is_question else "*"
    return [row.id, mark, *_numbers(row.counts), forms, titles.text(row)]


def _unfolded(row: Row, titles: RowTitles, names: Names) -> Iterator[list[str]]:
    """Yield a line for each of the row's forms, under a heading if it has several."""
    indent = ""
    if row.is_listed and len(row.forms) > 1:
        start = [row.id, "", "row"]
        blanks = [""] * (len(_HEADINGS) - len(start) - 1)
        yield [*start, *blanks, titles.text(row)]
        indent = "  "
    for form in row.forms:
        *cells, text = _form_line(form, names)
        yield [*cells, indent + text]


def _form_line(candidate: Candidate, names: Names) -> list[str]:
    counts, review, mark = candidate.counts, candidate.review, _mark(candidate)
    why_not = review.reason if not mark and review.status == Status.NEW else ""
    return [
        id_of(candidate.statement),
        mark,
        review.status if counts.known else counts.basis,
        *_numbers(counts),
        counts.exceptions_text if counts.known else "",
        "" if candidate.ari is None else f"{candidate.ari:.3f}",
        why_not,
        _text(candidate, names),
    ]


def _mark(candidate: Candidate) -> str:
    if candidate.review.recommended:
        return "*"
    return "?" if is_question(candidate) else ""


def _numbers(counts: Counts) -> list[str]:
    """Return the cells under Holds and Count."""
    if not counts.known:
        return ["", ""]
    mark = "~" if counts.basis == Basis.SAMPLED else ""
    return [counts.percentage, f"{mark}{counts.confirmations:,} of {counts.reference:,}"]


def _text(candidate: Candidate, names: Names) -> str:
    remark = " ".join(candidate.notes) if candidate.counts.known else candidate.counts.remark
    text = display_text(candidate.statement, names)
    return f"{text}  ({remark})" if remark else text
