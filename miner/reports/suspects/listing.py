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
    findings: Sequence[Finding]  # ranked
    names: Names
    data_description: str
    graphs: Sequence[Term] = ()  # that the user chose
    blank_names: Mapping[Term, str] = field(default_factory=dict)
    notes: Sequence[str] = ()  # on what was not looked at
    complete: bool = True
    dismissed: Sequence[Finding] = ()

    def without(self, ids: Collection[str]) -> "SuspectList":
        """With just these dismissed. What a node's other findings score is worked out anew."""
        everything = [*self.findings, *self.dismissed]
        gone = ranked(one for one in everything if one.id in ids)
        return replace(self, findings=ranked(everything, ids), dismissed=gone)

    def label(self, term: Term | None) -> str:
        return "" if term is None else self.blank_names.get(term) or shown(term, self.names)

    def cells(self, finding: Finding, case: Case | None = None) -> tuple[str, ...]:
        """Under HEADINGS. Given a case, the line of that one node of a systematic finding."""
        if case:
            return "", self.label(case.node), "", self.label(case.value), ""
        node, value, _ = finding.cases[0]
        who, what = self.label(node), self.label(value)
        if finding.count > 1:
            who = counted(finding.count, "node")
        what += ", …" * any(one.value != value for one in finding.cases)
        return f"{finding.score:.1f}", who, self.label(finding.property), what, finding.reason

    @property
    def summary(self) -> str:
        nodes = {one.cases[0].node for one in self.findings if one.count == 1}
        systematic = sum(one.count > 1 for one in self.findings)
        parts = [counted(len(nodes), "suspect node")] * bool(nodes)
        parts += [counted(systematic, "systematic defect")] * bool(systematic)
        text = " and ".join(parts) or "No suspects"
        return f"{text}; {len(self.dismissed):,} dismissed." if self.dismissed else f"{text}."


def plain_fields(finding: Finding) -> dict[str, Any]:
    """For the table and the API. A systematic finding has its first node as an example."""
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
    return tuple(dict.fromkeys(in_full(one.node) for one in finding.cases))
