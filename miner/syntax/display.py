"""Showing any axiom or shape on one line, with entities by label."""

import re
from typing import get_args

from miner.model import axioms as ax
from miner.model.candidates import Statement
from miner.model.shapes import Shape
from miner.model.term_axioms import annotation_in, declared_by
from miner.syntax.manchester.writer import ManchesterWriter, by_label
from miner.syntax.names import Names
from miner.syntax.shacl.abridging import abridged
from miner.syntax.shacl.summary import ShapeSummary
from miner.syntax.tokens import Role, Token, plain_text, spaced

_KINDS = {
    kind: " ".join(re.findall("[A-Z][a-z]*", kind.__name__)).lower() for kind in get_args(Statement)
} | {
    ax.SubPropertyOf: "subproperty",
    ax.PropertyDomain: "domain",
    ax.PropertyRange: "range",
    ax.HasKey: "key",
}
_SUPERCLASS_KINDS = {
    "SomeValuesFrom": "some",
    "AllValuesFrom": "only",
    "HasValue": "value",
    "HasSelf": "self",
    "Cardinality": "cardinality",
}


def display_tokens(statement: Statement, names: Names) -> list[Token]:
    if isinstance(statement, Shape):
        return ShapeSummary(by_label(names)).shape(abridged(statement, names))
    writer = ManchesterWriter(by_label(names))
    if declared := declared_by(statement):
        kind, term = declared
        return spaced(Token(f"{kind.removeprefix('Named')}:", Role.KEYWORD), writer.term(term))
    if annotation := annotation_in(statement):
        return spaced(*map(writer.term, annotation))
    return writer.axiom(statement)


def display_text(statement: Statement, names: Names) -> str:
    return plain_text(display_tokens(statement, names))


def kind_name(statement: Statement) -> str:
    """Return a word or two for filters and reports: `subclass`, `some`, `domain`, `shape`."""
    match statement:
        case ax.SubClassOf(_, sup):
            return _SUPERCLASS_KINDS.get(type(sup).__name__, "subclass")
        case ax.Characteristic(trait):
            return trait.name.lower().replace("_", " ")
        case ax.OtherAxiom(kind):
            return kind
    return _KINDS[type(statement)]
