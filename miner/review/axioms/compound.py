"""Axioms about compound classes, which take the reasoner a hundred times longer than others."""

from collections.abc import Callable, Iterable

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.ontology.reasoning.roles import Reasons
from miner.syntax.functional.writer import functional

MOST_EXAMINED = 200
_MOST_CASES = 100


def subjects(statement: object) -> Iterable[ex.Expression]:
    """The class expressions whose members the axiom says something about."""
    match statement:
        case ax.SubClassOf(subject) | ax.HasKey(subject):
            return (subject,)
        case ax.EquivalentClasses(operands) | ax.DisjointClasses(operands):
            return operands
    return ()


def is_compound(axiom: ax.Axiom) -> bool:
    return not all(isinstance(subject, ex.Class) for subject in subjects(axiom))


def is_of_a_long_list(axiom: ax.Axiom) -> bool:
    """The reasoner takes each listed node as a case, and thousands would take it minutes."""
    lists = (one for one in subjects(axiom) if isinstance(one, ex.OneOf))
    return any(len(one.members) > _MOST_CASES for one in lists)


def why_by_one_part(axiom: ax.Axiom, why: Callable[[ax.Axiom], Reasons | None]) -> Reasons | None:
    """The quick way to an entailment: one class or property of the subject is enough."""
    if not isinstance(axiom, ax.SubClassOf):
        return None
    simpler: list[ax.Axiom] = []
    for part in ex.conjuncts(axiom.sub):
        if isinstance(part, ex.Class):
            simpler.append(ax.SubClassOf(part, axiom.sup))
        elif isinstance(part, ex.SomeValuesFrom | ex.HasValue):
            simpler.append(ax.PropertyDomain(part.property, axiom.sup))
    found = (because for one in simpler if (because := why(one)) is not None)
    return min(
        found, key=lambda because: (len(because), sorted(map(functional, because))), default=None
    )
