"""A run as a run file, or as a table on standard output."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from miner.cli.console import clear_progress, printable
from miner.model.candidates import Basis, Candidate
from miner.reports.run_file import Run, write_run
from miner.review.reasons import Hidden
from miner.syntax.display import display_text
from miner.syntax.names import Names
from miner.syntax.statements import id_of

_HEADINGS = ("Id", "", "Status", "Holds", "Count", "Exceptions", "ARI", "Candidate")
_RIGHT_ALIGNED = {"Holds", "Count", "Exceptions", "ARI"}
_FITTEST_SHOWN = 30


def deliver(run: Run, names: Names, output: Path | None, show_all: bool = True) -> None:
    clear_progress()
    if output:
        write_run(run, output)
        return
    shown = run.candidates if show_all else _short_list(run.candidates)
    print_table(_HEADINGS, [_row(candidate, names) for candidate in shown], _RIGHT_ALIGNED)
    print(*_footnotes(run, shown), sep="\n")


def print_table(headings: Sequence[str], rows: Sequence[Sequence[str]], right: set[str]) -> None:
    """The last column is never cut or wrapped, so that it can be searched and copied."""
    if not rows:
        return
    table = [headings, *([printable(cell) for cell in row] for row in rows)]
    widths = [max(len(row[column]) for row in table) for column in range(len(headings) - 1)]
    for row in table:
        cells = [
            cell.rjust(width) if heading in right else cell.ljust(width)
            for cell, width, heading in zip(row, widths, headings, strict=False)
        ]
        print("  ".join([*cells, row[-1]]))
    print()


def _short_list(candidates: Sequence[Candidate]) -> list[Candidate]:
    """The recommended and the questions; failing those, the fittest."""
    listed = [one for one in candidates if _is_short_listed(one)]
    return listed or sorted(candidates, key=lambda one: -one.fitness)[:_FITTEST_SHOWN]


def _is_short_listed(candidate: Candidate) -> bool:
    return candidate.review.recommended or candidate.review.hidden_as == Hidden.QUESTION


def _footnotes(run: Run, shown: Sequence[Candidate]) -> Iterator[str]:
    candidates = run.candidates
    recommended = sum(one.review.recommended for one in candidates)
    noun = "candidate" if len(candidates) == 1 else "candidates"
    yield f"{len(candidates):,} {noun}, {recommended:,} recommended (*)."
    if run.method == "score":
        contradicted = sum(one.contradicted for one in candidates)
        untested = sum(not one.counts.reference for one in candidates)
        yield f"The data contradicts {contradicted:,}, and does not test {untested:,}."
    if hidden := Counter(one.review.hidden_as for one in candidates if not _is_short_listed(one)):
        reasons = ", ".join(f"{count:,} {reason}" for reason, count in hidden.most_common())
        yield f"Not recommended: {reasons}."
    if left_out := len(candidates) - len(shown):
        yield f"Not shown: {left_out:,} of those. --all shows them."
    if any(one.kind == "shape" for one in shown):
        yield "A shape has no ARI: it passes or fails at the error rate."
    if any(one.review.hidden_as == Hidden.QUESTION for one in shown):
        yield "Rows marked ? are about classes with the same instances: only you can decide them."
    if any(one.counts.basis == Basis.SAMPLED for one in shown):
        yield "Counts marked ~ are from a sample."


def _row(candidate: Candidate, names: Names) -> list[str]:
    counts, text = candidate.counts, display_text(candidate.statement, names)
    question = "?" if candidate.review.hidden_as == Hidden.QUESTION else ""
    start = [id_of(candidate.statement), "*" if candidate.review.recommended else question]
    if not counts.known:
        return [*start, counts.basis, "", "", "", "", f"{text}  ({counts.remark})"]
    if candidate.notes:
        text = f"{text}  ({' '.join(candidate.notes)})"
    mark = "~" if counts.basis == Basis.SAMPLED else ""
    verdict = "pass" if candidate.accepted else "fail"
    score = verdict if candidate.ari is None else f"{candidate.ari:.3f}"
    return [
        *start,
        candidate.review.status,
        counts.percentage,
        f"{mark}{counts.confirmations:,} of {counts.reference:,}",
        f"{counts.exceptions:,}",
        score,
        text,
    ]
