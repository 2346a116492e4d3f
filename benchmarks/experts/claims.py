"""The one form in which both the experts' facts and our advice are compared."""

from enum import StrEnum
from typing import NamedTuple, TypeAlias

from miner.model.hierarchy import Step
from miner.model.terms import Term

ANY_SUBJECT = "*"  # the owner of what is said of a property wherever it is used


class Kind(StrEnum):
    """What a claim is about, spelt as in `experts.tsv`. The comments say what its value is."""

    # A number of values.
    MIN = "min"
    MAX = "max"
    # A set of terms, any one of which will do.
    CLASS = "class"
    DATATYPE = "datatype"
    SOME_CLASS = "some class"
    SOME_DATATYPE = "some datatype"
    DOMAIN = "domain"
    IN = "in"
    HAS_VALUE = "hasValue"
    LANGUAGE_IN = "languageIn"
    # Another class. These claims have no property.
    SUBCLASS = "subclass"
    EQUIVALENT = "equivalent"
    DISJOINT = "disjoint"
    # Another property.
    INVERSE = "inverse"
    SUBPROPERTY = "subproperty"
    DISJOINT_PROPERTIES = "disjoint properties"
    # One term.
    NODE_KIND = "nodeKind"
    PATTERN = "pattern"
    # No value.
    UNIQUE_LANG = "uniqueLang"
    SYMMETRIC = "symmetric"
    ASYMMETRIC = "asymmetric"
    TRANSITIVE = "transitive"
    REFLEXIVE = "reflexive"
    IRREFLEXIVE = "irreflexive"
    DESCRIBED = "described"  # only as a fact: the experts give the class this property


TYPE_KINDS = (Kind.CLASS, Kind.DATATYPE, Kind.SOME_CLASS, Kind.SOME_DATATYPE)
SET_KINDS = (*TYPE_KINDS, Kind.DOMAIN, Kind.IN, Kind.HAS_VALUE, Kind.LANGUAGE_IN)
PROPERTY_PAIR_KINDS = (Kind.INVERSE, Kind.SUBPROPERTY, Kind.DISJOINT_PROPERTIES)
TRAIT_KINDS = (Kind.SYMMETRIC, Kind.ASYMMETRIC, Kind.TRANSITIVE, Kind.REFLEXIVE, Kind.IRREFLEXIVE)

Value: TypeAlias = int | frozenset[Term] | Term | Step | None


class ExpertClaim(NamedTuple):
    """One thing said of a class, or of a property on a class. The experts' own are called facts."""

    owner: Term  # a class, or ANY_SUBJECT
    property: Step | None
    kind: Kind
    value: Value = None
