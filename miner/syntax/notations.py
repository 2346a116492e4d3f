"""What each kind of axiom is called in each syntax. Readers and writers share this table."""

from typing import NamedTuple

from miner.model import axioms as ax
from miner.model.terms import Term
from miner.model.vocabulary import OWL, RDFS


class Notation(NamedTuple):
    kind: type
    functional: str  # also in OWL/XML; {} stands for Object or Data
    manchester: str
    predicate: Term


_OF_CLASSES = [
    (ax.SubClassOf, "SubClassOf", "SubClassOf", RDFS.subClassOf),
    (ax.EquivalentClasses, "EquivalentClasses", "EquivalentTo", OWL.equivalentClass),
    (ax.DisjointClasses, "DisjointClasses", "DisjointWith", OWL.disjointWith),
    (ax.DisjointUnion, "DisjointUnion", "DisjointUnionOf", OWL.disjointUnionOf),
    (ax.HasKey, "HasKey", "HasKey", OWL.hasKey),
]
_OF_PROPERTIES = [
    (ax.SubPropertyOf, "Sub{}PropertyOf", "SubPropertyOf", RDFS.subPropertyOf),
    (ax.EquivalentProperties, "Equivalent{}Properties", "EquivalentTo", OWL.equivalentProperty),
    (ax.DisjointProperties, "Disjoint{}Properties", "DisjointWith", OWL.propertyDisjointWith),
    (ax.InverseProperties, "InverseObjectProperties", "InverseOf", OWL.inverseOf),
    (ax.PropertyDomain, "{}PropertyDomain", "Domain", RDFS.domain),
    (ax.PropertyRange, "{}PropertyRange", "Range", RDFS.range),
]
# By Manchester keyword. A characteristic has no row, since it is named after its trait.
CLASS_NOTATIONS = {row[2]: Notation(*row) for row in _OF_CLASSES}
PROPERTY_NOTATIONS = {row[2]: Notation(*row) for row in _OF_PROPERTIES}
NOTATIONS = {one.kind: one for one in (*CLASS_NOTATIONS.values(), *PROPERTY_NOTATIONS.values())}
