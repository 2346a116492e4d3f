"""Making up names for an exported shapes graph: its prefixes, and numbered names of shapes."""

import re
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping
from itertools import count

from miner.model.terms import Term, address_of, is_iri, namespace_of
from miner.syntax.prefixes import Prefixes
from miner.syntax.turtle import Collection, Resource, Value

_WORTH_A_PREFIX = 3  # mentions
_WORD = re.compile("[a-z][a-z0-9]+")
_GENERIC_WORDS = {"ns", "www", "org", "com", "net", "ontology", "schema", "vocab", "owl", "rdf"}


def prefixes_for(
    resources: Iterable[Resource], known: Mapping[str, str], declared: Mapping[str, str]
) -> dict[str, str]:
    """Return the prefixes to write the resources with.

    Those that the file has `declared` keep their meaning, and win over the `known` ones. A
    namespace that is used often and has neither, as in N-Triples data, gets one that is made up.
    """
    declared_bases = set(declared.values())
    prefixes = {name: base for name, base in known.items() if base not in declared_bases}
    prefixes.update(declared)
    shorten = Prefixes(prefixes).shorten
    terms = (term for resource in resources for term in _iris_in(resource))
    mentions = Counter(namespace_of(term) for term in terms if shorten(term) == term)
    for namespace in sorted(mentions):
        if mentions[namespace] >= _WORTH_A_PREFIX and namespace not in prefixes.values():
            prefixes[free_prefix(namespace, {*prefixes, *known})] = namespace
    return prefixes


def free_prefix(namespace: str, taken: Container[str]) -> str:
    """Make up a prefix for the namespace."""
    return next(name for name in _numbered(_prefix_stem(namespace)) if name not in taken)


def numbered_names(name: Term) -> Iterator[Term]:
    """Yield the IRI, and then the IRI with 2, 3 and so on at its end, to pick a free one from."""
    return (f"<{address}>" for address in _numbered(address_of(name)))


def _numbered(stem: str) -> Iterator[str]:
    yield stem
    for number in count(2):
        yield f"{stem}{number}"


def _prefix_stem(namespace: str) -> str:
    """Return the last word of the path that is not generic, or else the first of the host.

    A word that is in both comes first, since it is the vocabulary's name.
    """
    _, _, after_scheme = namespace.lower().partition(":")
    host, _, path = after_scheme.lstrip("/").partition("/")
    of_path, of_host = _WORD.findall(path), _WORD.findall(host)
    words = [*(word for word in of_path if word in of_host), *reversed(of_path), *of_host]
    return next((word for word in words if word not in _GENERIC_WORDS), "ns")


def _iris_in(value: Value) -> Iterator[Term]:
    """Yield the IRIs that are subjects or values, at any depth."""
    if isinstance(value, str):
        if is_iri(value):
            yield value
    elif isinstance(value, Collection):
        for item in value.items:
            yield from _iris_in(item)
    else:
        if value.subject:
            yield from _iris_in(value.subject)
        for _, inner in value.properties:
            yield from _iris_in(inner)
