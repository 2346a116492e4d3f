"""The stored text of an axiom or a shape, and the identity derived from it."""

from hashlib import sha256

from miner.model.candidates import Statement
from miner.model.shapes import Shape
from miner.syntax.functional.reader import parse_axiom
from miner.syntax.functional.writer import functional
from miner.syntax.owl.rdf_reader import OUTSIDE_OWL, outside_owl
from miner.syntax.shacl.reader import parse_shape
from miner.syntax.shacl.writer import canonical_form, shape_document

_ID_LENGTH = 16


def text_of(statement: Statement) -> str:
    """Return an axiom in functional syntax with whole IRIs, or a shape as a Turtle document."""
    return shape_document(statement) if isinstance(statement, Shape) else functional(statement)


def id_of(statement: Statement) -> str:
    """Return an id that is the same for equal statements, in every run and release."""
    form = canonical_form(statement) if isinstance(statement, Shape) else functional(statement)
    return sha256(form.encode()).hexdigest()[:_ID_LENGTH]


def parse_statement(kind: str, text: str) -> Statement:
    """Parse what `text_of` wrote: a shape if `kind` is `shape`, or else an axiom."""
    if kind == "shape":
        return parse_shape(text)
    return outside_owl(text) if text.startswith(f"{OUTSIDE_OWL}(") else parse_axiom(text)
