"""What some claims together say of one property on one class: how many values, and of what kind.

The title of a row and the lines of the schema are both rendered from a `PropertySummary`.
"""

from collections.abc import Hashable, Sequence
from typing import Generic, NamedTuple, TypeVar

from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.claims import Claim, upper_bound
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term

Source = TypeVar("Source")


class ValueKind(NamedTuple):
    """What values are: a class, a datatype, a list of terms or a kind of node."""

    identity: Hashable
    named_class: Term = ""
    is_datatype: bool = False
    is_node_kind: bool = False


class Demand(NamedTuple):
    """What one claim asks of a property's values."""

    least: int = 0
    most: int | None = None
    kind: ValueKind | None = None
    of_all: bool = False  # every value is of the kind; otherwise only those of it are counted


class Bounds(NamedTuple, Generic[Source]):
    """The fewest and the most values, each with the sources that demand just that."""

    least: int
    most: int | None
    of_least: list[Source]
    of_most: list[Source]


def demand_of(claim: Claim) -> Demand | None:
    """Return what the claim asks of the number or kind of its property's values, if anything."""
    match claim.test, claim.constraint:
        case ex.AllValuesFrom(_, filler), _:
            return Demand(kind=_kind_of(filler), of_all=True)
        case ex.SomeValuesFrom(_, filler), _:
            return Demand(least=1, kind=_kind_of(filler))
        case ex.Cardinality(bound, count, _, filler), _:
            least = 0 if bound == ex.Bound.MAX else count
            return Demand(least, upper_bound(claim), _kind_of(filler))
        case ex.HasValue(_, value), _:
            return Demand(least=1, kind=_kind_of(ex.OneOf(frozenset({value}))))
        case _, sh.NodeKind() as node_kind:
            return Demand(kind=ValueKind(node_kind, is_node_kind=True), of_all=True)
    return None


def _kind_of(filler: ex.Expression) -> ValueKind | None:
    if filler in (ex.THING, ex.LITERAL):
        return None
    named_class = filler.iri if isinstance(filler, ex.Class) else ""
    return ValueKind(filler, named_class, isinstance(filler, ex.Datatype))


class PropertySummary(Generic[Source]):
    """Demands on one property, folded together. Of equally narrow kinds, the earliest stands."""

    def __init__(self, demands: Sequence[tuple[Demand, Source]], hierarchy: Hierarchy) -> None:
        self._demands = demands
        self._hierarchy = hierarchy
        kinds = (demand.kind for demand, _ in demands if demand.kind and demand.of_all)
        self.kind = min(kinds, key=self._width, default=None)  # of every value

    def counts_apart(self, demand: Demand) -> bool:
        """Tell whether the demand counts only some of the values, those of a narrower kind."""
        if not demand.kind or demand.of_all:
            return False
        if not self.kind:
            return True
        # OWL's datatypes include each other, so an axiom's may differ from a shape's.
        is_alike = demand.kind.is_datatype and demand.most is None
        wider_classes = self._hierarchy.ancestors(self.kind.named_class)
        is_wider = bool(demand.kind.named_class) and demand.kind.named_class in wider_classes
        return not (is_alike or is_wider or demand.kind == self.kind)

    def bounds(self, kind: ValueKind | None = None) -> Bounds[Source]:
        """Return the bounds on all the values, or on those of a kind that is counted apart."""
        lower: list[tuple[int, Source]] = []
        upper: list[tuple[int, Source]] = []
        for demand, source in self._demands:
            is_of_kind = kind is not None and demand.kind == kind
            if demand.least and (kind is None or is_of_kind):
                lower.append((demand.least, source))
            if demand.most is not None and (is_of_kind or not self.counts_apart(demand)):
                upper.append((demand.most, source))
        least = max((count for count, _ in lower), default=0)
        most = min((count for count, _ in upper), default=None)
        return Bounds(
            least,
            most,
            [source for count, source in lower if count == least],
            [source for count, source in upper if count == most],
        )

    def _width(self, kind: ValueKind) -> int:
        """Return a number that is lowest for the deepest class, and highest for a kind of node."""
        if kind.is_node_kind:
            return 1
        return -len(self._hierarchy.ancestors(kind.named_class)) if kind.named_class else 0
