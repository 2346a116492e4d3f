"""The text with which the editing of a candidate starts."""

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


def editable(statement: Statement, names: Names) -> tuple[str, bool] | None:
    """The text, and whether it is Turtle: that of a shape which Manchester syntax cannot say."""
    if text := editable_text(statement, names):
        return text, False
    return (
        (shape_document(statement, names.prefixes), True) if isinstance(statement, Shape) else None
    )


def edited_shape(turtle: str) -> Shape:
    """Standard prefixes need no declaring. They share the first line, so that errors name hers."""
    known = "".join(f"@prefix {name}: {iri(base)} . " for name, base in STANDARD_PREFIXES.items())
    shape = parse_shape(known + turtle)
    if not shape.targets:
        raise InputError("the shape needs a target, such as sh:targetClass")
    return shape


def editable_text(statement: Statement, names: Names) -> str:
    """A shape is put as the axiom that says the same. It is empty where there is none."""
    if not isinstance(statement, Shape):
        return "" if isinstance(statement, ax.OtherAxiom) else display_text(statement, names)
    first, *others = claims = Claims(names).of(statement)
    tests = [_test_of(one) for one in claims if one.test]
    if len(tests) < len(claims) or any(one.subject != first.subject for one in others):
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
    """`some owl:Thing` could not be read back if the property has literals."""
    assert claim.test
    if isinstance(claim.test, ex.SomeValuesFrom) and claim.test.filler == ex.THING:
        return ex.Cardinality(ex.Bound.MIN, 1, claim.test.property, ex.THING)
    return claim.test
