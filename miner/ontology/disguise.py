"""Disguising triples so that owlready2 only stores them, and taking the disguise off again.

Left alone, owlready2 downloads imports, runs the Python module that an annotation names, builds a
Python class for each property (which fails on punning), and rewrites or refuses numbers. So the
terms that set it off are stored under IRIs that mean nothing to it. Blank nodes are too, which
keeps their labels.
"""

import re
from collections.abc import Iterable
from itertools import chain

from miner.model.terms import Term, Triple, literal
from miner.model.vocabulary import OWL, RDFS, XSD

_INERT, _BLANK = "<urn:axiomine:inert:", "<urn:axiomine:inert:_:"
_IN_HEX = "<urn:axiomine:inert:0x"
_SPACE = re.compile(r"\s")
# How the IRIs start that owlready2 acts on, or that would look like a disguise.
_ACTIVE = (
    *(OWL[name] for name in ("imports", "Ontology", "real")),
    *(OWL[f"{kind}Property"] for kind in ("Object", "Datatype", "Annotation")),
    *(RDFS.Proposition, f"<{XSD}", "<http://www.lesfleursdunormal.fr/", _INERT),
)
_UNESCAPED = re.compile("[\x00-\x1f\x7f\ufffe\uffff]")


def hidden(term: Term) -> str:
    """Return the term as it is stored."""
    if term[0] == "<":
        if not term.isascii() and _SPACE.search(term):  # at which owlready2 would split the line
            return f"{_IN_HEX}{term.encode().hex()}>"
        return _INERT + term[1:] if term.startswith(_ACTIVE) else term
    if term[0] == "_":
        return f"{_INERT}{term}>"
    if term[-1] != ">":
        return term
    text, _, datatype = term.rpartition("^^")
    return f"{text}^^{hidden(datatype)}"


def revealed(stored: str) -> Term:
    """Return the term that `hidden` stored in this way."""
    if stored[0] == "<":
        if not stored.startswith(_INERT):
            return stored
        if stored.startswith(_IN_HEX):
            return bytes.fromhex(stored[len(_IN_HEX) : -1]).decode()
        rest = stored[len(_INERT) :]
        return rest.removesuffix(">") if stored.startswith(_BLANK) else f"<{rest}"
    if _UNESCAPED.search(stored):
        stored = _UNESCAPED.sub(lambda match: literal(match[0])[1:-1], stored)
    if stored[-1] != ">":
        return stored
    text, _, datatype = stored.rpartition("^^")
    return f"{text}^^{revealed(datatype)}"


def hidden_lines(triples: Iterable[Triple]) -> bytes:
    """Return the triples in disguise, as N-Triples."""
    terms = list(chain.from_iterable(triples))
    spelled = {term: hidden(term) for term in set(terms)}
    template = "%s %s %s .\n" * (len(terms) // 3)
    return (template % tuple(map(spelled.__getitem__, terms))).encode()
