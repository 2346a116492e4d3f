"""Naming what followed from an ontology and, after some removals, no longer does."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import NamedTuple

from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import Term
from miner.ontology.ontology import Ontology
from miner.ontology.reasoning.reasoner import Reasoner
from miner.ontology.removal.axiom_triples import as_asserted
from miner.syntax.functional.writer import functional, in_order

MOST_QUESTIONS = 20_000


class Consequences(NamedTuple):
    """What removing some axioms changes, as far as the structural reasoner sees."""

    lost: tuple[ax.Axiom, ...] = ()  # besides the removed axioms themselves
    still_following: tuple[ax.Axiom, ...] = ()  # removed axioms that the rest entails
    is_complete: bool = True  # False if there was more to ask than `MOST_QUESTIONS`


def consequences(
    before: Ontology, after: Ontology, removed: Sequence[ax.Axiom], job: Job
) -> Consequences:
    """Compare what follows before and after, for what the removed axioms could have given."""
    job.progress("Finding what no longer follows")
    gone = set().union(*(as_asserted(axiom, before) for axiom in removed)) - after.axioms
    if not gone:
        return Consequences()
    old, new = Reasoner(before), Reasoner(after)
    asked = {*removed, *gone}
    questions = _questions(before, sorted(gone, key=functional))
    lost = []
    for axiom in job.stoppable(islice(questions, MOST_QUESTIONS)):
        if axiom not in asked:
            asked.add(axiom)
            reasons = old.why(axiom, thorough=False)
            if reasons and not gone.isdisjoint(reasons) and new.why(axiom) is None:
                lost.append(axiom)
    following = tuple(axiom for axiom in removed if new.why(axiom) is not None)
    return Consequences(tuple(lost), following, next(questions, None) is None)


def _questions(ontology: Ontology, gone: list[ax.Axiom]) -> Iterator[ax.Axiom]:
    """Yield the axioms that may have rested on those that are gone, the likeliest first."""
    parts = [part for axiom in gone for part in _subjects(axiom)]
    named = [part.iri for part in parts if isinstance(part, ex.Class)]
    classes = _with_descendants(named, ontology.hierarchy.descendants)
    properties = _with_descendants(
        [part.iri for part in parts if isinstance(part, ex.Property)],
        ontology.property_hierarchy.descendants,
    )
    for term in classes:
        for ancestor in sorted(ontology.hierarchy.ancestors(term) - {term}):
            yield ax.SubClassOf(ex.Class(term), ex.Class(ancestor))
    for term in properties:
        yield from _inherited_by_property(term, ontology)
    defined = _defined_classes(ontology)
    for term in dict.fromkeys(chain(classes, sorted(ontology.classes))):
        yield from (ax.SubClassOf(ex.Class(term), upper) for upper in defined if upper.iri != term)
    for term in dict.fromkeys(named):
        yield from _inherited_by_class(term, ontology)


def _subjects(axiom: ax.Axiom) -> Sequence[ex.Part]:
    """Return the arguments that the axiom says something of."""
    if isinstance(axiom, ax.SubClassOf | ax.SubPropertyOf):
        return [axiom.sub]
    if isinstance(axiom, ax.PropertyDomain | ax.PropertyRange):
        return [axiom.property]
    return ax.arguments(axiom, in_order)


def _with_descendants(
    terms: list[Term], descendants: Callable[[Term], Iterable[Term]]
) -> list[Term]:
    below = sorted(set().union(*map(descendants, terms)))
    return list(dict.fromkeys([*terms, *below]))


def _defined_classes(ontology: Ontology) -> list[ex.Class]:
    """Return the classes that another can be found to be in without being told so."""
    defined: set[ex.Expression] = set()
    for axiom in ontology.axioms:
        if isinstance(axiom, ax.EquivalentClasses):
            defined |= axiom.operands
        elif isinstance(axiom, ax.PropertyDomain):
            defined.add(axiom.domain)
        elif isinstance(axiom, ax.SubClassOf) and not isinstance(axiom.sub, ex.Class):
            defined.add(axiom.sup)
    return in_order(part for part in defined if isinstance(part, ex.Class))


def _inherited_by_class(term: Term, ontology: Ontology) -> Iterator[ax.Axiom]:
    """Yield the restrictions and the disjointness that the class has from those above it."""
    lower = ex.Class(term)
    for upper in map(ex.Class, sorted(ontology.hierarchy.ancestors(term) - {term})):
        for axiom in sorted(ontology.axioms_mentioning(upper.iri), key=functional):
            if isinstance(axiom, ax.SubClassOf) and axiom.sub == upper:
                yield ax.SubClassOf(lower, axiom.sup)
            elif isinstance(axiom, ax.DisjointClasses) and upper in axiom.operands:
                for other in in_order(axiom.operands - {upper, lower}):
                    yield ax.DisjointClasses(frozenset({lower, other}))


def _inherited_by_property(term: Term, ontology: Ontology) -> Iterator[ax.Axiom]:
    """Yield the property's superproperties, and the domains and ranges that it has from them."""
    kind = ex.DataProperty if term in ontology.data_properties else ex.ObjectProperty
    lower = kind(term)
    for ancestor in sorted(ontology.property_hierarchy.ancestors(term) - {term}):
        upper = kind(ancestor)
        yield ax.SubPropertyOf(lower, upper)
        for axiom in sorted(ontology.axioms_mentioning(ancestor), key=functional):
            if isinstance(axiom, ax.PropertyDomain | ax.PropertyRange) and axiom.property == upper:
                yield replace(axiom, property=lower)
