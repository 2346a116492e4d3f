"""Short names for entities that would otherwise be shown alike."""

import re
from collections import Counter
from collections.abc import Callable, Container, Iterator, Mapping
from urllib.parse import unquote

from miner.model.terms import Term, local_name, namespace_of

# Parts of a namespace that do not say whose it is: versions, and words that many have.
_VAGUE = re.compile(
    r"v?[\d._-]*|https?:|ns|owl|rdf|terms|schema|ontology|ontologies|vocab(ulary)?", re.IGNORECASE
)


def told_apart(
    labels: Mapping[Term, str], taken: Container[str], short: Callable[[Term], str]
) -> dict[Term, str]:
    """Return, for each of these terms, the first of its `longer_names` that no other has tried.

    `labels` are the labels that they share, and `taken` has the labels of all entities.
    """
    options = {term: longer_names(term, label, short(term)) for term, label in labels.items()}
    chosen: dict[Term, str] = {}
    tried: set[str] = set()
    while options:
        proposed = {term: next(names, term) for term, names in options.items()}
        uses = Counter(proposed.values())
        for term, name in proposed.items():
            if name == term or (uses[name] == 1 and name not in tried and name not in taken):
                chosen[term] = name
                del options[term]
        tried.update(uses)
    return chosen


def longer_names(term: Term, label: str, short: str) -> Iterator[str]:
    """Yield ever longer names that say a term's label and something of its IRI.

    `short` is the term with a prefix, or else whole. The last name has all of that.
    """
    local = unquote(local_name(term))
    if local and local != label:
        # With a colon, it would be read as a prefixed name.
        if label.casefold() in local.casefold() and ":" not in local:
            yield local
        yield f"{label} ({local})"
    if short == term:
        parts = [part for part in re.split("[/#]", namespace_of(term)) if part]
        telling = [part for part in parts if not _VAGUE.fullmatch(part)]
        ends = ["/".join(parts[start:]) for start in reversed(range(1, len(parts)))]
        for place in (*reversed(telling), *ends):
            yield f"{label} ({place})"
    yield short if short.endswith(f":{label}") else f"{label} ({short})"
