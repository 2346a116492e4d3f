"""The numbering of a graph's terms."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from miner.graph.nodesets import Ids, Mask, NodeSet
from miner.model.terms import Term


class TermTable:
    def __init__(self, ids: dict[Term, int]) -> None:
        """`ids` numbers the terms from zero, in the order of its keys."""
        self._ids = ids
        self._terms = list(ids)

    def __len__(self) -> int:
        return len(self._terms)

    def __getitem__(self, number: int) -> Term:
        return self._terms[number]

    def decode(self, ids: Ids) -> list[Term]:
        return [self._terms[number] for number in ids.tolist()]

    def id_of(self, term: Term) -> int | None:
        return self._ids.get(term)

    def nodes(self, terms: Iterable[Term]) -> NodeSet:
        """The ids of those of the terms that are in the graph."""
        found = {self.id_of(term) for term in terms}
        return np.array(sorted(number for number in found if number is not None), np.int32)

    @cached_property
    def is_literal(self) -> Mask:
        return self._initials == ord('"')

    @cached_property
    def is_blank(self) -> Mask:
        return self._initials == ord("_")

    @cached_property
    def is_iri(self) -> Mask:
        return self._initials == ord("<")

    @cached_property
    def _initials(self) -> NDArray[np.uint8]:
        return np.frombuffer("".join([term[0] for term in self._terms]).encode(), np.uint8)
