"""The choice among definitions and disjoint unions, and the one-way axioms that they replace.

A class gets one definition: a second would also say that the two expressions are equal.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import combinations

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate, Review, Statement, Status
from miner.model.definitions import definition_in, vagueness
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term
from miner.review.axioms.selection import AxiomSelection
from miner.review.reasons import Hidden, Objection, Wording
from miner.syntax.functional.writer import functional


def is_two_way(candidate: Candidate) -> bool:
    if isinstance(candidate.statement, ax.DisjointUnion):
        return True
    return not candidate.fit and bool(definition_in(candidate.statement))


def runners_up(
    candidates: Mapping[ax.Axiom, Candidate],
    reviews: Mapping[ax.Axiom, Review],
    passing: Collection[ax.Axiom],
) -> dict[ax.Axiom, Objection]:
    """Of the learnt definitions, those that come after one that passes or that the ontology has.

    They keep the order of their search, and so do not go through `TwoWay`.
    """
    learnt = {axiom: one.fit.defined for axiom, one in candidates.items() if one.fit}
    # What is recommended before the choice is what the user has accepted.
    chosen: dict[Term, ax.Axiom] = {
        term: axiom for axiom, term in learnt.items() if reviews[axiom].recommended
    }
    objections = {}
    for axiom, term in learnt.items():
        if axiom in passing and term in chosen:
            told = "A class needs one definition, and another comes first."
            objections[axiom] = _second_to(chosen[term], told)
        elif axiom in passing or reviews[axiom].status in (Status.ASSERTED, Status.ENTAILED):
            chosen.setdefault(term, axiom)
    return objections


class TwoWay:
    """They are chosen last, so that they hide only what they state outright.

    The hierarchy, domains and ranges are read by tools that do not reason, and so they stay.
    """

    def __init__(self, standing: Iterable[ax.Axiom], wording: Wording) -> None:
        self._wording = wording
        self._defining: dict[ex.Class, ax.Axiom] = {}
        self._uses: list[tuple[Term, Term]] = []
        for axiom in sorted(filter(definition_in, standing), key=functional):
            self._note(axiom)

    def choose(
        self,
        axioms: Iterable[ax.Axiom],
        chosen: Collection[ax.Axiom],
        objections: Mapping[ax.Axiom, Objection],
        selection: AxiomSelection,
    ) -> dict[ax.Axiom, Objection]:
        """The objections to the one-way axioms, as they now are, and those to these."""
        found = dict(objections)
        replaced: dict[Statement, ax.Axiom] = {}
        for axiom in sorted(axioms, key=_plainest_first):
            if objection := self._objection(axiom) or selection.admit(axiom):
                found[axiom] = objection
                continue
            self._note(axiom)
            for half in _stated_by(axiom):
                if half in chosen and replaced.setdefault(half, axiom) == axiom:
                    found[half] = self._wording.implied(Hidden.IMPLIED, (axiom,))
        for axiom, objection in objections.items() if replaced else ():
            if objection.hidden_as == Hidden.IMPLIED:
                because = tuple(dict.fromkeys(replaced.get(one, one) for one in objection.because))
                if because != objection.because:
                    found[axiom] = self._wording.implied(Hidden.IMPLIED, because)
        return found

    def _objection(self, axiom: ax.Axiom) -> Objection | None:
        if not (definition := definition_in(axiom)):
            return None
        defined, name = definition.defined, self._wording.name(definition.defined)
        if first := self._defining.get(defined):
            told = f"{name} needs only one definition, and has {self._wording.quoted([first])}."
            return _second_to(first, told)
        depends_on = Hierarchy(self._uses).ancestors
        for used in sorted(definition.uses, key=functional):
            if defined.iri in depends_on(used.iri) and (other := self._defining.get(used)):
                told = f"It would define {name} in a circle, with {self._wording.quoted([other])}."
                return _second_to(other, told)
        return None

    def _note(self, axiom: ax.Axiom) -> None:
        if definition := definition_in(axiom):
            self._defining.setdefault(definition.defined, axiom)
            self._uses += [(definition.defined.iri, used.iri) for used in definition.uses]


def _second_to(first: ax.Axiom, told: str) -> Objection:
    return Objection(Hidden.CAUTION, told, (first,), "second-best as a definition")


def _plainest_first(axiom: ax.Axiom) -> tuple[tuple[int, int], str]:
    definition = definition_in(axiom)
    return vagueness(definition.meaning) if definition else (0, 0), functional(axiom)


def _stated_by(axiom: ax.Axiom) -> Iterator[ax.Axiom]:
    if isinstance(axiom, ax.DisjointUnion):
        yield from (ax.SubClassOf(part, axiom.whole) for part in axiom.operands)
        yield from (ax.DisjointClasses(frozenset(two)) for two in combinations(axiom.operands, 2))
    elif definition := definition_in(axiom):
        defined, meaning = definition
        yield ax.SubClassOf(meaning, defined)
        for condition in ex.conjuncts(meaning):
            yield ax.SubClassOf(defined, condition)
            if isinstance(condition, ex.SomeValuesFrom | ex.HasValue):
                filler = getattr(condition, "filler", None)
                wider = filler.datatype if isinstance(filler, ex.DatatypeRestriction) else None
                top = ex.top_for(condition.property)
                yield ax.SubClassOf(defined, ex.SomeValuesFrom(condition.property, wider or top))
