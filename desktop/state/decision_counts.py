"""How much the user has decided."""

from dataclasses import dataclass

from miner.syntax.quantities import counted
from miner.workflows.decisions import Choice, Decisions


@dataclass
class DecisionCounts:
    axioms: int = 0
    shapes: int = 0
    with_shapes: int = 0  # accepted, and with a shape to export
    unsaved_axioms: int = 0
    unsaved_shapes: int = 0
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
                counts.unsaved_axioms += not decision.written
            else:
                counts.shapes += 1
                counts.unsaved_shapes += not decision.written
        return counts

    @property
    def unsaved(self) -> int:
        return self.unsaved_axioms + self.unsaved_shapes

    @property
    def unsaved_text(self) -> str:
        kinds = ((self.unsaved_axioms, "accepted axiom"), (self.unsaved_shapes, "accepted shape"))
        return " and ".join(counted(number, noun) for number, noun in kinds if number)

    def __str__(self) -> str:
        axioms, shapes = counted(self.axioms, "axiom"), counted(self.shapes, "shape")
        if self.unsaved_axioms != self.axioms:
            axioms += f" ({self.axioms - self.unsaved_axioms:,} saved)"
        if self.unsaved_shapes != self.shapes:
            shapes += f" ({self.shapes - self.unsaved_shapes:,} saved)"
        rejected = f"     Rejected: {self.rejected:,}" if self.rejected else ""
        return f"Accepted: {axioms}, {shapes}{rejected}"
