"""What each kind of axiom is called in each syntax. Readers and writers share this table."""

from typing import NamedTuple

from miner.model import axioms as ax
from miner.model.terms import Term
from miner.model.vocabulary import OWL, RDFS


class Notation(NamedTuple):
    """The names that one kind of axiom has in functional syntax, Manchester syntax and RDF."""

    kind: type
    functional: str  # also in OWL/XML; {} stands for Object or Data
    manchester: str
    predicate: Term


_OF_CLASSES = [
    Notation(ax.SubClassOf, "SubClassOf", "SubClassOf", RDFS.subClassOf),
    Notation(ax.EquivalentClasses, "EquivalentClasses", "EquivalentTo", OWL.equivalentClass),
    Notation(ax.DisjointClasses, "DisjointClasses", "DisjointWith", OWL.disjointWith),
    Notation(ax.DisjointUnion, "DisjointUnion", "DisjointUnionOf", OWL.disjointUnionOf),
    Notation(ax.HasKey, "HasKey", "HasKey", OWL.hasKey),
]
_OF_PROPERTIES = [
    Notation(ax.SubPropertyOf, "Sub{}PropertyOf", "SubPropertyOf", RDFS.subPropertyOf),
    Notation(
        ax.EquivalentProperties, "Equivalent{}Properties", "EquivalentTo", OWL.equivalentProperty
    ),
    Notation(
        ax.DisjointProperties, "Disjoint{}Properties", "DisjointWith", OWL.propertyDisjointWith
    ),
    Notation(ax.InverseProperties, "InverseObjectProperties", "InverseOf", OWL.inverseOf),
    Notation(ax.PropertyDomain, "{}PropertyDomain", "Domain", RDFS.domain),
    Notation(ax.PropertyRange, "{}PropertyRange", "Range", RDFS.range),
]
# By Manchester keyword. A characteristic has no row, since it is named after its trait.
CLASS_NOTATIONS = {notation.manchester: notation for notation in _OF_CLASSES}
PROPERTY_NOTATIONS = {notation.manchester: notation for notation in _OF_PROPERTIES}
NOTATIONS = {notation.kind: notation for notation in (*_OF_CLASSES, *_OF_PROPERTIES)}
