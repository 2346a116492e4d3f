"""An open ontology, as plain values that any thread may read."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, permutations
from pathlib import Path
from typing import TYPE_CHECKING

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.hierarchy import Chain, Hierarchy, Step
from miner.model.shapes import Shape
from miner.model.terms import Term, Triple, is_blank, is_iri, is_literal, language_of, lexical_form
from miner.model.vocabulary import OWL, RDF, SH
from miner.ontology.annotations import (
    DOMAIN_HINTS,
    LABELS,
    RANGE_HINTS,
    SYNONYMS,
    NameIndex,
    is_synonym,
    may_annotate,
)

if TYPE_CHECKING:
    from miner.ontology.held_shapes import HeldShapes
    from miner.ontology.source import OntologyFile
    from miner.ontology.world import Quadstore


@dataclass(frozen=True)
class MissingImport:
    """An import for which no usable file was found."""

    iri: Term
    importer: Path
    reason: str = ""  # why a file that was found for it could not be used


@dataclass(frozen=True)
class Ontology:
    """What an ontology's file and its imports say. `Ontology()` is the empty one, with no file."""

    path: Path | None = None
    iri: Term | None = None
    prefixes: Mapping[str, str] = field(default_factory=dict)
    axioms: frozenset[ax.Axiom] = frozenset()
    classes: frozenset[Term] = frozenset()
    object_properties: frozenset[Term] = frozenset()
    data_properties: frozenset[Term] = frozenset()
    annotation_properties: frozenset[Term] = frozenset()
    # Its declarations, axioms, facts about individuals, shapes and labels, as RDF.
    outline: Sequence[Triple] = field(default=(), hash=False, repr=False)
    untyped_properties: frozenset[Term] = frozenset()  # of no known kind; read as object properties
    datatypes: frozenset[Term] = frozenset()  # those that it declares itself
    missing_imports: tuple[MissingImport, ...] = ()
    companion: Path | None = None  # holds additions that the file itself could not take
    # The file itself, then its companion and its imports.
    files: tuple[OntologyFile, ...] = field(default=(), compare=False, repr=False)
    # The user's file for the shapes that she keeps out of the ontology.
    shapes_file: OntologyFile | None = field(default=None, compare=False, repr=False)

    @property
    def contexts(self) -> Mapping[str, Path]:
        """The JSON-LD contexts that it was opened with, to open it again."""
        return self.files[0].document.contexts if self.files else {}

    @cached_property
    def triples(self) -> tuple[Triple, ...]:
        """All its triples, for which a large file is parsed again. The outline mostly serves."""
        parts = [file.triples for file in self.files] or [list(self.outline)]
        return tuple(dict.fromkeys(chain.from_iterable(parts)))

    @cached_property
    def deprecated(self) -> frozenset[Term]:
        """The terms that it marks as deprecated, or in OBO as obsolete."""
        kinds = (OWL.DeprecatedClass, OWL.DeprecatedProperty)
        return frozenset(
            subject
            for subject, predicate, value in self.outline
            if (predicate == OWL.deprecated and _is_true(value)) or value in kinds
        )

    @cached_property
    def domain_hints(self) -> Mapping[Term, list[Term]]:
        """The classes that each property has as its `domainIncludes`."""
        return self._hinted(DOMAIN_HINTS)

    @cached_property
    def range_hints(self) -> Mapping[Term, list[Term]]:
        """The classes that each property has as its `rangeIncludes`."""
        return self._hinted(RANGE_HINTS)

    def _hinted(self, predicates: frozenset[Term]) -> dict[Term, list[Term]]:
        classes = defaultdict(list)
        for property, predicate, value in self.outline:
            if predicate in predicates and is_iri(value):
                classes[property].append(value)
        return {property: sorted(terms) for property, terms in classes.items()}

    @cached_property
    def labels(self) -> list[Triple]:
        """The triples that give labels, in every language."""
        labels = []
        for triple in self.outline:
            _, predicate, value = triple
            if predicate in LABELS and is_literal(value):
                labels.append(triple)
        return labels

    @cached_property
    def shapes(self) -> tuple[Shape, ...]:
        """The shapes with targets that it holds, and then those of its shapes file."""
        from miner.ontology.held_shapes import shapes_among

        apart = self.shapes_file.triples if self.shapes_file else ()
        return (*shapes_among(self.outline), *shapes_among(apart))

    @cached_property
    def path_of_shapes(self) -> Path | None:
        """The user's own file that has shapes, if one has."""
        ontology_files = (file for file in self.files if file.path in (self.path, self.companion))
        for file in (self.shapes_file, *ontology_files):
            if file and any(predicate in SH for _, predicate, _ in file.outline):
                return file.path
        return None

    @cached_property
    def emptied_lists(self) -> dict[OntologyFile, int]:
        """The user's own files in whose shapes Protégé has emptied lists, and how many."""
        from miner.ontology.emptied_lists import emptied_count

        own = [file for file in self.files if file.path in (self.path, self.companion)]
        counts = {file: emptied_count(file.outline) for file in (*own, self.shapes_file) if file}
        return {file: lists for file, lists in counts.items() if lists}

    @cached_property
    def held_shapes(self) -> HeldShapes:
        from miner.ontology.held_shapes import HeldShapes

        return HeldShapes(self.shapes)

    @cached_property
    def hierarchy(self) -> Hierarchy:
        """The inclusions between named classes, and between properties, that axioms state."""
        edges, steps = list[tuple[Term, Term]](), list[tuple[Step, Step]]()
        chains = list[Chain]()
        for axiom in self.axioms:
            # Nearly all of a large ontology is of these two forms, and `match` is slow.
            if type(axiom) is ax.SubClassOf and type(axiom.sub) is ex.Class:
                if type(axiom.sup) is ex.Class:
                    edges.append((axiom.sub.iri, axiom.sup.iri))
                    continue
                if type(axiom.sup) is ex.SomeValuesFrom:
                    continue
            edges += named_inclusions(axiom)
            steps += _step_inclusions(axiom)
            if implying := chain_of(axiom):
                chains.append(implying)
        return Hierarchy(edges, steps, chains)

    @cached_property
    def entities(self) -> frozenset[Term]:
        """Its classes, and the properties that logical axioms can use."""
        return (
            self.classes | self.object_properties | self.data_properties | self.untyped_properties
        )

    @cached_property
    def individuals(self) -> frozenset[Term]:
        """The named individuals that are declared, or are instances of one of its classes."""
        types = self.classes | {OWL.NamedIndividual, OWL.Thing}
        typing = RDF.type
        typed = (
            subject
            for subject, predicate, value in self.outline
            if predicate == typing and value in types
        )
        return frozenset(filter(is_iri, typed))

    @cached_property
    def property_hierarchy(self) -> Hierarchy:
        """The hierarchy of its named properties. Equivalent ones are below each other."""
        steps = self.hierarchy.steps
        return Hierarchy((sub.iri, sup.iri) for sub, sup in steps if sub.inverse == sup.inverse)

    @cached_property
    def languages(self) -> frozenset[str]:
        """The tags that its labels use."""
        return frozenset(language_of(label) for _, _, label in self.labels) - {""}

    def annotations(self, term: Term) -> list[tuple[Term, Term]]:
        """Return each annotation property of the term with its value, in every language, sorted."""
        pairs = {pair for store in self._stores for pair in store.about(term)}
        logical = (self.object_properties | self.data_properties) - self.annotation_properties
        facts = logical if term in self.individuals else ()
        return sorted(
            (predicate, value)
            for predicate, value in pairs
            if may_annotate(predicate) and predicate not in facts and not is_blank(value)
        )

    def search(self, text: str, limit: int) -> list[Term]:
        """Find classes, properties and individuals by any of their names or IRI, best first."""
        return self._name_index.best(text, limit)

    def individuals_of(self, term: Term, limit: int) -> list[Term]:
        """Return the named individuals that are stated to be of this very class, sorted."""
        typed = (node for store in self._stores for node in store.instances(term))
        return sorted(set(filter(is_iri, typed)))[:limit]

    def axioms_mentioning(self, term: Term) -> list[ax.Axiom]:
        return self._axioms_by_term.get(term, [])

    @cached_property
    def _axioms_by_term(self) -> dict[Term, list[ax.Axiom]]:
        by_term = defaultdict(list)
        for axiom in self.axioms:
            for term in terms_in(axiom):
                by_term[term].append(axiom)
        return by_term

    @property
    def _stores(self) -> list[Quadstore]:
        return [file.store for file in self.files]

    @cached_property
    def _name_index(self) -> NameIndex:
        known = self.entities | self.individuals
        candidates = {*SYNONYMS, *self.annotation_properties, *self.data_properties}
        labels = ((term, value, False) for term, _, value in self.labels)
        synonyms = (
            (term, value, True)
            for property in filter(is_synonym, candidates)
            for store in self._stores
            for term, value in store.pairs(property)
        )
        names = (
            (term, lexical_form(value), is_other_name)
            for term, value, is_other_name in chain(labels, synonyms)
            if term in known and is_literal(value)
        )
        return NameIndex(known, names)


