"""What an ontology says in words about its terms, and finding a term by those words."""

from collections.abc import Iterable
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


def may_annotate(predicate: Term) -> bool:
    return predicate in BUILT_IN_ANNOTATIONS or not is_reserved(predicate)


def folded(text: str) -> str:
    return " ".join(normalize("NFC", text).casefold().split())


def is_synonym(property: Term) -> bool:
    return property in SYNONYMS or local_name(property).lower().endswith("synonym")


class NameIndex:
    def __init__(self, entities: Iterable[Term], names: Iterable[tuple[Term, str, bool]]) -> None:
        """`names` are labels and synonyms, each with its term and whether it is a synonym."""
        self._entities = list(entities)
        self._names = [(folded(name), term, is_synonym) for term, name, is_synonym in names]
        self._names += [(folded(unquote(local_name(one))), one, False) for one in self._entities]

    def best(self, text: str, limit: int) -> list[Term]:
        """Whole names first, then those that start so, then by a word, then by any part."""
        wanted = folded(text.strip().removeprefix("<").removesuffix(">"))
        fitting = self._names if wanted else []
        if not {":", "/", "#"}.isdisjoint(wanted):
            fitting = fitting + [(address_of(one).casefold(), one, True) for one in self._entities]
        for word in wanted.split():
            fitting = [one for one in fitting if word in one[0]]
        as_word = f" {wanted}"

        def rank(name: str, term: Term, is_synonym: bool) -> tuple[int, bool, int, str, Term]:
            fits = [name == wanted, name.startswith(wanted), as_word in name, True]
            return fits.index(True), is_synonym, len(name), name, term

        ranked = sorted(starmap(rank, fitting))
        return list(dict.fromkeys(one[-1] for one in ranked))[:limit]
