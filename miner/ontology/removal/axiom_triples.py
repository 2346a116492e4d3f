"""Finding the triples that state an axiom, and all that must go with them."""

from collections.abc import Iterable, Set
from copy import copy
from functools import cached_property
from itertools import combinations

from miner.jobs import Job
from miner.model import axioms as ax
from miner.model.terms import Term, Triple, is_blank, is_iri
from miner.model.vocabulary import OWL, RDF, RDFS
from miner.ontology.insertion.additions import as_read, kinds_in
from miner.ontology.insertion.proof import fingerprinter, fingerprints
from miner.ontology.ontology import Ontology
from miner.syntax.owl.kinds import FILLERS, PROPERTY_TYPES
from miner.syntax.owl.rdf_reader import read_axioms
from miner.syntax.owl.rdf_writer import CARDINALITIES, ENTITY_TYPES, SWRL, axiom_triples
from miner.syntax.shacl.reader import is_target
from miner.syntax.triple_index import TripleIndex

_REIFYING = (OWL.annotatedSource, OWL.annotatedProperty, OWL.annotatedTarget)
_GROUPS = (OWL.AllDisjointClasses, OWL.AllDisjointProperties, OWL.AllDifferent, SWRL.Imp)
_DECLARING = {*ENTITY_TYPES.values(), *PROPERTY_TYPES, RDFS.Class}
_SYMMETRIC = (OWL.sameAs, OWL.differentFrom)
_RESTRICTING = {*FILLERS, OWL.hasValue, OWL.hasSelf, OWL.withRestrictions}.union(
    *CARDINALITIES.values()
)


def declares(triple: Triple) -> bool:
    """Tell whether the triple declares a term. In RDF, a trait of a property does so too."""
    subject, predicate, kind = triple
    return predicate == RDF.type and kind in _DECLARING and is_iri(subject)


def as_asserted(axiom: ax.Axiom, ontology: Ontology) -> set[ax.Axiom]:
    """Return the logical axioms that stand for this one in the ontology, or none if it is absent.

    One of many operands may be there as its pairs: all of them, or for an equivalence a chain.
    """
    if axiom in ontology.axioms:
        return {axiom}
    read = as_read(axiom, ontology)
    if isinstance(axiom, ax.NaryAxiom) and len(axiom.operands) > 2:
        kind: type = type(axiom)
        pairs = {kind(frozenset(pair)) for pair in combinations(axiom.operands, 2)}
        stated = pairs & ontology.axioms
        is_equivalence = isinstance(axiom, ax.EquivalentClasses | ax.EquivalentProperties)
        if stated == pairs or (is_equivalence and _linked(stated) == axiom.operands):
            return stated
    return read if read <= ontology.axioms else set()


def _linked(pairs: Set[ax.Axiom]) -> set[object]:
    """Return the operands that the pairs link to one of them."""
    links = [set(ax.arguments(pair)) for pair in pairs]
    reached: set[object] = set(links[0]) if links else set()
    for _ in links:
        reached = reached.union(*(link for link in links if link & reached))
    return reached


