"""The text with which the editing of a candidate starts."""

from typing import NamedTuple

from miner.errors import InputError
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Statement
from miner.model.claims import Claim, Claims, is_domain
from miner.model.shapes import Shape
from miner.model.terms import iri
from miner.model.vocabulary import STANDARD_PREFIXES
from miner.syntax.display import display_text
from miner.syntax.names import Names
from miner.syntax.shacl.reader import parse_shape
from miner.syntax.shacl.writer import shape_document


class EditableText(NamedTuple):
    """A statement as the editor first shows it."""

    text: str
    is_turtle: bool  # for a shape that Manchester syntax cannot say


def editable(statement: Statement, names: Names) -> EditableText | None:
    """Return the statement in Manchester syntax or else in Turtle, or None if neither says it."""
    if text := editable_text(statement, names):
        return EditableText(text, is_turtle=False)
    if isinstance(statement, Shape):
        return EditableText(shape_document(statement, names.prefixes), is_turtle=True)
    return None


def edited_shape(turtle: str) -> Shape:
    """Parse the shape that the user typed, in which standard prefixes need no declaring.

    Their declarations share her first line, so that errors name her line numbers.
    """
    known = "".join(f"@prefix {name}: {iri(base)} . " for name, base in STANDARD_PREFIXES.items())
    shape = parse_shape(known + turtle)
    if not shape.targets:
        raise InputError("the shape needs a target, such as sh:targetClass")
    return shape


def editable_text(statement: Statement, names: Names) -> str:
    """Return the statement in Manchester syntax, or an empty text if that cannot say it.

    A shape is put as the axiom that says the same.
    """
    if not isinstance(statement, Shape):
        return "" if isinstance(statement, ax.OtherAxiom) else display_text(statement, names)
    first, *others = claims = Claims(names).of(statement)
    tests = [_test_of(claim) for claim in claims if claim.test]
    if len(tests) < len(claims) or any(claim.subject != first.subject for claim in others):
        return ""
    if first.subject:
        return display_text(ax.SubClassOf(first.subject, ex.intersection_of(tests)), names)
    if others or not first.property:
        return ""
    if is_domain(first):
        return display_text(ax.PropertyDomain(first.property, tests[0]), names)
    if isinstance(first.test, ex.AllValuesFrom):
        return display_text(ax.PropertyRange(first.property, first.test.filler), names)
    holders = ex.Cardinality(ex.Bound.MIN, 1, first.property, ex.THING)
    return display_text(ax.SubClassOf(holders, tests[0]), names)


def _test_of(claim: Claim) -> ex.Expression:
    """Return the claim's class expression, with `min 1` for `some owl:Thing`.

    The latter could not be read back if the property has literals.
    """
    assert claim.test
    if isinstance(claim.test, ex.SomeValuesFrom) and claim.test.filler == ex.THING:
        return ex.Cardinality(ex.Bound.MIN, 1, claim.test.property, ex.THING)
    return claim.test
