"""How much a recommendation adds, and the order that follows from it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from math import log2

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Candidate, Review, Statement
from miner.model.vocabulary import is_reserved
from miner.review.confidence import wilson_interval
from miner.review.populations import Populations
from miner.review.reasons import Hidden
from miner.review.shapes.scopes import Scopes
from miner.review.taxonomy import Taxonomy

_ANNOTATION = "a shape on a label or a comment"
# What a statement of each kind tells a reader. The hierarchy matters most.
_WORTH: dict[object, float] = {
    ex.Class: 1.5,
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
    sh.InversePath: 0.4,
    sh.NodeKind: 0.35,
    _ANNOTATION: 0.3,
}
_OTHER_WORTH = 0.5
_OF_A_STATEMENT_WITH_EXCEPTIONS = 0.7
_OF_A_DETAIL = 0.45
_OF_A_REPETITION = 0.1
_PER_DOUBLING_OF_THE_IMPLIED = 0.04
_PER_EARLIER_OF_ITS_KIND = 0.06
_PER_EARLIER_ON_ITS_SUBJECT = 0.1


class Ranking:
    def __init__(self, populations: Populations | None, taxonomy: Taxonomy, scopes: Scopes) -> None:
        self._scopes = scopes
        self._populations = populations
        self._taxonomy = taxonomy

    def gains(self, recommended: Sequence[Candidate], reviews: Iterable[Review]) -> list[float]:
        """In the order given. Each counts less the more of its kind and subject are above it."""
        implied: Counter[Statement] = Counter()
        for review in reviews:
            if review.hidden_as in (Hidden.IMPLIED, Hidden.ENTAILED):
                implied.update(review.because)
        described = [_kind_and_subject(one.statement, self._scopes) for one in recommended]
        gains = [
            _WORTH.get(kind, _OTHER_WORTH)
            * _evidence(one, implied[one.statement])
            * self._novelty(one.statement)
            for one, (kind, _) in zip(recommended, described, strict=True)
        ]
        earlier: Counter[object] = Counter()
        for place in sorted(range(len(gains)), key=gains.__getitem__, reverse=True):
            kind, subject = described[place]
            sameness = earlier[kind] * _PER_EARLIER_OF_ITS_KIND
            sameness += earlier[subject] * _PER_EARLIER_ON_ITS_SUBJECT
            gains[place] = round(gains[place] / (1 + log2(1 + sameness)), 4)
            earlier[kind] += 1
            earlier[subject] += 1
        return gains

    def _novelty(self, statement: Statement) -> float:
        """Less than one for what is right but tells little."""
        if isinstance(statement, sh.Shape) or not (populations := self._populations):
            return 1.0
        names = [one.iri for one in ax.arguments(statement) if isinstance(one, ex.Class)]
        if any(self._taxonomy.has_better_name(name) for name in names):
            return _OF_A_REPETITION
        match statement:
            case ax.SubClassOf(ex.Class(sub), ex.Class(sup)) if populations.nearly_same(sub, sup):
                return _OF_A_DETAIL
            case ax.SubClassOf(
                _, ex.SomeValuesFrom(_, ex.THING | ex.LITERAL) | ex.Cardinality(ex.Bound.MAX)
            ):
                return _OF_A_DETAIL
            case ax.DisjointClasses() if len(names) == 2 and populations.have_a_parent(*names):
                return _OF_A_DETAIL  # data often gives a node only one of its parent's subclasses
        return 1.0


def _evidence(candidate: Candidate, implied: int) -> float:
    counts = candidate.counts
    trials = counts.confirmations if counts.smaller_side is None else counts.smaller_side
    certainty = wilson_interval(counts)[0] ** 4
    if candidate.contradicted:
        certainty *= _OF_A_STATEMENT_WITH_EXCEPTIONS
    return certainty * log2(1 + trials) * (1 + _PER_DOUBLING_OF_THE_IMPLIED * log2(1 + implied))


def _kind_and_subject(statement: Statement, scopes: Scopes) -> tuple[object, object]:
    match statement:
        case sh.Shape():
            scope, constraints = scopes.split(statement)
            if len(constraints) == 1:
                (constraint,) = constraints
                if isinstance(constraint, sh.Property) and isinstance(constraint.shape, sh.Shape):
                    path, kinds = (
                        constraint.shape.path,
                        set(map(type, constraint.shape.constraints)),
                    )
                    if isinstance(path, sh.InversePath):
                        return sh.InversePath, path.path
                    if isinstance(path, str) and is_reserved(path):
                        return _ANNOTATION, path
                    return kinds.pop() if len(kinds) == 1 else sh.Shape, path
            return sh.Shape, scope
        case ax.SubClassOf(sub, sup):
            return type(sup), sup.property.iri if isinstance(sup, ex.Restriction) else sub
        case ax.Characteristic(trait, property):
            return trait, property.iri
        case ax.PropertyDomain(property) | ax.PropertyRange(property) | ax.SubPropertyOf(property):
            return type(statement), property.iri
    return type(statement), statement
