"""The name of a class's node shape, which also tells whose shape it is."""

from dataclasses import replace

from miner.model import shapes as sh
from miner.model.terms import Term


def shape_name(term: Term, role: str = "") -> Term:
    """`ex:City` gives `ex:CityShape`."""
    return f"{term[:-1]}{role}Shape>"


def owned_by(term: Term, shape: sh.Shape) -> sh.Shape:
    """Names the shape after its class, if its targets alone do not tell which is meant."""
    plain = shape.targets == {sh.Target(sh.TargetKind.CLASS, term)}
    return shape if plain else replace(shape, name=shape_name(term))


def owner_among(classes: set[Term], shape: sh.Shape) -> Term | None:
    """The class that the shape is for, of those that it spells out."""
    meant = (term for term in classes if len(classes) == 1 or shape_name(term) == shape.name)
    return next(meant, None)
