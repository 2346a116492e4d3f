"""An ontology document in one of OWL's own syntaxes, as the calls of its structure."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from miner.errors import InputError
from miner.files.iris import resolve
from miner.jobs import Job
from miner.model.terms import Term, iri, literal
from miner.model.vocabulary import RDF, STANDARD_PREFIXES
from miner.syntax.functional.calls import LANGUAGE_TAG, checked_language
from miner.syntax.functional.writer import Call


class Item(NamedTuple):
    """An axiom, an import or an annotation of the ontology, and where it stands in the text."""

    call: Call
    start: int
    end: int


@dataclass
class OwlDocument:
    """What a reader collects from a document: its prefixes, its IRIs and its items."""

    base: str
    job: Job
    prefixes: dict[str, str] = field(default_factory=dict)
    iris: list[Term] = field(default_factory=list)  # the ontology's, then its version's
    items: list[Item] = field(default_factory=list)
    close: int | None = None  # where the token that ends the ontology starts
    _terms: dict[str, Term] = field(default_factory=dict)

    def add(self, call: Call, start: int, end: int) -> None:
        self.job.check()
        self.items.append(Item(call, start, end))

    def whole(self, reference: str) -> Term:
        """Return the IRI of a reference that may be relative to the document's base."""
        return loose_iri(resolve(reference, self.base))

    def term(self, name: str) -> Term:
        """Return the term for `<reference>`, `prefix:name` or `_:label`."""
        if name not in self._terms:
            self._terms[name] = self._term(name)
        return self._terms[name]

    def _term(self, name: str) -> Term:
        if name.startswith("<"):
            return self.whole(name[1:-1])
        return blank_node(name[2:]) if name.startswith("_:") else expanded(name, self.prefixes)


def loose_iri(address: str) -> Term:
    """Return the address as an IRI, refusing every fault but a space.

    As in the RDF syntaxes, a space is left for whoever takes the triples to mend or refuse.
    """
    iri(address.replace(" ", "%20"))  # only as a check
    return f"<{address}>"


def expanded(name: str, prefixes: Mapping[str, str]) -> Term:
    """Return the IRI of a prefixed name. A name with no colon is in the default namespace."""
    prefix, local = name.split(":", 1) if ":" in name else ("", name)
    namespace = prefixes.get(prefix, STANDARD_PREFIXES.get(prefix))
    if namespace is None:
        raise InputError(f"the prefix '{prefix}:' of {name!r} is not declared")
    return loose_iri(namespace + local.replace("\\", ""))


def blank_node(label: str) -> Term:
    """Return the blank node for an anonymous individual, whose label N-Triples may not allow."""
    return f"_:i{label.encode(errors='replace').hex()}"


def plain_or_typed(text: str, datatype: Term | None, language: str | None) -> Term:
    """Return a literal, taking an rdf:PlainLiteral as the string or tagged string it spells."""
    if datatype == RDF.PlainLiteral:
        datatype = None
        before, sign, tag = text.rpartition("@")
        if sign and not language and (not tag or LANGUAGE_TAG.fullmatch(tag)):
            text, language = before, tag
    return literal(text, datatype, checked_language(language))


def quoted_literal(quoted: str, datatype: Term | None, language: str | None) -> Term:
    """Return a literal of a functional or Manchester file.

    Those escape only the quote and the backslash.
    """
    text = re.sub(r'\\(["\\])', r"\1", quoted) if "\\" in quoted else quoted
    return plain_or_typed(text, datatype, language)
