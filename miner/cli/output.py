"""A run as a run file, or as a table on standard output."""

import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto

from miner.cli.console import NOT_APPLICABLE, clear_progress, print_table
from miner.cli.empty_lists import why_empty
from miner.model.candidates import SURE, Basis, Candidate, Confidence, Counts, Status
from miner.reports.changes.new_rows import RowChange, changes_summary
from miner.reports.run_file import Run, write_run
from miner.review.reasons import STRICTER
from miner.review.rows.rows import Row, is_question, rows_of
from miner.review.rows.score_lines import ari_text
from miner.review.rows.titles import RowTitles
from miner.syntax.display import display_text
from miner.syntax.names import Names
from miner.syntax.quantities import counted
from miner.syntax.statements import id_of
from miner.workflows.running.methods import method_named
from miner.workflows.workspace import Workspace

SCORE_HEADINGS = ("ARI", "Fitness", "Confidence")
RIGHT_ALIGNED = {"Holds", "Count", "Exceptions", "ARI", "Fitness"}

_HEADINGS = (
    *("Id", "", "Status", "Holds", "Count", "Exceptions"),
    *(*SCORE_HEADINGS, "Why not", "Candidate"),
)
_ROW_HEADINGS = ("Id", "Holds", "Count", *SCORE_HEADINGS, "Forms", "Row")
_BEYOND_SURVEY = "[extra] "
_STRICTER_HEADINGS = ("Id", "Holds", "Count", *SCORE_HEADINGS, "Candidate")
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


def only_sure(run: Run) -> Run:
    """Return the run with none but its sure candidates."""
    return replace(run, candidates=[form for form in run.candidates if form.review.is_sure])


def deliver(run: Run, workspace: Workspace, options: Namespace, detail: Detail) -> None:
    """Write the run to the file that the options name, or else print it as a table."""
    clear_progress()
    if options.output:
        from miner.workflows.schema.schemas import with_schema

        write_run(with_schema(only_sure(run) if options.sure else run, workspace), options.output)
        return
    if options.sure:
        if sure := only_sure(run).candidates:
            _print_forms(sure, workspace.names, detail)
        print(*sure_footnotes(run), sep="\n")
        return
    # The statements that the user gave stay in one table, in their order.
    stricter = [] if detail == Detail.CANDIDATES else list(filter(_is_stricter, run.candidates))
    others = [form for form in run.candidates if not (stricter and _is_stricter(form))]
    shown = _print_forms(others, workspace.names, detail)
    if stricter:
        print(f"Stricter than your schema ({len(stricter):,})")
        lines = [_stricter_line(form, workspace.names) for form in stricter]
        print_table(_STRICTER_HEADINGS, lines, RIGHT_ALIGNED)
    print(*_footnotes(run, [*shown, *stricter], detail), sep="\n")


def print_changes(changes: Sequence[RowChange], names: Names, with_forms: bool) -> None:
    """Print the rows that differ from an earlier run. If none does, standard output stays empty."""
    clear_progress()
    titles, lines = RowTitles(names), []
    for change in changes:
        counts = [_numbers(row.counts)[1] if row else "" for row in (change.then, change.now)]
        lines.append([change.row.id, change.novelty, *counts, titles.text(change.row)])
        if change.then and change.now and (before := titles.text(change.then)) != lines[-1][-1]:
            lines.append(["", "", "", "", f"  Before: {before}"])
        for form in change.row.forms if with_forms else ():
            count, text = _numbers(form.counts)[1], f"  {_text(form, names)}"
            cells = ["", count] if change.now else [count, ""]
            lines.append([id_of(form.statement), "", *cells, text])
    print_table(("Id", "Change", "Then", "Now", "Row"), lines, {"Then", "Now"})
    print(changes_summary(changes), file=sys.stderr)


def sure_footnotes(run: Run) -> Iterator[str]:
    """Yield the lines under a table of only the sure candidates."""
    recommended = [form for form in run.candidates if form.review.recommended]
    sure = only_sure(run).candidates
    yield f"Sure: {len(sure):,} of the {len(recommended):,} recommended."
    if not recommended:
        yield from why_empty(run)
    elif not sure:
        yield f"None has a confidence of {SURE} or more. Leave out --sure to judge the others."
    yield from _sample_footnote(sure)


def score_cells(candidate: Candidate) -> list[str]:
    """Return a candidate's cells under `SCORE_HEADINGS`."""
    fitness = candidate.fitness if candidate.counts.known else None
    return _scores(candidate.ari, fitness, candidate.review.confidence)


