"""Refusing a removal that would leave a term undeclared, and so change how the rest is read."""

from collections.abc import Iterable, Iterator

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import Term, Triple, is_iri
from miner.model.vocabulary import OWL, RDF, RDFS
from miner.ontology.ontology import Ontology, terms_in
from miner.ontology.removal.axiom_triples import declares
from miner.ontology.removal.removing import Removal, Unremovable
from miner.syntax.owl.kinds import BETWEEN_PROPERTIES
from miner.syntax.prefixes import Prefixes

_RELATING = (*BETWEEN_PROPERTIES, OWL.inverseOf)
_OF_NO_KIND = (RDF.Property, OWL.FunctionalProperty, OWL.DeprecatedProperty)


def check_declarations(
    removals: Iterable[Removal], rest: Ontology, added: Iterable[ax.Axiom]
) -> None:
    """Raise Unremovable for a statement that a term needs in order to be known for what it is.

    The `added` axioms are saved with the removals, and with declarations of their properties.
    """
    types = [(triple[0], triple[2]) for triple in rest.outline if declares(triple)]
    declared = {term for term, kind in types if kind not in _OF_NO_KIND}
    typed = {term for term, _ in types}
    for axiom in added:
        if _is_declaration(axiom):
            declared |= terms_in(axiom)
        declared.update(part.iri for part in ax.signature(axiom) if isinstance(part, ex.Property))
    shorten = Prefixes(rest.prefixes).shorten
    for removal in removals:
        unexplained = _restricted_without_hint(rest) if removal.file.syntax.is_rdf else set()
        axioms = [statement for statement in removal.statements if isinstance(statement, ax.Axiom)]
        for axiom in axioms:
            # Being functional says that a term is a property, and not of which kind.
            is_vague = isinstance(axiom, ax.Characteristic) and axiom.trait == ax.Trait.FUNCTIONAL
            for term, reason in _needs(axiom, removal, unexplained):
                if term not in declared and not (is_vague and term in typed):
                    raise Unremovable(axiom, reason.format(shorten(term)), removal.file)


def _needs(axiom: ax.Axiom, removal: Removal, unexplained: set[Term]) -> Iterator[tuple[Term, str]]:
    """Yield each term that needs the axiom unless it is declared elsewhere, and the reason."""
    for triple in sorted(removal.stated.stating(axiom)):
        term = triple[0]
        if declares(triple) and _is_declaration(axiom):
            if any(term in other for other in removal.rest.triples):
                yield term, "it is the only declaration of {}, which other statements use"
        elif declares(triple) and removal.file.syntax.is_rdf:
            yield term, "it is the only declaration of {}"
        for property in sorted(unexplained.intersection(_hinted_at(triple))):
            yield property, "it is all that tells which kind of property {} is; declare that first"


def _restricted_without_hint(ontology: Ontology) -> set[Term]:
    """Return the properties of restrictions whose kind no other statement hints at.

    Protégé cannot read a restriction on such a property, unless the property is declared.
    """
    restricted = {value for _, link, value in ontology.outline if link == OWL.onProperty}
    return set(filter(is_iri, restricted)).difference(*map(_hinted_at, ontology.outline))


def _hinted_at(triple: Triple) -> tuple[Term, ...]:
    subject, predicate, value = triple
    if predicate in _RELATING:
        return subject, value
    return (subject,) if predicate == RDFS.range else ()


def _is_declaration(axiom: ax.Axiom) -> bool:
    return isinstance(axiom, ax.OtherAxiom) and axiom.kind == "Declaration"
