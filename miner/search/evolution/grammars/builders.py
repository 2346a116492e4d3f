"""Turning a model value with placeholders into a function that fills them."""

from collections.abc import Callable, Sequence
from dataclasses import fields, is_dataclass
from functools import cache
from operator import itemgetter
from typing import Any, NamedTuple

from miner.model import expressions as ex
from miner.model.terms import Term

_PLACEHOLDER = "<urn:axiomine:slot:"
_REMEMBERED_PARTS = 1 << 16
_COLLAPSING = {ex.IntersectionOf: ex.intersection_of, ex.UnionOf: ex.union_of}  # equal operands


class Builder(NamedTuple):
    """A function that fills the placeholders of a value, and the slots that those stand for."""

    slots: frozenset[int]
    build: Callable[[Sequence[Term]], Any]  # takes the terms of all slots, not only of its own


def placeholder(slot: int) -> Term:
    """Return the IRI that stands in a template for the term of a slot."""
    return f"{_PLACEHOLDER}{slot:04}>"  # padded, so that they sort in the order of the text


def literal_placeholder(slot: int) -> Term:
    """Return a literal that only shows where a slot's literal stands. No builder fills it."""
    return f'""^^{placeholder(slot)}'


def slot_shown_by(term: Term) -> int | None:
    """Return the number of the slot that a placeholder of either kind stands for."""
    return slot_of(term.removeprefix('""^^'))


def slot_of(term: Term) -> int | None:
    """Return the number of the slot that a term stands for, or None for an ordinary term."""
    number = term[len(_PLACEHOLDER) : -1] if term.startswith(_PLACEHOLDER) else ""
    return int(number) if number.isdecimal() else None


def builder_of(part: Any) -> Builder:
    """Return the builder of any model value: a dataclass, a set, a tuple or a term."""
    if isinstance(part, str) and (slot := slot_of(part)) is not None:
        return Builder(frozenset({slot}), itemgetter(slot))
    children = [builder_of(child) for child in _children(part)]
    if not (slots := frozenset().union(*[child.slots for child in children])):
        return Builder(slots, lambda _: part)
    inner = []
    for child in children:
        recurs = child.slots and child.slots < slots
        is_a_term = isinstance(child.build, itemgetter)
        inner.append(_remembering(child) if recurs and not is_a_term else child.build)
    kind: Any = type(part)
    make = _maker(kind)
    return Builder(slots, lambda terms: make([build(terms) for build in inner]))


def _remembering(builder: Builder) -> Callable[[Sequence[Term]], Any]:
    """Return the builder's function with a cache.

    A part with few of the slots recurs, and sharing it saves both time and memory.
    """
    key_of = itemgetter(*builder.slots)
    built: dict[object, Any] = {}

    def remembered(terms: Sequence[Term]) -> Any:
        if (part := built.get(key := key_of(terms))) is None:
            if len(built) == _REMEMBERED_PARTS:
                built.clear()
            part = built[key] = builder.build(terms)
        return part

    return remembered


def _maker(kind: Any) -> Callable[[list[Any]], Any]:
    """Return the function that makes a value of this type from the list of its children."""
    make: Any = _COLLAPSING.get(kind, kind)
    return (lambda children: make(*children)) if _field_names(kind) else kind


def _children(part: Any) -> Sequence[Any]:
    kind: Any = type(part)
    if kind in (frozenset, tuple):
        return list(part)
    return [getattr(part, name) for name in _field_names(kind)]


@cache
def _field_names(kind: Any) -> list[str]:
    return [field.name for field in fields(kind)] if is_dataclass(kind) else []
