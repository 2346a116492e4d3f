"""How much the user has decided."""

from collections import Counter
from dataclasses import dataclass
from operator import attrgetter

from miner.model.origins import Origin
from miner.model.shapes import Shape
from miner.syntax.quantities import counted, in_prose
from miner.workflows.projects.decisions import Choice, Decisions

# Gives all that the counts depend on. It makes no Python call for each decision, since they are
# all counted again at each key.
_CATEGORY = attrgetter(
    "choice",
    "written",
    "replaced",
    "is_edit",
    "candidate.statement.__class__",
    "candidate.shape.__class__",
    "candidate.origin.digest",
)


@dataclass
class DecisionCounts:
    """The numbers of accepted, unsaved and rejected statements. Its text is the status line."""

    axioms: int = 0
    shapes: int = 0
    with_shapes: int = 0  # accepted, and with a shape to export
    unsaved_axioms: int = 0
    unsaved_shapes: int = 0
    unsaved_removals: int = 0
    rejected: int = 0
    stale: int = 0

    @classmethod
    def of(cls, decisions: Decisions, present: Origin) -> "DecisionCounts":
        counts = cls()
        categories = Counter(map(_CATEGORY, decisions))
        for (choice, written, replaced, is_edit, kind, shape, digest), number in categories.items():
            counts.stale += number if Origin(digest).is_stale(present) else 0
            if choice == Choice.REJECTED:
                counts.rejected += 0 if replaced or is_edit else number
                counts.unsaved_removals += number if is_edit and not written else 0
                continue
            if shape is Shape:
                counts.with_shapes += number
            unsaved = 0 if written else number
            if choice == Choice.ACCEPTED and kind is not Shape:
                counts.axioms += number
                counts.unsaved_axioms += unsaved
            else:
                counts.shapes += number
                counts.unsaved_shapes += unsaved
        return counts

    @property
    def unsaved(self) -> int:
        return self.unsaved_axioms + self.unsaved_shapes + self.unsaved_removals

    @property
    def unsaved_text(self) -> str:
        kinds = (
            (self.unsaved_axioms, "accepted axiom"),
            (self.unsaved_shapes, "accepted shape"),
            (self.unsaved_removals, "removal"),
        )
        return in_prose([counted(number, noun) for number, noun in kinds if number])

    def __str__(self) -> str:
        axioms, shapes = counted(self.axioms, "axiom"), counted(self.shapes, "shape")
        if self.unsaved_axioms != self.axioms:
            axioms += f" ({self.axioms - self.unsaved_axioms:,} saved)"
        if self.unsaved_shapes != self.shapes:
            shapes += f" ({self.shapes - self.unsaved_shapes:,} saved)"
        removals = f"     To remove: {self.unsaved_removals:,}" if self.unsaved_removals else ""
        rejected = f"     Rejected: {self.rejected:,}" if self.rejected else ""
        stale = f"     Stale counts: {self.stale:,}" if self.stale else ""
        return f"Accepted: {axioms}, {shapes}{removals}{rejected}{stale}"
