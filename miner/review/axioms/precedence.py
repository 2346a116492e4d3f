"""Which of two axioms to keep when each implies the other, or they conflict."""

from collections.abc import Callable
from typing import Any

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate
from miner.model.terms import Term
from miner.syntax.functional.writer import functional

# The plainest way to say a thing comes first: symmetric, rather than its own inverse.
_ORDER: list[object] = [
    ex.Class,
    ax.Trait.SYMMETRIC,
    ax.InverseProperties,
    ax.EquivalentProperties,
    ax.SubPropertyOf,
    ax.PropertyRange,
    ax.PropertyDomain,
    ax.Trait.FUNCTIONAL,
    ax.Characteristic,
    ax.DisjointClasses,
    ex.HasValue,
    ex.SomeValuesFrom,
    ex.AllValuesFrom,
    ex.Cardinality,
]
_PLACES = {kind: place for place, kind in enumerate(_ORDER)}


def precedence(candidate: Candidate, standing: Callable[[Term], Any]) -> tuple[Any, ...]:
    """Then the one with more trials, with fewer misses, and with the better known classes."""
    axiom = candidate.statement
    assert isinstance(axiom, ax.Axiom)
    kind: object = type(axiom.sup if isinstance(axiom, ax.SubClassOf) else axiom)
    if isinstance(axiom, ax.Characteristic) and axiom.trait in _PLACES:
        kind = axiom.trait
    parts = list(ax.parts(axiom))
    return (
        _PLACES.get(kind, len(_PLACES)),
        -candidate.counts.reference,
        candidate.counts.misses,
        len(parts),
        sorted([standing(part.iri) for part in parts if isinstance(part, ex.Class)]),
        functional(axiom),
    )
