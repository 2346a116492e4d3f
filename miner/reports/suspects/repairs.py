"""The certain repairs as SPARQL Update, for the user to read and run."""

import re
from collections.abc import Iterator, Sequence

from miner.model.terms import Term, is_blank
from miner.reports.suspects.listing import SuspectList
from miner.suspects.findings import Finding, Repair
from miner.syntax.quantities import counted
from miner.syntax.sparql.terms import can_be_written, written

_AT_ONCE = 500  # rows of VALUES; servers refuse long lists
# A line break would end a comment, and so would its escape, which is decoded before parsing.
_NOT_IN_COMMENT = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\\]")


def repairs_of(finding: Finding) -> list[Repair]:
    """Return a finding's repairs that an update can make. It has no way to name a blank node."""
    return [
        repair
        for _, _, repair in finding.cases
        if repair
        and all(can_be_written(term) and not is_blank(term) for term in repair.found + repair.added)
    ]


def repairs_note(suspects: SuspectList) -> str:
    """Return a sentence on how many repairs there are, and one on those left out, if any."""
    possible = sum(len(repairs_of(finding)) for finding in suspects.findings)
    known = sum(bool(case.repair) for finding in suspects.findings for case in finding.cases)
    note = f"{counted(possible, 'certain repair')}."
    if known > possible:
        note += f" Left out, since an update cannot name their nodes: {known - possible:,}."
    return note


def sparql_update(suspects: SuspectList) -> str:
    where = "the chosen named graphs" if suspects.graphs else "the default graph"
    header = [
        f"Repairs for {suspects.data_description}. {repairs_note(suspects)}",
        f"Each applies to {where}, and only while the triple that it rests on is there.",
    ]
    operations = [
        f"{_comment(f'{finding.id}: {finding.reason}')}\n{operation}"
        for finding in suspects.findings
        for operation in _operations(repairs_of(finding), suspects.graphs)
    ]
    return "\n".join([*map(_comment, header), "", " ;\n\n".join(operations), ""])


def _operations(repairs: Sequence[Repair], graphs: Sequence[Term]) -> Iterator[str]:
    """Yield the updates for the repairs of one finding, in batches and once for each graph."""
    for start in range(0, len(repairs), _AT_ONCE):
        text = _operation(repairs[start : start + _AT_ONCE])
        yield from [f"WITH {written(graph)}\n{text}" for graph in graphs] or [text]


def _operation(repairs: Sequence[Repair]) -> str:
    """Return one update for repairs that have their properties in common."""
    (_, property, _), (_, new_property, _), replaces = repairs[0]
    pattern = f"?node {written(property)} ?value"
    rows: list[tuple[Term, ...]]
    if replaces:
        change = f"DELETE {{ {pattern} }}\nINSERT {{ ?node {written(new_property)} ?new }}"
        variables = "?node ?value ?new"
        rows = [(node, value, new) for (node, _, value), (_, _, new), _ in repairs]
    else:
        change = f"INSERT {{ ?value {written(new_property)} ?node }}"
        variables = "?node ?value"
        rows = [(node, value) for (node, _, value), _, _ in repairs]
    values = "".join(f"    ({' '.join(map(written, row))})\n" for row in rows)
    return f"{change}\nWHERE {{\n  VALUES ({variables}) {{\n{values}  }}\n  {pattern}\n}}"


def _comment(text: str) -> str:
    return f"# {_NOT_IN_COMMENT.sub(' ', text)}"
