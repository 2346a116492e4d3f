"""The axioms that only declare or annotate a term, which the model keeps as text."""

import re

from miner.model.axioms import OtherAxiom
from miner.model.terms import Term, Triple

_DECLARATION = re.compile(r"Declaration\((\w+)\((<[^>]*>)\)\)")
_ANNOTATION = re.compile(r"AnnotationAssertion\((<[^>]*>) (<[^>]*>) (.*)\)", re.DOTALL)


def declaration_axiom(kind: str, term: Term) -> OtherAxiom:
    """Return the axiom that declares a term. `kind` is as in functional syntax, such as Class."""
    return OtherAxiom("Declaration", f"Declaration({kind}({term}))", frozenset({term}))


def declared_by(statement: object) -> tuple[str, Term] | None:
    """Return the kind and the term that a statement declares, if it is a declaration."""
    found = isinstance(statement, OtherAxiom) and _DECLARATION.fullmatch(statement.text)
    return (found[1], found[2]) if found else None


def annotation_in(statement: object) -> Triple | None:
    """Return the subject, property and value of a statement that annotates a named term."""
    found = isinstance(statement, OtherAxiom) and _ANNOTATION.fullmatch(statement.text)
    return (found[2], found[1], found[3]) if found else None
