"""What an ontology says in words about its terms, and finding a term by those words."""

from collections.abc import Iterable
from enum import IntEnum
from itertools import starmap
from unicodedata import normalize
from urllib.parse import unquote

from miner.model.terms import Term, address_of, local_name
from miner.model.vocabulary import OWL, RDFS, SKOS, Namespace, is_reserved

_OBO = Namespace("http://www.geneontology.org/formats/oboInOwl#")
LABELS = (RDFS.label, SKOS.prefLabel)
SYNONYMS = (
    SKOS.altLabel,
    SKOS.hiddenLabel,
    *(_OBO[f"has{scope}Synonym"] for scope in ("", "Exact", "Narrow", "Broad", "Related")),
    _OBO.id,
    "<http://purl.obolibrary.org/obo/IAO_0000118>",  # alternative label
)
BUILT_IN_ANNOTATIONS = frozenset(
    [RDFS[name] for name in ("label", "comment", "seeAlso", "isDefinedBy")]
    + [OWL[name] for name in ("deprecated", "versionInfo", "priorVersion")]
    + [OWL.backwardCompatibleWith, OWL.incompatibleWith]
)

_HINTING = (
    "http://schema.org/",
    "https://schema.org/",
    "http://purl.org/dc/dcam/",
    "https://w3id.org/semanticarts/ns/ontology/gist/",
)
# These name some of the classes that a property is meant for, without entailing anything.
DOMAIN_HINTS = frozenset(f"<{namespace}domainIncludes>" for namespace in _HINTING)
RANGE_HINTS = frozenset(f"<{namespace}rangeIncludes>" for namespace in _HINTING)
READ_BY_REVIEW = DOMAIN_HINTS | RANGE_HINTS | {OWL.deprecated}


def may_annotate(predicate: Term) -> bool:
    """Tell whether the predicate could be an annotation property, going by its IRI alone."""
    return predicate in BUILT_IN_ANNOTATIONS or not is_reserved(predicate)


def folded(text: str) -> str:
    """Return a key that ignores letter case, spacing, and how accents are encoded."""
    return " ".join(normalize("NFC", text).casefold().split())


def is_synonym(property: Term) -> bool:
    return property in SYNONYMS or local_name(property).lower().endswith("synonym")


class Fit(IntEnum):
    """How well a name matches a searched text, from best to worst."""

    WHOLE = 0
    START = 1
    START_OF_A_WORD = 2
    ALL_WORDS = 3
    NONE = 4


def fit_of(name: str, wanted: str) -> Fit:
    """Return how well a name matches a text. Both must be folded in the same way."""
    if name == wanted:
        return Fit.WHOLE
    if name.startswith(wanted):
        return Fit.START
    if f" {wanted}" in name:
        return Fit.START_OF_A_WORD
    return Fit.ALL_WORDS if all(word in name for word in wanted.split()) else Fit.NONE


class NameIndex:
    """An index that finds entities by their labels, synonyms, local names and IRIs."""

    def __init__(self, entities: Iterable[Term], names: Iterable[tuple[Term, str, bool]]) -> None:
        """Index the entities. Each of `names` is a term, a name, and whether it is a synonym."""
        self._entities = list(entities)
        self._names = [(folded(name), term, is_synonym) for term, name, is_synonym in names]
        self._names += [(folded(unquote(local_name(term))), term, False) for term in self._entities]

    def best(self, text: str, limit: int) -> list[Term]:
        """Return the entities whose names have every word of the text, best `Fit` first."""
        wanted = folded(text.strip().removeprefix("<").removesuffix(">"))
        fitting = self._names if wanted else []
        may_be_iri = not {":", "/", "#"}.isdisjoint(wanted)
        if may_be_iri:
            fitting = fitting + [
                (address_of(term).casefold(), term, True) for term in self._entities
            ]
        for word in wanted.split():
            fitting = [
                (name, term, is_synonym) for name, term, is_synonym in fitting if word in name
            ]

        def rank(name: str, term: Term, is_synonym: bool) -> tuple[int, bool, int, str, Term]:
            return fit_of(name, wanted), is_synonym, len(name), name, term

        ranked = sorted(starmap(rank, fitting))
        return list(dict.fromkeys(term for _, _, _, _, term in ranked))[:limit]
