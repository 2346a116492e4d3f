"""What one reviewer has worked out that another need not work out again."""

from dataclasses import dataclass, field
from operator import is_
from typing import NamedTuple
from weakref import WeakKeyDictionary

from miner.model import axioms as ax
from miner.model.candidates import Candidate, Review, Statement, Tolerance
from miner.ontology.ownership import Ownership
from miner.review.reasons import Hidden, Objection


class Verdict(NamedTuple):
    """What the rules have against a candidate, if anything, before any decision of the user's."""

    candidate: Candidate
    tolerance: Tolerance
    objection: Objection | None

    def holds_for(self, candidate: Candidate, tolerance: Tolerance) -> bool:
        """Tell whether it holds for this very find. An equal shape may have another name."""
        if self.objection and self.objection.hidden_as == Hidden.OUTSIDE_DL:
            return False  # that speaks of the axiom's shape, which a search adds afterwards
        judged = self.candidate
        is_same = judged.statement is candidate.statement and judged.counts == candidate.counts
        return is_same and self.tolerance == tolerance


@dataclass(frozen=True)
class Findings:
    """What the reviewers of one workspace share.

    They may be in different threads, so it holds only finished values that never change. Each
    reviewer keeps its reasoner and its facts to itself.
    """

    grounds: tuple[object, ...] = ()  # all that they depend on, such as the ontology
    statuses: dict[ax.Axiom, Review] = field(default_factory=dict)  # against the ontology alone
    glances: dict[ax.Axiom, Review] = field(default_factory=dict)  # at compound axioms
    verdicts: dict[Statement, Verdict] = field(default_factory=dict)  # of the latest critic


# Each workspace has one ownership, so its findings are dropped when it is.
_SHARED: WeakKeyDictionary[Ownership, Findings] = WeakKeyDictionary()


def shared_findings(ownership: Ownership, *grounds: object) -> Findings:
    """Return the findings of the reviewers that have this very ownership and these grounds."""
    findings = _SHARED.setdefault(ownership, Findings(grounds))
    return findings if all(map(is_, findings.grounds, grounds)) else Findings(grounds)