def _is_true(value: Term) -> bool:
    return is_literal(value) and lexical_form(value).lower() in ("true", "1")


def terms_in(axiom: ax.Axiom) -> set[Term]:
    """Return the axiom's classes, properties, datatypes and individuals."""
    if isinstance(axiom, ax.OtherAxiom):
        return set(axiom.mentions)
    terms, pending = set(), list(ax.arguments(axiom))
    for part in pending:  # which grows
        if isinstance(part, ex.Entity):
            terms.add(part.iri)
        elif isinstance(part, ex.SomeValuesFrom):
            pending += (part.property, part.filler)
        else:
            for inner in ex.walk(part):
                if isinstance(inner, ex.Entity):
                    terms.add(inner.iri)
                elif isinstance(inner, ex.OneOf | ex.HasValue):
                    values = inner.members if isinstance(inner, ex.OneOf) else [inner.value]
                    terms.update(value for value in values if not is_literal(value))
    return terms


def chain_of(axiom: ax.Axiom) -> Chain | None:
    """Return the chain that a property chain or a transitivity states."""
    match axiom:
        case ax.PropertyChain(steps, sup):
            return Chain(
                tuple(Step(step.iri, step.inverse) for step in steps), Step(sup.iri, sup.inverse)
            )
        case ax.Characteristic(ax.Trait.TRANSITIVE, property):
            step = Step(property.iri)
            return Chain((step, step), step)
    return None


def named_inclusions(axiom: ax.Axiom) -> Iterator[tuple[Term, Term]]:
    """Yield the inclusions between named classes that the axiom states outright."""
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
                    yield from named_inclusions(ax.SubClassOf(first, second))
        case ax.DisjointUnion(whole, operands):
            yield from named_inclusions(ax.SubClassOf(ex.UnionOf(operands), whole))


def _step_inclusions(axiom: ax.Axiom) -> list[tuple[Step, Step]]:
    """Return the inclusions between properties and their inverses that the axiom states."""
    pairs: Iterable[tuple[ex.Property, ...]] = ()
    match axiom:
        case ax.SubPropertyOf(sub, sup):
            pairs = [(sub, sup)]
        case ax.EquivalentProperties(operands):
            pairs = permutations(operands, 2)
        case ax.InverseProperties():
            pairs = permutations(ax.compared_properties(axiom), 2)
        case ax.Characteristic(ax.Trait.SYMMETRIC, property):
            pairs = [(property.inverted(), property)]
    return [(Step(sub.iri, sub.inverse), Step(sup.iri, sup.inverse)) for sub, sup in pairs]
