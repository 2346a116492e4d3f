"""The OWL 2 datatype map and its hierarchy."""

from functools import cache

from miner.model.terms import Term
from miner.model.vocabulary import OWL, RDF, RDFS, XSD

_PARENT = {
    OWL.rational: OWL.real,
    XSD.decimal: OWL.rational,
    XSD.integer: XSD.decimal,
    XSD.nonNegativeInteger: XSD.integer,
    XSD.positiveInteger: XSD.nonNegativeInteger,
    XSD.unsignedLong: XSD.nonNegativeInteger,
    XSD.unsignedInt: XSD.unsignedLong,
    XSD.unsignedShort: XSD.unsignedInt,
    XSD.unsignedByte: XSD.unsignedShort,
    XSD.nonPositiveInteger: XSD.integer,
    XSD.negativeInteger: XSD.nonPositiveInteger,
    XSD.long: XSD.integer,
    XSD.int: XSD.long,
    XSD.short: XSD.int,
    XSD.byte: XSD.short,
    XSD.dateTimeStamp: XSD.dateTime,
    XSD.string: RDF.PlainLiteral,
    RDF.langString: RDF.PlainLiteral,
    XSD.normalizedString: XSD.string,
    XSD.token: XSD.normalizedString,
    XSD.language: XSD.token,
    XSD.NMTOKEN: XSD.token,
    XSD.Name: XSD.token,
    XSD.NCName: XSD.Name,
}

OWL2_DATATYPES = frozenset(
    {*_PARENT, *_PARENT.values(), RDFS.Literal, RDF.XMLLiteral}
    | {XSD[name] for name in ("double", "float", "boolean", "hexBinary", "base64Binary", "anyURI")}
) - {RDF.langString}


@cache
def with_supertypes(datatype: Term) -> tuple[Term, ...]:
    """Return the datatype and those above it, narrowest first, ending in rdfs:Literal."""
    if datatype == RDFS.Literal:
        return (datatype,)
    return (datatype, *with_supertypes(_PARENT.get(datatype, RDFS.Literal)))


def is_known_datatype(term: Term) -> bool:
    return term in XSD or term in OWL2_DATATYPES or term in (RDF.langString, RDF.HTML)
