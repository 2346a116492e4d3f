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
    """Those that an update can make: it has no way to name a blank node."""
    return [
        repair
        for _, _, repair in finding.cases
        if repair
        and all(can_be_written(term) and not is_blank(term) for term in repair.found + repair.added)
    ]


def repairs_note(found: SuspectList) -> str:
    possible = sum(len(repairs_of(one)) for one in found.findings)
    known = sum(bool(case.repair) for one in found.findings for case in one.cases)
    left = f" Left out, since an update cannot name their nodes: {known - possible:,}."
    return f"{counted(possible, 'certain repair')}." + left * (known > possible)


def sparql_update(found: SuspectList) -> str:
    where = "the chosen named graphs" if found.graphs else "the default graph"
    header = [
        f"Repairs for {found.data_description}. {repairs_note(found)}",
        f"Each applies to {where}, and only while the triple that it rests on is there.",
    ]
    operations = [
        f"{_comment(f'{one.id}: {one.reason}')}\n{operation}"
        for one in found.findings
        for operation in _operations(repairs_of(one), found.graphs)
    ]
    return "\n".join([*map(_comment, header), "", " ;\n\n".join(operations), ""])


def _operations(repairs: Sequence[Repair], graphs: Sequence[Term]) -> Iterator[str]:
    """The repairs of one finding have their properties in common."""
    for start in range(0, len(repairs), _AT_ONCE):
        some = repairs[start : start + _AT_ONCE]
        link, new_link = written(some[0].found[1]), written(some[0].added[1])
        found = f"?node {link} ?value"
        rows: list[tuple[Term, ...]]
        if some[0].replaces:
            change = f"DELETE {{ {found} }}\nINSERT {{ ?node {new_link} ?new }}"
            variables, rows = "?node ?value ?new", [(*one.found[::2], one.added[2]) for one in some]
        else:
            change = f"INSERT {{ ?value {new_link} ?node }}"
            variables, rows = "?node ?value", [one.found[::2] for one in some]
        values = "".join(f"    ({' '.join(map(written, row))})\n" for row in rows)
        text = f"{change}\nWHERE {{\n  VALUES ({variables}) {{\n{values}  }}\n  {found}\n}}"
        yield from [f"WITH {written(graph)}\n{text}" for graph in graphs] or [text]


def _comment(text: str) -> str:
    return f"# {_NOT_IN_COMMENT.sub(' ', text)}"
