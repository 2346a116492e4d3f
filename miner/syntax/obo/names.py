"""The IRIs of OBO's ids and tags, by section 5.9 of the OBO 1.4 specification as OWLAPI has it."""

import re
from dataclasses import dataclass, field
from urllib.parse import quote

from miner.errors import InputError
from miner.model.terms import NOT_IN_IRI, Term
from miner.model.vocabulary import OWL, RDF, RDFS, XSD, Namespace
from miner.syntax.obo.stanzas import unescaped

OBO = Namespace("http://purl.obolibrary.org/obo/")
OBO_IN_OWL = Namespace("http://www.geneontology.org/formats/oboInOwl#")

# Each tag's annotation property and its label. Any other tag is itself a name in oboInOwl.
TAGS: dict[str, tuple[Term, str | None]] = {
    "name": (RDFS.label, None),
    "comment": (RDFS.comment, None),
    "remark": (RDFS.comment, None),
    "is_obsolete": (OWL.deprecated, None),
    "def": (OBO.IAO_0000115, "definition"),
    "expand_expression_to": (OBO.IAO_0000424, "expand expression to"),
    "expand_assertion_to": (OBO.IAO_0000425, "expand assertion to"),
    "is_anti_symmetric": (OBO.IAO_0000427, "antisymmetric property"),
    "replaced_by": (OBO.IAO_0100001, "term replaced by"),
    "shorthand": (OBO_IN_OWL.shorthand, "shorthand"),
    "consider": (OBO_IN_OWL.consider, "consider"),
    "format-version": (OBO_IN_OWL.hasOBOFormatVersion, "has_obo_format_version"),
    "xref": (OBO_IN_OWL.hasDbXref, "database_cross_reference"),
    "alt_id": (OBO_IN_OWL.hasAlternativeId, "has_alternative_id"),
    "subset": (OBO_IN_OWL.inSubset, "in_subset"),
    "scope": (OBO_IN_OWL.hasScope, "has_scope"),
    "namespace": (OBO_IN_OWL.hasOBONamespace, "has_obo_namespace"),
    "BROAD": (OBO_IN_OWL.hasBroadSynonym, "has_broad_synonym"),
    "NARROW": (OBO_IN_OWL.hasNarrowSynonym, "has_narrow_synonym"),
    "EXACT": (OBO_IN_OWL.hasExactSynonym, "has_exact_synonym"),
    "RELATED": (OBO_IN_OWL.hasRelatedSynonym, "has_related_synonym"),
    "has_synonym_type": (OBO_IN_OWL.hasSynonymType, "has_synonym_type"),
    "subsetdef": (OBO_IN_OWL.SubsetProperty, "subset_property"),
    "synonymtypedef": (OBO_IN_OWL.SynonymTypeProperty, "synonym_type_property"),
    "namespace-id-rule": (OBO_IN_OWL.NamespaceIdRule, "namespace-id-rule"),
    "logical-definition-view-relation": (
        OBO_IN_OWL["logical-definition-view-relation"],
        "logical-definition-view-relation",
    ),
}

_BUILT_IN = {"owl": str(OWL), "rdf": str(RDF), "rdfs": str(RDFS), "xsd": str(XSD)}
_WHOLE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://|urn:|mailto:")
_PLAIN = re.compile(r"[\w.*-]*", re.ASCII)
_SHARED_RELATIONS = ("RO", "BFO")


@dataclass
class Typedef:
    """What must be known of a relation before the terms that use it are read."""

    xrefs: list[str] = field(default_factory=list)
    is_metadata: bool = False
    is_class_level: bool = False


class OboNames:
    """A translator of the ids in one OBO document into IRIs."""

    def __init__(self) -> None:
        self.ontology = "TEMP"
        self.id_spaces: dict[str, str] = {}
        self.typedefs: dict[str, Typedef] = {}
        self._terms: dict[str, Term] = {}

    def term(self, written: str) -> Term:
        if not (term := self._terms.get(written)):
            if written[0] == '"':
                raise InputError(f"expected an id, found {written[:40]}")
            term = self._terms[written] = whole(self._address(unescaped(self.expanded(written))))
        return term

    def relation(self, written: str) -> Term:
        """Return a relation's IRI. Even a prefixed id gives way to its xref to RO."""
        xrefs = self.typedefs[written].xrefs if written in self.typedefs else ()
        return self.term(next((xref for xref in xrefs if xref.startswith("RO:")), written))

    def expanded(self, written: str) -> str:
        """Return the id that a relation's shorthand stands for, and any other id unchanged.

        That is its last xref to RO or BFO, or else its first xref.
        """
        if ":" in written or written not in self.typedefs:
            return written
        xrefs = [xref for xref in self.typedefs[written].xrefs if xref != written]
        shared = [xref for xref in xrefs if xref.startswith(_SHARED_RELATIONS)]
        if shared:
            return shared[-1]
        return xrefs[0] if xrefs else written

    def _address(self, name: str) -> str:
        if _WHOLE.match(name):
            return name
        space, colon, local = name.partition(":")
        if not colon:
            return f"{OBO}{self.ontology}#{_encoded(name)}"
        if namespace := self.id_spaces.get(space, _BUILT_IN.get(space)):
            return namespace + local
        return f"{OBO}{space}{'#_' if '_' in local else '_'}{_encoded(local)}"


def whole(address: str) -> Term:
    """Return the address as an IRI, with the characters that no IRI may have percent-encoded."""
    return f"<{NOT_IN_IRI.sub(lambda match: quote(match[0]), address)}>"


def _encoded(local: str) -> str:
    """Percent-encode a local id as Java's URLEncoder does.

    The exception is letters beyond ASCII, which that would make all alike.
    """
    if _PLAIN.fullmatch(local):
        return local
    return quote(local, safe="*", errors="replace").replace("~", "%7E")
