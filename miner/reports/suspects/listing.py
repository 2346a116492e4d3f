"""The suspects of one graph, with what is needed to show them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from miner.model.terms import Term, in_full
from miner.suspects.findings import Case, Finding, ranked
from miner.suspects.wording import shown
from miner.syntax.names import Names
from miner.syntax.quantities import counted

HEADINGS = ("Score", "Node", "Property", "Value", "Reason")


@dataclass(frozen=True)
class SuspectList:
    """The ranked findings about one graph, with the dismissed ones set apart."""

    findings: Sequence[Finding]  # ranked
    names: Names
    data_description: str
    graphs: Sequence[Term] = ()  # that the user chose
    blank_names: Mapping[Term, str] = field(default_factory=dict)
    notes: Sequence[str] = ()  # on what was not looked at
    complete: bool = True
    dismissed: Sequence[Finding] = ()

    def without(self, ids: Collection[str]) -> "SuspectList":
        """Return the list with exactly these findings dismissed, and the others scored anew."""
        everything = [*self.findings, *self.dismissed]
        dismissed = ranked(finding for finding in everything if finding.id in ids)
        return replace(self, findings=ranked(everything, ids), dismissed=dismissed)

    def label(self, term: Term | None) -> str:
        return "" if term is None else self.blank_names.get(term) or shown(term, self.names)

    def cells(self, finding: Finding, case: Case | None = None) -> tuple[str, ...]:
        """Return a finding's cells under `HEADINGS`.

        Given a case, they are those of that one node of a systematic finding.
        """
        if case:
            return "", self.label(case.node), "", self.label(case.value), ""
        node, value, _ = finding.cases[0]
        subject = counted(finding.count, "node") if finding.count > 1 else self.label(node)
        values = self.label(value)
        if any(other.value != value for other in finding.cases):
            values += ", …"
        return f"{finding.score:.1f}", subject, self.label(finding.property), values, finding.reason

    @property
    def summary(self) -> str:
        nodes = {finding.cases[0].node for finding in self.findings if finding.count == 1}
        systematic = sum(finding.count > 1 for finding in self.findings)
        parts = []
        if nodes:
            parts.append(counted(len(nodes), "suspect node"))
        if systematic:
            parts.append(counted(systematic, "systematic defect"))
        text = " and ".join(parts) or "No suspects"
        return f"{text}; {len(self.dismissed):,} dismissed." if self.dismissed else f"{text}."


def plain_fields(finding: Finding) -> dict[str, Any]:
    """Return a finding as plain values, for the table and the API.

    A systematic finding has its first node as an example.
    """
    node, value, _ = finding.cases[0]
    return {
        "node": in_full(node),
        "score": finding.score,
        "property": in_full(finding.property),
        "value": in_full(value),
        "reason": finding.reason,
        "kind": finding.fault.value,
        "id": finding.id,
    }


def nodes_of(finding: Finding) -> tuple[str, ...]:
    return tuple(dict.fromkeys(in_full(case.node) for case in finding.cases))