class StatedTriples:
    """The triples of one file, read as the ontology that the file belongs to reads them."""

    def __init__(self, triples: Iterable[Triple], ontology: Ontology, job: Job) -> None:
        self._triples = dict.fromkeys(triples)
        self.index = TripleIndex(job.stoppable(self._triples))
        self._one_triple = copy(self.index)  # which still looks up all the others
        self._ontology = ontology
        self._kinds = kinds_in(ontology)
        self._job = job

    def stating(self, axiom: ax.Axiom) -> set[Triple]:
        """Return each triple that states the axiom, and those of the nodes that annotate it."""
        if asserted := as_asserted(axiom, self._ontology):
            stating = {triple for part in asserted for triple in self._by_axiom.get(part, ())}
        else:
            stating = self._written_like(axiom) | self._all_different(axiom)
        found = {triple for triple in stating if triple in self._triples}
        for triple in stating:
            found.update(self._belonging_to(triple))
        return found

    def axiom_at(self, triple: Triple) -> ax.Axiom | None:
        """Return the logical axiom that the triple states, if it states one."""
        self._one_triple.triples = [triple]
        return next(read_axioms(self._one_triple, self._kinds), None)

    def with_dependants(self, triples: Set[Triple]) -> set[Triple]:
        """Return the triples with their annotations, and the blank nodes that only they use."""
        doomed, pending = set(triples), list(triples)
        while pending:
            for node in self._reifiers.get(pending.pop(), ()):
                fresh = set(self._about(node)) - doomed
                doomed |= fresh
                pending += fresh
        ends = (term for subject, _, value in doomed for term in (subject, value))
        loose = self._reached(ends, set())
        held = [
            triple[2] if triple[0] not in loose else triple[0]
            for triple in self._job.stoppable(self.index.triples)
            if triple not in doomed and (triple[0] not in loose or self._stands_alone(triple))
        ]
        unused = loose - self._reached(loose.intersection(held), doomed)
        return doomed.union(*map(self._about, unused))

    def _written_like(self, axiom: ax.Axiom) -> set[Triple]:
        """Return the triples that are the main ones of an annotation, a declaration or a fact."""
        if not isinstance(axiom, ax.OtherAxiom):
            return set()
        written = fingerprints(axiom_triples(axiom), self._job)
        nested = {value for _, _, value in written if is_blank(value)}
        wanted = {triple for triple in written if triple[0] not in nested}
        wanted |= {triple[::-1] for triple in wanted if triple[1] in _SYMMETRIC}
        if not any(is_blank(subject) or is_blank(value) for subject, _, value in wanted):
            return wanted & self._triples.keys()
        name = fingerprinter(self.index.triples, self._job)
        return {triple for triple in self._stated_or_reified if tuple(map(name, triple)) in wanted}

    def _all_different(self, axiom: ax.Axiom) -> set[Triple]:
        """Return the type of each group that says the same individuals differ, in any order."""
        if not (isinstance(axiom, ax.OtherAxiom) and axiom.kind == "DifferentIndividuals"):
            return set()
        index = self.index
        return {
            (node, RDF.type, OWL.AllDifferent)
            for node, predicate, head in index.triples
            if predicate in (OWL.members, OWL.distinctMembers)
            and OWL.AllDifferent in index.values(node, RDF.type)
            and axiom.mentions == set(index.members(head) or ())
        }

    def _belonging_to(self, triple: Triple) -> list[Triple]:
        """Return the other triples that make one statement with this one."""
        subject, predicate, value = triple
        others = [about for node in self._reifiers.get(triple, ()) for about in self._about(node)]
        if value in _GROUPS:
            others += self._about(subject)
        elif predicate in (OWL.onProperty, OWL.onDatatype):  # a restriction that has a name
            others += [
                about
                for about in self._about(subject)
                if about[1] in _RESTRICTING or about[2] == OWL.Restriction
            ]
        return others

    def _stands_alone(self, triple: Triple) -> bool:
        """Tell whether a triple about a blank node says something even if nothing uses the node."""
        _, predicate, value = triple
        is_individual = predicate == RDF.type and value in self._ontology.classes
        return is_individual or is_target(predicate) or self.axiom_at(triple) is not None

    def _reached(self, starts: Iterable[Term], without: Set[Triple]) -> set[Term]:
        """Return the blank nodes and rule variables among the terms, and those that they use."""
        reached: set[Term] = set()
        pending = list(starts)
        while pending:
            node = pending.pop()
            is_variable = SWRL.Variable in self.index.values(node, RDF.type)
            if node not in reached and (is_blank(node) or is_variable):
                reached.add(node)
                pending += [triple[2] for triple in self._about(node) if triple not in without]
        return reached

    def _about(self, node: Term) -> list[Triple]:
        about = self.index.about(node).items()
        return [(node, predicate, value) for predicate, values in about for value in values]

    @cached_property
    def _by_axiom(self) -> dict[ax.Axiom, list[Triple]]:
        triples: dict[ax.Axiom, list[Triple]] = {}
        for triple in self._job.stoppable(self._stated_or_reified):
            if axiom := self.axiom_at(triple):
                triples.setdefault(axiom, []).append(triple)
        return triples

    @property
    def _stated_or_reified(self) -> list[Triple]:
        return [*self._triples, *self._reifiers]

    @cached_property
    def _reifiers(self) -> dict[Triple, list[Term]]:
        """The nodes that bear the annotations of each triple.

        Some tools give such a node its own copy of a blank node, so its triple may not be stated.
        """
        reifiers: dict[Triple, list[Term]] = {}
        for node, about in self.index.by_subject.items():
            if all(predicate in about for predicate in _REIFYING):
                source, property, target = (about[predicate][0] for predicate in _REIFYING)
                reifiers.setdefault((source, property, target), []).append(node)
        return reifiers
