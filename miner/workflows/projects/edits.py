"""The user's own edits of the ontology, which wait among her decisions until she saves.

An addition is an acceptance and a removal is a rejection, each marked as an edit. So they are
undone, kept and merged as any decision is, and what she removed is not recommended again.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from miner.model import axioms as ax
from miner.model.candidates import Basis, Candidate, Counts, Statement
from miner.model.hierarchy import Hierarchy
from miner.model.shape_parts import parts_of
from miner.model.shapes import Shape
from miner.model.term_axioms import annotation_in, declared_by
from miner.model.terms import Term, Triple
from miner.ontology.held_shapes import written_part
from miner.ontology.ontology import Ontology
from miner.syntax.names import Kind, Names
from miner.workflows.projects.decisions import Changes, Choice, Decision, Decisions

DECLARED_AS = {
    Kind.CLASS: "Class",
    Kind.OBJECT_PROPERTY: "ObjectProperty",
    Kind.DATA_PROPERTY: "DataProperty",
}
_Equivalence = ax.EquivalentClasses | ax.EquivalentProperties
_KINDS = {word: kind for kind, word in DECLARED_AS.items()}


@dataclass(frozen=True)
class PendingEdits:
    """The edits that are not saved yet, and what they do to the terms."""

    added: frozenset[Statement] = frozenset()
    removed: frozenset[Statement] = frozenset()
    declared: Mapping[Term, Kind] = field(default_factory=dict)

    @classmethod
    def among(cls, decisions: Iterable[Decision]) -> "PendingEdits":
        edits = [decision for decision in decisions if decision.is_edit and not decision.written]
        added = frozenset(edit.saved_as for edit in edits if not edit.removes)
        removed = frozenset(edit.saved_as for edit in edits if edit.removes)
        declarations = filter(None, map(declared_by, added))
        declared = {term: _KINDS[word] for word, term in declarations if word in _KINDS}
        return cls(added, removed, declared)

    def teach(self, names: Names) -> None:
        """Make the names know the pending terms and labels, and forget those of earlier edits."""
        names.set_pending(self.declared, _annotations(self.added), _annotations(self.removed))

    def applied_to(self, hierarchy: Hierarchy, kind: Kind) -> Hierarchy:
        """Return a hierarchy of classes or of properties as it will be after saving."""
        added, removed = _edges(self.added, kind), _edges(self.removed, kind)
        return Hierarchy((hierarchy.edges - removed) | added) if added or removed else hierarchy


def uncounted(statement: Statement) -> Candidate:
    """Return the candidate that stands for a statement which was never counted."""
    shape = statement if isinstance(statement, Shape) else None
    return Candidate(statement, Counts(basis=Basis.UNSCORABLE), shape=shape)


def is_stated(statement: Statement, ontology: Ontology) -> bool:
    """Tell whether the files have a logical axiom, or all the constraints of a shape."""
    if isinstance(statement, Shape):
        return statement in ontology.held_shapes
    return statement in ontology.axioms


def as_stated(candidate: Candidate, ontology: Ontology, decisions: Decisions) -> Candidate | None:
    """Return the candidate as the files state it, or None if they do not or it is to be removed.

    An axiom that was saved as a shape is stated as that shape.
    """
    statement, decision = candidate.statement, decisions.about(candidate.statement)
    if decision and decision.removes and not decision.written:
        return None
    if is_stated(statement, ontology):
        return candidate
    if decision and decision.written and not decision.removes:
        return candidate if decision.saved_as == statement else uncounted(decision.saved_as)
    return None


def edit_step(
    added: Sequence[Candidate], removed: Sequence[Candidate], decisions: Decisions
) -> Changes:
    """Return the one undo step that adds some statements and removes others."""
    step: Changes = {}
    for candidate in removed:
        # An acceptance that says it too would put it back with the next save.
        step |= {
            decision.candidate.statement: None
            for decision in decisions
            if decision.choice != Choice.REJECTED
            and _overlap(decision.saved_as, candidate.statement)
        }
        step[candidate.statement] = Decision(
            candidate, Choice.REJECTED, replaced=bool(added), is_edit=True
        )
    for candidate in added:
        step[candidate.statement] = Decision(candidate, Choice.ACCEPTED, is_edit=True)
    return step


def _overlap(accepted: Statement, removed: Statement) -> bool:
    """Tell whether removing one statement takes away a part of the other."""
    if isinstance(accepted, Shape) and isinstance(removed, Shape):
        if accepted.targets.isdisjoint(removed.targets):
            return False
        going = set(map(written_part, parts_of(removed)))
        return not going.isdisjoint(map(written_part, parts_of(accepted)))
    if isinstance(accepted, ax.DisjointClasses) and isinstance(removed, ax.DisjointClasses):
        return accepted.operands <= removed.operands
    # RDF states a longer list of equivalents pair by pair.
    if isinstance(accepted, _Equivalence) and isinstance(removed, _Equivalence):
        return set(ax.arguments(removed)) <= set(ax.arguments(accepted))
    return False


def _annotations(statements: Iterable[Statement]) -> list[Triple]:
    return sorted(filter(None, map(annotation_in, statements)))


def _edges(statements: Iterable[Statement], kind: Kind) -> frozenset[tuple[Term, Term]]:
    """Return each class or property with its parent, as these statements give them."""
    axioms = frozenset(statement for statement in statements if not isinstance(statement, Shape))
    stating = Ontology(axioms=axioms)
    return (stating.hierarchy if kind == Kind.CLASS else stating.property_hierarchy).edges