def _is_stricter(candidate: Candidate) -> bool:
    return candidate.review.rule == STRICTER


def _print_forms(forms: Sequence[Candidate], names: Names, detail: Detail) -> Sequence[Candidate]:
    """Print a table of the candidates in this much detail, and return those that it shows."""
    rows, titles = rows_of(forms), RowTitles(names)
    listed = [row for row in rows if row.is_listed]
    if detail == Detail.CANDIDATES or not listed:
        if detail in (Detail.ROWS, Detail.FORMS):
            forms = sorted(forms, key=lambda candidate: -candidate.fitness)[:_FITTEST_SHOWN]
        print_table(_HEADINGS, [_form_line(form, names) for form in forms], RIGHT_ALIGNED)
        return forms
    if detail == Detail.ROWS:
        print_table(_ROW_HEADINGS, [_row_line(row, titles) for row in listed], RIGHT_ALIGNED)
        return [form for row in listed for form in row.proposed]
    rows = rows if detail == Detail.ALL else listed
    lines = [line for row in rows for line in _unfolded(row, titles, names)]
    print_table(_HEADINGS, lines, RIGHT_ALIGNED)
    return [form for row in rows for form in row.forms]


def _footnotes(run: Run, shown: Sequence[Candidate], detail: Detail) -> Iterator[str]:
    """Yield the lines under the table, on what it leaves out and what its marks mean."""
    candidates, method = run.candidates, method_named(run.method)
    listed = sum(row.is_listed for row in rows_of(candidates))
    recommended = sum(candidate.review.recommended for candidate in candidates)
    mark = " (*)" if recommended and detail != Detail.ROWS else ""
    in_rows = f" in {counted(listed, 'row')}" if listed and detail != Detail.CANDIDATES else ""
    sure = f", {len(only_sure(run).candidates):,} of them sure" if recommended else ""
    size = counted(len(candidates), "candidate")
    yield f"{size}, {recommended:,} recommended{mark}{in_rows}{sure}."
    if method.reports_contradicted:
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
        yield "A row has the lowest figures of its axioms and shapes. --forms shows them all."
    if any(map(is_question, shown)):
        yield "Those marked ? are questions, which the data cannot settle: only you can."
    if any(candidate.review.beyond_survey for candidate in shown):
        yield f"Those marked {_BEYOND_SURVEY}are of a kind that no survey finds."
    yield from _sample_footnote(shown)
    if not listed and not method.has_given_statements:
        yield from why_empty(run)


def _sample_footnote(shown: Sequence[Candidate]) -> Iterator[str]:
    if any(candidate.counts.basis == Basis.SAMPLED for candidate in shown):
        yield "Counts marked ~ are from a sample."


def _row_line(row: Row, titles: RowTitles) -> list[str]:
    kinds = Counter(form.kind for form in row.recommended)
    forms = ", ".join(counted(count, kind) for kind, count in sorted(kinds.items()))
    mark = "? " if row.is_question else ""
    if row.is_beyond_survey:
        mark += _BEYOND_SURVEY
    return [row.id, *_numbers(row.counts), *_row_scores(row), forms, mark + titles.text(row)]


def _row_scores(row: Row) -> list[str]:
    return _scores(row.ari, row.fitness, row.confidence)


def _scores(ari: float | None, fitness: float | None, confidence: Confidence | None) -> list[str]:
    cells = [
        NOT_APPLICABLE if ari is None else ari_text(ari).replace("−", "-"),
        NOT_APPLICABLE if fitness is None else f"{fitness:,.1f}",
    ]
    if not confidence:
        return [*cells, NOT_APPLICABLE]
    hundredths = int(round(confidence.rate * 100, 6))  # down, so that only the sure read 0.90
    return [*cells, f"{hundredths / 100:.2f} {confidence.word}"]


def _stricter_line(candidate: Candidate, names: Names) -> list[str]:
    figures = [*_numbers(candidate.counts), *score_cells(candidate)]
    return [id_of(candidate.statement), *figures, _text(candidate, names)]


def _unfolded(row: Row, titles: RowTitles, names: Names) -> Iterator[list[str]]:
    """Yield a line for each of the row's forms, under a heading if it has several."""
    indent = ""
    if row.is_listed and len(row.forms) > 1:
        figures = [*_numbers(row.counts), "", *_row_scores(row)]
        yield [row.id, "", "row", *figures, "", titles.text(row)]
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
        *score_cells(candidate),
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
    if candidate.review.beyond_survey:
        text = _BEYOND_SURVEY + text
    return f"{text}  ({remark})" if remark else text
