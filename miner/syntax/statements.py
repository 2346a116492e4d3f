"""The stored text of an axiom or a shape, and the identity derived from it."""

from hashlib import sha256

from miner.model.candidates import Statement
from miner.model.shapes import Shape
from miner.syntax.functional.reader import parse_axiom
from miner.syntax.functional.writer import functional
from miner.syntax.shacl.reader import parse_shape
from miner.syntax.shacl.writer import canonical_form, shape_document


def text_of(statement: Statement) -> str:
    """Functional syntax with whole IRIs, or a self-contained Turtle document."""
    return shape_document(statement) if isinstance(statement, Shape) else functional(statement)


def id_of(statement: Statement) -> str:
    """The same for equal statements, in every run and release."""
    form = canonical_form(statement) if isinstance(statement, Shape) else functional(statement)
    return sha256(form.encode()).hexdigest()[:16]


def parse_statement(kind: str, text: str) -> Statement:
    return parse_shape(text) if kind == "shape" else parse_axiom(text)
