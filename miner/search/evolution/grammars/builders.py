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
    slots: frozenset[int]
    build: Callable[[Sequence[Term]], Any]  # takes the terms of all slots, not only of its own


def placeholder(slot: int) -> Term:
    return f"{_PLACEHOLDER}{slot:04}>"  # padded, so that they sort in the order of the text


def literal_placeholder(slot: int) -> Term:
    """Only to show where a literal stands. No builder fills it."""
    return f'""^^{placeholder(slot)}'


def slot_shown_by(term: Term) -> int | None:
    return slot_of(term.removeprefix('""^^'))


def slot_of(term: Term) -> int | None:
    """The number of the slot that a term stands for."""
    number = term[len(_PLACEHOLDER) : -1] if term.startswith(_PLACEHOLDER) else ""
    return int(number) if number.isdecimal() else None


def builder_of(part: Any) -> Builder:
    if isinstance(part, str) and (slot := slot_of(part)) is not None:
        return Builder(frozenset({slot}), itemgetter(slot))
    children = [builder_of(child) for child in _children(part)]
    if not (slots := frozenset().union(*[child.slots for child in children])):
        return Builder(slots, lambda _: part)
    inner = [
        _remembering(child)
        if child.slots and child.slots < slots and not isinstance(child.build, itemgetter)
        else child.build
        for child in children
    ]
    kind: Any = type(part)
    make = _maker(kind)
    return Builder(slots, lambda terms: make([build(terms) for build in inner]))


def _remembering(builder: Builder) -> Callable[[Sequence[Term]], Any]:
    """A part with few of the slots recurs, and sharing it saves both time and memory."""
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
