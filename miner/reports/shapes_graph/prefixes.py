"""The prefixes of an exported shapes graph."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import count

from miner.model.terms import Term, is_iri, namespace_of
from miner.syntax.prefixes import Prefixes
from miner.syntax.turtle import Collection, Resource, Value

_WORTH_A_PREFIX = 3  # mentions
_WORD = re.compile("[a-z][a-z0-9]+")
_EMPTY_WORDS = {"ns", "www", "org", "com", "net", "ontology", "schema", "vocab", "owl", "rdf"}


def prefixes_for(
    resources: Iterable[Resource], known: Mapping[str, str], declared: Mapping[str, str]
) -> dict[str, str]:
    """The file's own come first and keep their meaning. Some are made up, as for N-Triples data."""
    bases = set(declared.values())
    prefixes = {**{name: base for name, base in known.items() if base not in bases}, **declared}
    shorten = Prefixes(prefixes).shorten
    whole = (term for one in resources for term in _iris(one) if shorten(term) == term)
    for namespace, mentions in sorted(Counter(map(namespace_of, whole)).items()):
        if mentions >= _WORTH_A_PREFIX and namespace not in prefixes.values():
            stem = _stem(namespace)
            options = (f"{stem}{number}" if number > 1 else stem for number in count(1))
            free = next(one for one in options if one not in prefixes and one not in known)
            prefixes[free] = namespace
    return prefixes


def _stem(namespace: str) -> str:
    """The last word of the path that says something, or else the first of the host."""
    host, _, path = namespace.lower().partition(":")[2].lstrip("/").partition("/")
    words = [*reversed(_WORD.findall(path)), *_WORD.findall(host)]
    return next((word for word in words if word not in _EMPTY_WORDS), "ns")


def _iris(value: Value) -> Iterator[Term]:
    if isinstance(value, str):
        yield from [value] * is_iri(value)
    elif isinstance(value, Collection):
        for item in value.items:
            yield from _iris(item)
    else:
        yield from _iris(value.subject) if value.subject else ()
        for _, inner in value.properties:
            yield from _iris(inner)
