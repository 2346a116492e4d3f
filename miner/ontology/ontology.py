"""An open ontology, as plain values that any thread may read."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import permutations
from pathlib import Path
from typing import TYPE_CHECKING

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.hierarchy import Hierarchy
from miner.model.shapes import Shape
from miner.model.terms import Term, Triple, is_blank, is_iri, is_literal, language_of, lexical_form
from miner.model.vocabulary import OWL, RDF
from miner.ontology.annotations import LABELS, SYNONYMS, best_matches, may_annotate

if TYPE_CHECKING:
    from miner.ontology.source import OntologyFile


@dataclass(frozen=True)
class MissingImport:
    iri: Term
    importer: Path
    reason: str = ""  # why a file that was found for it could not be used


@dataclass(frozen=True)
class Ontology:
    """What the file and its imports say. `Ontology()` is the empty one, with no file."""

    path: Path | None = None
    iri: Term | None = None
    prefixes: Mapping[str, str] = field(default_factory=dict)
    axioms: frozenset[ax.Axiom] = frozenset()
    classes: frozenset[Term] = frozenset()
    object_properties: frozenset[Term] = frozenset()
    data_properties: frozenset[Term] = frozenset()
    annotation_properties: frozenset[Term] = frozenset()
    triples: tuple[Triple, ...] = ()  # everything as RDF, labels and individuals included
    untyped_properties: frozenset[Term] = frozenset()  # of no known kind; read as object properties
    datatypes: frozenset[Term] = frozenset()  # those that it declares itself
    missing_imports: tuple[MissingImport, ...] = ()
    companion: Path | None = None  # holds additions that the file itself could not take
    # The file itself, then its companion and its imports.
    files: tuple[OntologyFile, ...] = field(default=(), compare=False, repr=False)
    # The user's file for the shapes that she keeps out of the ontology.
    shapes_file: OntologyFile | None = field(default=None, compare=False, repr=False)

    @cached_property
    def shapes(self) -> tuple[Shape, ...]:
        """The shapes with targets that it holds, and then those of its shapes file."""
        from miner.ontology.held_shapes import shapes_among

        apart = self.shapes_file.triples if self.shapes_file else ()
        return (*shapes_among(self.triples), *shapes_among(apart))

    @cached_property
    def hierarchy(self) -> Hierarchy:
        return Hierarchy(edge for axiom in self.axioms for edge in _inclusions(axiom))

    @cached_property
    def entities(self) -> frozenset[Term]:
        """Its classes, and the properties that logical axioms can use."""
        return (
            self.classes | self.object_properties | self.data_properties | self.untyped_properties
        )

    @cached_property
    def individuals(self) -> frozenset[Term]:
        """The named ones that are declared, or are instances of one of its classes."""
        types = self.classes | {OWL.NamedIndividual, OWL.Thing}
        typed = (s for s, p, o in self.triples if p == RDF.type and o in types)
        return frozenset(filter(is_iri, typed))

    @cached_property
    def property_hierarchy(self) -> Hierarchy:
        """Of the named object and data properties. Equivalent ones are below each other."""
        return Hierarchy(edge for axiom in self.axioms for edge in _property_inclusions(axiom))

    @cached_property
    def languages(self) -> frozenset[str]:
        """The tags that its labels use."""
        labels = (o for _, p, o in self.triples if p in LABELS and is_literal(o))
        return frozenset(map(language_of, labels)) - {""}

    def annotations(self, term: Term) -> list[tuple[Term, Term]]:
        """Each annotation property of the term with its value, in every language, sorted."""
        logical = self.object_properties | self.data_properties
        return sorted(
            (p, o)
            for s, p, o in self.triples
            if s == term
            and may_annotate(p)
            and not is_blank(o)
            and not (p in logical and p not in self.annotation_properties and s in self.individuals)
        )

    def usages(self, term: Term) -> list[ax.Axiom]:
        """The axioms that mention the term, in no order."""
        return list(self.axioms_mentioning(term))

    def search(self, text: str, limit: int) -> list[Term]:
        """Classes, properties and individuals by label, synonym, local name or IRI, best first."""
        known = self.entities | self.individuals
        names = (
            (s, lexical_form(o), p in SYNONYMS)
            for s, p, o in self.triples
            if (p in LABELS or p in SYNONYMS) and s in known and is_literal(o)
        )
        return best_matches(text, known, names, limit)

    def individuals_of(self, term: Term, limit: int) -> list[Term]:
        """The named individuals that are stated to be of this very class, sorted."""
        found = {s for s, p, o in self.triples if o == term and p == RDF.type and is_iri(s)}
        return sorted(found)[:limit]

    def axioms_mentioning(self, term: Term) -> list[ax.Axiom]:
        return self._axioms_by_term.get(term, [])

    @cached_property
    def _axioms_by_term(self) -> dict[Term, list[ax.Axiom]]:
        found = defaultdict(list)
        for axiom in self.axioms:
            if isinstance(axiom, ax.OtherAxiom):
                terms = set(axiom.mentions)
            else:
                terms = {entity.iri for entity in ax.signature(axiom)}
            for term in terms:
                found[term].append(axiom)
        return found


def _inclusions(axiom: ax.Axiom) -> Iterator[tuple[Term, Term]]:
    """The inclusions between named classes that the axiom states outright."""
    match axiom:
        case ax.SubClassOf(sub, sup):
            lowers = sub.operands if isinstance(sub, ex.UnionOf) else (sub,)
            for lower in lowers:
                for upper in ex.conjuncts(sup):
                    if isinstance(lower, ex.Class) and isinstance(upper, ex.Class):
                        yield lower.iri, upper.iri
        case ax.EquivalentClasses(operands):
            for first in operands:
                for second in operands - {first}:
                    yield from _inclusions(ax.SubClassOf(first, second))
        case ax.DisjointUnion(whole, operands):
            yield from _inclusions(ax.SubClassOf(ex.UnionOf(operands), whole))


def _property_inclusions(axiom: ax.Axiom) -> Iterator[tuple[Term, Term]]:
    match axiom:
        case ax.SubPropertyOf(sub, sup) if sub.inverse == sup.inverse:
            yield sub.iri, sup.iri
        case ax.EquivalentProperties(operands):
            for first, second in permutations(operands, 2):
                yield from _property_inclusions(ax.SubPropertyOf(first, second))
