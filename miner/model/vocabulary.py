"""The standard namespaces. `RDF.type` and `SH["class"]` are terms."""

from miner.model.terms import Term


class Namespace:
    """A base IRI, whose attributes and items are the terms that start with it."""

    def __init__(self, base: str) -> None:
        self._start = f"<{base}"

    def __getitem__(self, name: str) -> Term:
        return f"{self._start}{name}>"

    def __getattr__(self, name: str) -> Term:
        if name.startswith("_"):
            raise AttributeError(name)
        self.__dict__[name] = term = self[name]
        return term

    def __contains__(self, term: Term) -> bool:
        return term.startswith(self._start)

    def __str__(self) -> str:
        return self._start[1:]


RDF = Namespace("http://www.w3.org/1999/02/22-rdf-syntax-ns#")
RDFS = Namespace("http://www.w3.org/2000/01/rdf-schema#")
OWL = Namespace("http://www.w3.org/2002/07/owl#")
XSD = Namespace("http://www.w3.org/2001/XMLSchema#")
SH = Namespace("http://www.w3.org/ns/shacl#")
SKOS = Namespace("http://www.w3.org/2004/02/skos/core#")
PSH = Namespace("http://ns.inria.fr/probabilistic-shacl/")
AXIOMINE = Namespace("urn:axiomine:")

STANDARD_PREFIXES = {
    "owl": str(OWL),
    "rdf": str(RDF),
    "rdfs": str(RDFS),
    "sh": str(SH),
    "xsd": str(XSD),
}

# Understood when typed and used when shown, unless the user's files bind these names otherwise.
COMMON_PREFIXES = {
    "dbo": "http://dbpedia.org/ontology/",
    "dbp": "http://dbpedia.org/property/",
    "dbr": "http://dbpedia.org/resource/",
    "dcterms": "http://purl.org/dc/terms/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "schema": "http://schema.org/",
    "skos": str(SKOS),
    "wd": "http://www.wikidata.org/entity/",
    "wdt": "http://www.wikidata.org/prop/direct/",
}

_RESERVED = tuple(f"<{namespace}" for namespace in (RDF, RDFS, OWL, XSD))


def is_reserved(term: Term) -> bool:
    """Tell whether the term belongs to RDF, RDFS, OWL or XSD, not to the user's domain."""
    return term.startswith(_RESERVED)
