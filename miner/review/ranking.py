"""How much a recommendation adds, and the order that follows from it."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from math import log2

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Candidate, Review, Statement
from miner.review.confidence import wilson_interval
from miner.review.reasons import Hidden

# What a statement of each kind tells a reader, beside an inclusion between two classes.
_WORTH: dict[object, float] = {
    ex.Class: 1.0,
    ax.EquivalentClasses: 0.9,
    ax.InverseProperties: 1.0,
    ax.Trait.SYMMETRIC: 1.0,
    ax.Trait.TRANSITIVE: 0.8,
    ax.SubPropertyOf: 0.8,
    ax.EquivalentProperties: 0.8,
    ax.PropertyDomain: 0.9,
    ax.PropertyRange: 0.9,
    ax.Trait.FUNCTIONAL: 0.8,
    ax.Trait.INVERSE_FUNCTIONAL: 0.7,
    ax.DisjointClasses: 0.7,
    ax.HasKey: 0.6,
    ex.SomeValuesFrom: 0.85,
    ex.AllValuesFrom: 0.7,
    ex.Cardinality: 0.7,
    ex.HasValue: 0.5,
    sh.MinCount: 0.65,
    sh.MaxCount: 0.6,
    sh.Class: 0.65,
    sh.Datatype: 0.6,
    sh.NodeKind: 0.35,
}
_OTHER_WORTH = 0.5
_OF_A_STATEMENT_WITH_EXCEPTIONS = 0.7
_PER_DOUBLING_OF_THE_IMPLIED = 0.08
_PER_EARLIER_OF_ITS_KIND = 0.06
_PER_EARLIER_ON_ITS_SUBJECT = 0.1


def gains(recommended: Iterable[Candidate], reviews: Mapping[Statement, Review]) -> list[float]:
    """In the order given. Each counts for less the more of its kind and subject rank above it."""
    implied = Counter(
        ground
        for review in reviews.values()
        if review.hidden_as in (Hidden.IMPLIED, Hidden.ENTAILED)
        for ground in review.because
    )
    described = [(one, *_kind_and_subject(one.statement)) for one in recommended]
    alone = [_gain_alone(one, kind, implied[one.statement]) for one, kind, _ in described]
    earlier: Counter[Hashable] = Counter()
    for place in sorted(range(len(alone)), key=alone.__getitem__, reverse=True):
        _, kind, subject = described[place]
        sameness = earlier[kind] * _PER_EARLIER_OF_ITS_KIND
        sameness += earlier[subject] * _PER_EARLIER_ON_ITS_SUBJECT
        alone[place] = round(alone[place] / (1 + log2(1 + sameness)), 4)
        earlier[kind] += 1
        earlier[subject] += 1
    return alone


def _gain_alone(candidate: Candidate, kind: object, implied: int) -> float:
    counts = candidate.counts
    trials = counts.confirmations if counts.smaller_side is None else counts.smaller_side
    certainty = wilson_interval(counts)[0] ** 4
    if candidate.contradicted:
        certainty *= _OF_A_STATEMENT_WITH_EXCEPTIONS
    reach = log2(1 + trials) * (1 + _PER_DOUBLING_OF_THE_IMPLIED * log2(1 + implied))
    return _WORTH.get(kind, _OTHER_WORTH) * certainty * reach


def _kind_and_subject(statement: Statement) -> tuple[Hashable, Hashable]:
    match statement:
        case sh.Shape(constraints):
            if len(constraints) == 1:
                (constraint,) = constraints
                if isinstance(constraint, sh.Property) and isinstance(constraint.shape, sh.Shape):
                    kinds = {type(one) for one in constraint.shape.constraints}
                    return kinds.pop() if len(kinds) == 1 else sh.Shape, constraint.shape.path
            return sh.Shape, statement.targets
        case ax.SubClassOf(sub, sup):
            return type(sup), sup.property.iri if isinstance(sup, ex.Restriction) else sub
        case ax.Characteristic(trait, property):
            return trait, property.iri
        case ax.PropertyDomain(property) | ax.PropertyRange(property) | ax.SubPropertyOf(property):
            return type(statement), property.iri
    return type(statement), statement
