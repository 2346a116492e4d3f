"""Whether an axiom names a class of the right breadth, when a wider one would do."""

from miner.evidence.local import LocalDataset
from miner.graph.nodesets import NodeSet, subtract
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Statement
from miner.model.terms import Term
from miner.model.vocabulary import is_reserved
from miner.review.absence import CLEARLY_EXPECTED
from miner.review.populations import Populations
from miner.review.reasons import Hidden, Objection, Wording

_FEWEST_OF_ANOTHER_KIND = 3
_NEARLY_EVERYTHING = 0.9


class Breadth:
    def __init__(self, data: LocalDataset, populations: Populations, wording: Wording) -> None:
        self._extensions = data.extensions
        self._hierarchy = data.hierarchy
        self._populations = populations
        self._wording = wording

    def objection(self, statement: Statement) -> Objection | None:
        relation = self._extensions.relation
        match statement:
            case ax.PropertyDomain(property, ex.Class(term)) if not is_reserved(term):
                return self._too_narrow(relation(property).domain, term, "subjects")
            case ax.PropertyRange(property, ex.Class(term)) if not is_reserved(term):
                return self._too_narrow(relation(property).range, term, "values")
            case ax.SubClassOf(sub, ex.AllValuesFrom(property, ex.Class(term))):
                values = relation(property).starting_in(self._extensions.of(sub)).range
                return None if is_reserved(term) else self._too_narrow(values, term, "values")
        return None

    def _too_narrow(self, nodes: NodeSet, term: Term, what: str) -> Objection | None:
        populations, name = self._populations, self._wording.name
        size, wider = populations.size(term), self._next_wider(term)
        strays = subtract(nodes, populations.typed.instances(term))
        if wider and populations.size(wider) < populations.total * _NEARLY_EVERYTHING:
            fitting = populations.classes_of(strays).get(wider, 0)
            if fitting >= _FEWEST_OF_ANOTHER_KIND and fitting * 2 > len(strays):
                told = f"{fitting:,} of its {what} are not {name(term)} but are {name(wider)}."
                return Objection(Hidden.WEAK, f"It is too narrow: {told}")
        everyone = populations.size(wider) if wider else populations.total
        if len(nodes) * (1 - size / max(everyone, 1)) >= CLEARLY_EXPECTED:
            return None
        kind = f"instances of {name(wider)}" if wider else "typed nodes"
        return Objection(
            Hidden.WEAK,
            f"It may be narrow only because the data is: {size:,} of the {everyone:,} {kind} are "
            f"{name(term)}, so {len(nodes):,} {what} could all be so by chance.",
        )

    def _next_wider(self, term: Term) -> Term | None:
        """The smallest stated superclass, or clearly larger class that includes this one."""
        populations = self._populations
        size = populations.size(term)
        stated = [
            upper
            for upper in self._hierarchy.ancestors(term)
            if self._hierarchy.is_strictly_below(term, upper) and not is_reserved(upper)
        ]
        seen = [
            upper
            for upper in populations.covering(populations.overlaps(term), size)
            if populations.size(upper) > size and not populations.nearly_same(term, upper)
        ]
        wider = [upper for upper in (*stated, *seen) if populations.size(upper) >= size]
        return min(wider, key=lambda upper: (populations.size(upper), upper), default=None)
