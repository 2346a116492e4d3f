"""How much the user has decided."""

from dataclasses import dataclass

from miner.syntax.quantities import counted
from miner.workflows.decisions import Choice, Decisions


@dataclass
class DecisionCounts:
    axioms: int = 0
    shapes: int = 0
    with_shapes: int = 0  # accepted, and with a shape to export
    unsaved: int = 0
    unexported: int = 0
    rejected: int = 0

    @classmethod
    def of(cls, decisions: Decisions) -> "DecisionCounts":
        counts = cls()
        for decision in decisions:
            if decision.choice == Choice.REJECTED:
                counts.rejected += 1
                continue
            counts.with_shapes += decision.candidate.shape is not None
            if decision.is_axiom:
                counts.axioms += 1
                counts.unsaved += not decision.written
            else:
                counts.shapes += 1
                counts.unexported += not decision.written
        return counts

    def __str__(self) -> str:
        axioms, shapes = counted(self.axioms, "axiom"), counted(self.shapes, "shape")
        if self.unsaved != self.axioms:
            axioms += f" ({self.axioms - self.unsaved:,} saved)"
        if self.unexported != self.shapes:
            shapes += f" ({self.shapes - self.unexported:,} exported)"
        rejected = f"     Rejected: {self.rejected:,}" if self.rejected else ""
        return f"Accepted: {axioms}, {shapes}{rejected}"
