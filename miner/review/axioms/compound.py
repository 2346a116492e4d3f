"""Axioms about compound classes, which take the reasoner a hundred times longer than others."""

from collections.abc import Callable, Iterable

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.ontology.reasoning.roles import Reasons
from miner.syntax.functional.writer import functional

MOST_EXAMINED = 200
_MOST_CASES = 100


def subjects(statement: object) -> Iterable[ex.Expression]:
    """Return the class expressions whose members the axiom says something about."""
    match statement:
        case ax.SubClassOf(subject) | ax.HasKey(subject):
            return (subject,)
        case ax.EquivalentClasses(operands) | ax.DisjointClasses(operands):
            return operands
    return ()


def is_compound(axiom: ax.Axiom) -> bool:
    """Tell whether the axiom is about the members of anything but a named class."""
    return not all(isinstance(subject, ex.Class) for subject in subjects(axiom))


def is_of_a_long_list(axiom: ax.Axiom) -> bool:
    """Tell whether the axiom is about a list of too many nodes to reason about.

    The reasoner takes each listed node as a case, and thousands would take it minutes.
    """
    lists = (subject for subject in subjects(axiom) if isinstance(subject, ex.OneOf))
    return any(len(listed.members) > _MOST_CASES for listed in lists)


def why_by_one_part(axiom: ax.Axiom, why: Callable[[ax.Axiom], Reasons | None]) -> Reasons | None:
    """Return why the axiom follows from one class or property of its subject alone, if it does."""
    if not isinstance(axiom, ax.SubClassOf):
        return None
    simpler: list[ax.Axiom] = []
    for part in ex.conjuncts(axiom.sub):
        if isinstance(part, ex.Class):
            simpler.append(ax.SubClassOf(part, axiom.sup))
        elif isinstance(part, ex.SomeValuesFrom | ex.HasValue):
            simpler.append(ax.PropertyDomain(part.property, axiom.sup))
    proofs = (because for because in map(why, simpler) if because is not None)
    return min(
        proofs, key=lambda because: (len(because), sorted(map(functional, because))), default=None
    )
