"""The last check of the recommended axioms: together they must do no damage.

Whatever the rules let through, they leave the ontology and the data consistent, empty no class,
merge no individuals, and put no named class under another without saying so.
"""

from collections.abc import Container, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice

from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.ontology.reasoning.knowledge_base import Inclusion
from miner.ontology.reasoning.materialisation import Breach, Harm, Materialisation
from miner.ontology.reasoning.reasoner import Reasoner
from miner.review.reasons import Hidden, Objection, Wording
from miner.syntax.quantities import first_few

AGAINST_THE_DATA = "in conflict with the data"
MOVES_A_CLASS = "putting a class under another"
SECOND_INVERSE = "giving a second inverse"

_MOST_INCLUSIONS = 20  # of one axiom, that are explained
_MOST_NAMED = 3


class Safeguard:
    """Admits axioms one by one, each only if it does no damage beside those before it."""

    def __init__(
        self, reasoner: Reasoner, data: Materialisation | None, wording: Wording, job: Job
    ) -> None:
        self._reasoner = reasoner
        self._data = data
        self._wording = wording
        self._job = job
        self.announcements: dict[ax.Axiom, str] = {}  # of the classes that a definition moves

    @contextmanager
    def beside(self, accepted: Iterable[ax.Axiom]) -> Iterator[None]:
        """Open a block in which the accepted axioms hold, and at whose end all is taken back."""
        reasoner, data, listed = self._reasoner, self._data, list(accepted)
        mark = data.mark() if data else 0
        try:
            with reasoner.supposing():
                reasoner.assume(listed)
                for axiom in listed:
                    reasoner.watch(axiom)
                    if data:
                        data.add(axiom, self._job)
                if data:
                    reasoner.add_individuals([*data.old_kinds, *data.new_kinds()])
                yield
        finally:
            if data:
                data.undo(mark)

    def admit(self, axiom: ax.Axiom, is_definition: bool = False) -> Objection | None:
        """Add the axiom, or else return what is against it.

        A definition is there to classify, so the classes that it moves are only announced.
        """
        self._job.check()
        if objection := self._second_inverse(axiom):
            return objection
        self._reasoner.watch(axiom)
        mark = self._reasoner.mark()
        objection = self._against_classes(axiom, is_definition)
        if self._data and not objection:
            objection = add_to_data(axiom, self._data, self._reasoner, self._wording, self._job)
        if objection:
            self._reasoner.undo(mark)
        return objection

    def _second_inverse(self, axiom: ax.Axiom) -> Objection | None:
        """Object to an inverse for a property that has one, as the two would be equivalent."""
        match axiom:
            case ax.InverseProperties(operands):
                properties = ex.in_counting_order(operands)
            case ax.Characteristic(ax.Trait.SYMMETRIC, property):
                properties = [property]
            case _:
                return None
        for property in properties:
            for because in self._reasoner.inverses(property).values():
                name, quoted = self._wording.name(property), self._wording.quoted(because)
                explanation = f"{name} has an inverse already, by {quoted}."
                return Objection(Hidden.CAUTION, explanation, because, SECOND_INVERSE)
        return None

    def _against_classes(self, axiom: ax.Axiom, is_definition: bool) -> Objection | None:
        mark = self._reasoner.mark()
        if conflict := self._reasoner.add(axiom):
            return self._wording.conflicting(axiom, conflict)
        if not (inclusions := unstated_inclusions(axiom, self._reasoner, mark)):
            return None
        if is_definition:
            self.announcements[axiom] = f"It also puts {placements(inclusions, self._wording)}."
            return None
        others = tuple(other for other in inclusions[0].because if other != axiom)
        start = f"Together with {self._wording.quoted(others)}, it" if others else "It"
        explanation = f"{start} would put {placements(inclusions[:1], self._wording)}."
        return Objection(Hidden.CAUTION, explanation, others, MOVES_A_CLASS)


def add_to_data(
    axiom: ax.Axiom,
    data: Materialisation,
    reasoner: Reasoner,
    wording: Wording,
    job: Job,
    refusing: Container[Harm] = frozenset(Harm),
) -> Objection | None:
    """Add to the data an axiom that the reasoner has, or else return what damage it does there."""
    mark, objection = data.mark(), None
    if breach := data.add(axiom, job, refusing):
        objection = _breach_objection(axiom, breach, wording)
    elif conflict := reasoner.add_individuals(data.new_kinds()):
        objection = wording.conflicting(axiom, conflict)._replace(rule=AGAINST_THE_DATA)
    if objection:
        data.undo(mark)
    return objection


def unstated_inclusions(axiom: ax.Axiom, reasoner: Reasoner, mark: int) -> list[Inclusion]:
    """Return a few of the inclusions that an axiom brought about, the plainest first."""
    inclusions = islice(reasoner.unstated_inclusions(axiom, mark), _MOST_INCLUSIONS)

    def plainest_first(inclusion: Inclusion) -> tuple[int, list[str]]:
        lower, uppers, because = inclusion
        return len(because), [named.iri for named in (lower, *uppers)]

    return sorted(inclusions, key=plainest_first)


def placements(inclusions: list[Inclusion], wording: Wording) -> str:
    """Return words such as "Thesis under Book" for the first of the inclusions."""
    texts = [
        f"{wording.name(lower)} under {' or '.join(sorted(map(wording.name, uppers)))}"
        for lower, uppers, _ in inclusions
    ]
    return first_few(texts, _MOST_NAMED)


def _breach_objection(axiom: ax.Axiom, breach: Breach, wording: Wording) -> Objection:
    """Say what an axiom does to the data, by itself or through the one that is then broken."""
    others = () if breach.axiom == axiom else (breach.axiom,)
    start = f"Together with {wording.quoted(others)}, it" if others else "It"
    node = wording.name(breach.node)
    effect = {
        Harm.CONTRADICTS: f"make the data inconsistent, at {node}",
        Harm.MERGES: f"make a reasoner take different individuals for one, at {node}",
        Harm.UNDECIDED: f"put {node} in one of several classes, and the data does not say which",
        Harm.TOO_LARGE: "imply more about the data than can be checked",
    }[breach.harm]
    return Objection(Hidden.CONFLICTS, f"{start} would {effect}.", others, AGAINST_THE_DATA)
