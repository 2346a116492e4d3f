"""Writing an IRI the way that a file writes others of its namespace."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping

from miner.files.iris import resolve
from miner.model.terms import Term, address_of, datatype_of, is_iri, is_literal, lexical_form
from miner.ontology.insertion.layout import most_common
from miner.syntax.prefixes import Prefixes

_RELATIVE = re.compile(r'<([^<>:\s"\\]+)>')


class Habits:
    """The way that a file writes each namespace's IRIs, such as `#City` or `&ex;City`."""

    def __init__(self, examples: Iterable[tuple[str, str]]) -> None:
        """Learn from examples, each an IRI as written and the address that it stands for."""
        starts = defaultdict(list)
        for written, address in examples:
            namespace, local = _split(address)
            if local and written.endswith(local):
                starts[namespace].append(written.removesuffix(local))
        self._starts = {namespace: most_common(seen, "") for namespace, seen in starts.items()}

    def spell(self, address: str, escape: Callable[[str], str] = str) -> str:
        """Write the address as the file writes its namespace, or else whole."""
        namespace, local = _split(address)
        start = self._starts.get(namespace)
        if start is None or not re.fullmatch(r"\w[^:?]*", local):
            return escape(address)
        return start + escape(local)

    def knows(self, address: str) -> bool:
        namespace, _ = _split(address)
        return namespace in self._starts


def _split(address: str) -> tuple[str, str]:
    cut = address.rfind("#" if "#" in address else "/") + 1
    return address[:cut], address[cut:]


def name_speller(text: str, base: str, prefixes: Mapping[str, str]) -> Callable[[Term], str]:
    """Return a function that spells terms as the text does: `prefix:name` or `<reference>`."""
    shortener = Prefixes(prefixes)
    habits = Habits((written, resolve(written, base)) for written in _RELATIVE.findall(text))

    def spell(term: Term) -> str:
        short = shortener.shorten(term)
        return f"<{habits.spell(address_of(term))}>" if is_iri(short) else short

    return spell


def owl_literal(term: Term, spell: Callable[[Term], str]) -> str:
    """Write a literal for functional or Manchester syntax.

    Those escape only the quote and the backslash.
    """
    quoted = re.sub(r'["\\]', r"\\\g<0>", lexical_form(term))
    suffix = term[term.rindex('"') + 1 :]
    return f'"{quoted}"' + (f"^^{spell(datatype_of(term))}" if suffix[:1] == "^" else suffix)


def with_owl_literals(spell: Callable[[Term], str]) -> Callable[[Term], str]:
    return lambda term: owl_literal(term, spell) if is_literal(term) else spell(term)
