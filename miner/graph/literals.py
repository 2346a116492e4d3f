"""What the literals of a graph are, as arrays. Each literal is examined once, when first needed."""

import numpy as np
from numpy.typing import NDArray

from miner.graph.nodesets import Ids, Mask, distinct
from miner.graph.term_table import TermTable
from miner.model.terms import Term, datatype_of
from miner.model.values import is_well_formed

NO_DATATYPE = 0
_UNEXAMINED = -1


class Literals:
    def __init__(self, terms: TermTable) -> None:
        self._terms = terms
        self._codes = np.where(terms.is_literal, _UNEXAMINED, NO_DATATYPE).astype(np.int32)
        self._code_of: dict[Term, int] = {"": NO_DATATYPE}

    @property
    def datatypes(self) -> list[Term]:
        """The datatype of each code handed out so far."""
        return list(self._code_of)

    def datatype_codes(self, ids: Ids) -> NDArray[np.int32]:
        """Each id's place in `datatypes`; NO_DATATYPE for nodes and ill-formed literals."""
        codes = self._codes[ids]
        unexamined = distinct(ids[codes == _UNEXAMINED])
        if not len(unexamined):
            return codes
        self._codes[unexamined] = [self._code(term) for term in self._terms.decode(unexamined)]
        return self._codes[ids]

    def have_datatype(self, ids: Ids, datatype: Term) -> Mask:
        """Which are well-formed literals written with exactly this datatype."""
        codes = self.datatype_codes(ids)
        return codes == self._code_of.get(datatype, _UNEXAMINED)

    def _code(self, term: Term) -> int:
        if not is_well_formed(term):
            return NO_DATATYPE
        return self._code_of.setdefault(datatype_of(term), len(self._code_of))
