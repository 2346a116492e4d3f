"""Whether an axiom names classes of the right breadth."""

from itertools import permutations

from miner.evidence.local import LocalDataset
from miner.graph.nodesets import NodeSet, subtract
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate
from miner.model.terms import Term
from miner.model.vocabulary import is_reserved
from miner.review.populations import Populations
from miner.review.reasons import Hidden, Objection, Wording, weak
from miner.review.weakness.absence import CLEARLY_EXPECTED

FEWEST_OF_A_WIDER_CLASS = 3
_FEWEST_OF_A_WHOLE_KIND = 10
_SHARE_OF_A_KIND_THAT_USES = 0.25  # errors are spread thinly over the other classes
_SHARE_OF_A_KIND_THAT_LACKS = 0.9
NEARLY_EVERYTHING = 0.9


class Breadth:
    def __init__(self, data: LocalDataset, populations: Populations, wording: Wording) -> None:
        self._extensions = data.extensions
        self._hierarchy = data.hierarchy
        self._populations = populations
        self._name = wording.name
        self._wider: dict[Term, list[Term]] = {}

    def objection(self, candidate: Candidate) -> Objection | None:
        relation, members = self._extensions.relation, self._extensions.of
        match candidate.statement:
            case ax.PropertyDomain(property, ex.Class(term)) if not is_reserved(term):
                return self._too_narrow(relation(property).domain, term, "subjects")
            case ax.PropertyRange(property, ex.Class(term)) if not is_reserved(term):
                return self._too_narrow(relation(property).range, term, "values")
            case ax.SubClassOf(sub, ex.AllValuesFrom(key, ex.Class(term))) if not is_reserved(term):
                values = relation(key).starting_in(members(sub)).range
                return self._too_narrow(values, term, "values")
            case ax.SubClassOf(sub, ex.SomeValuesFrom(ex.ObjectProperty() as key, filler)) if (
                isinstance(filler, ex.Restriction)
                and (
                    found := self._true_of_their_class(
                        relation(key).starting_in(members(sub)).range, filler
                    )
                )
            ):
                return found
            case ax.SubClassOf(sub, sup) if candidate.counts.misses >= FEWEST_OF_A_WIDER_CLASS:
                return self._wrongly_placed(
                    subtract(self._populations.typed.in_scope(members(sub)), members(sup)), sup
                )
            case ax.DisjointClasses(operands) if len(operands) == 2:
                names = sorted(one.iri for one in operands if isinstance(one, ex.Class))
                return self._not_most_general(names)
        return None

    def _too_narrow(self, nodes: NodeSet, term: Term, what: str) -> Objection | None:
        populations = self._populations
        strays = subtract(nodes, populations.typed.instances(term))
        if kind := self._whole_kind(strays, _SHARE_OF_A_KIND_THAT_USES):
            return weak(f"It is too narrow: {kind} are {what} too.")
        if len(strays) >= _FEWEST_OF_A_WHOLE_KIND and not populations.nearly_all(
            len(nodes) - len(strays), len(nodes)
        ):
            return weak(f"{len(strays):,} of its {len(nodes):,} distinct {what} do not fit it.")
        if objection := self._fits_wider(strays, term, what):
            return objection
        size, wider = populations.size(term), next(iter(self._wider_than(term)), None)
        everyone = populations.size(wider) if wider else populations.total
        if len(nodes) * (1 - size / max(everyone, 1)) >= CLEARLY_EXPECTED:
            return None
        among = f"instances of {self._name(wider)}" if wider else "typed nodes"
        return weak(
            f"It may be narrow only because the data is: {size:,} of the {everyone:,} {among} are "
            f"{self._name(term)}, so {len(nodes):,} {what} could all be so by chance."
        )

    def _true_of_their_class(self, values: NodeSet, filler: ex.Expression) -> Objection | None:
        populations = self._populations
        fitting = populations.classes_of(self._extensions.of(filler))
        for term in populations.covering(populations.classes_of(values), len(values)):
            if populations.nearly_all(fitting.get(term, 0), populations.size(term)):
                name = self._name(term)
                return Objection(
                    Hidden.NOT_GENERAL,
                    f"Its values are instances of {name}, and what it says of them is true of "
                    f"nearly every {name}: it belongs on that class.",
                )
        return None

    def _wrongly_placed(self, misses: NodeSet, sup: ex.Expression) -> Objection | None:
        if kind := self._whole_kind(misses, _SHARE_OF_A_KIND_THAT_LACKS):
            return weak(f"Its misses are not stray errors: {kind} miss it.")
        if not isinstance(sup, ex.Class):
            return None
        # An instance that has only a wider class may be of this one too, for all that is known.
        populations, size = self._populations, self._populations.size(sup.iri)
        of_other_kinds = sum(
            count
            for other, count in populations.classes_of(misses).items()
            if populations.shared(other, sup.iri) * 2 < min(populations.size(other), size)
        )
        if of_other_kinds < FEWEST_OF_A_WIDER_CLASS:
            return None
        return self._fits_wider(misses, sup.iri, "instances")

    def _whole_kind(self, nodes: NodeSet, share: float) -> str:
        """Words for the class that has the most of the nodes, if they are much of that class."""
        if len(nodes) < _FEWEST_OF_A_WHOLE_KIND:
            return ""
        size = self._populations.size
        kinds = [
            (count, -size(term), term)
            for term, count in self._populations.classes_of(nodes).items()
            if count >= max(_FEWEST_OF_A_WHOLE_KIND, size(term) * share)
        ]
        if not kinds:
            return ""
        count, _, term = max(kinds)
        return f"{count:,} of the {size(term):,} instances of {self._name(term)}"

    def _fits_wider(self, strays: NodeSet, term: Term, what: str) -> Objection | None:
        if len(strays) < FEWEST_OF_A_WIDER_CLASS:
            return None
        populations = self._populations
        counts = populations.classes_of(strays)
        for wider in self._wider_than(term):
            fitting = counts.get(wider, 0)
            says_something = populations.size(wider) < populations.total * NEARLY_EVERYTHING
            if says_something and fitting >= FEWEST_OF_A_WIDER_CLASS and fitting * 2 > len(strays):
                return weak(
                    f"It is too narrow: {fitting:,} of its {what} are {self._name(wider)} "
                    f"without being {self._name(term)}."
                )
        return None

    def _not_most_general(self, pair: list[Term]) -> Objection | None:
        """Where errors spoil the general pair, each clean pair below it is still no news."""
        populations = self._populations
        for term, other in permutations(pair, 2):
            for wider in reversed(self._wider_than(term)):
                expected = populations.size(wider) * populations.size(other) / populations.total
                if (shared := populations.shared(wider, other)) * 2 < expected:
                    general = ax.DisjointClasses(frozenset({ex.Class(wider), ex.Class(other)}))
                    told = (
                        f"The more general question is whether {self._name(wider)} and "
                        f"{self._name(other)} are disjoint. They share {shared:,} instances, where "
                        f"chance would give {expected:,.0f}."
                    )
                    return Objection(Hidden.NOT_GENERAL, told, (general,))
        return None

    def _wider_than(self, term: Term) -> list[Term]:
        """Its stated superclasses, and clearly larger classes that include it, smallest first."""
        if term not in self._wider:
            populations, hierarchy = self._populations, self._hierarchy
            size = populations.size(term)
            stated = {
                one for one in hierarchy.ancestors(term) if hierarchy.is_strictly_below(term, one)
            }
            seen = {
                one
                for one in populations.covering(populations.overlaps(term), size)
                if populations.size(one) > size and not populations.nearly_same(term, one)
            }
            wider = (one for one in stated | seen if populations.size(one) >= max(size, 1))
            self._wider[term] = sorted(
                (one for one in wider if not is_reserved(one)),
                key=lambda one: (populations.size(one), one),
            )
        return self._wider[term]
