"""What an ontology says in words about its terms, and finding a term by those words."""

from collections.abc import Iterable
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
_BUILT_IN = frozenset(
    [RDFS[name] for name in ("label", "comment", "seeAlso", "isDefinedBy")]
    + [OWL[name] for name in ("deprecated", "versionInfo", "priorVersion")]
    + [OWL.backwardCompatibleWith, OWL.incompatibleWith]
)


def may_annotate(predicate: Term) -> bool:
    return predicate in _BUILT_IN or not is_reserved(predicate)


def folded(text: str) -> str:
    return " ".join(normalize("NFC", text).casefold().split())


def best_matches(
    text: str, entities: Iterable[Term], names: Iterable[tuple[Term, str, bool]], limit: int
) -> list[Term]:
    """`names` are labels and synonyms, each with its term and whether it is a synonym."""
    wanted = folded(text.strip().removeprefix("<").removesuffix(">"))
    words = wanted.split()
    ranks: dict[Term, tuple[int, bool, int, str]] = {}

    def weigh(term: Term, name: str, is_synonym: bool) -> None:
        name = folded(name)
        if words and all(word in name for word in words):
            fits = [name == wanted, name.startswith(wanted), f" {wanted}" in name, True]
            rank = (fits.index(True), is_synonym, len(name), name)
            ranks[term] = min(rank, ranks.get(term, rank))

    for term in entities:
        weigh(term, unquote(local_name(term)), False)
        if ":" in wanted or "/" in wanted or "#" in wanted:
            weigh(term, address_of(term), True)
    for name in names:
        weigh(*name)
    return sorted(ranks, key=lambda term: (ranks[term], term))[:limit]
