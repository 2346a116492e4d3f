"""What the literals of a graph are, as arrays. Each literal is examined once, when first needed."""

import re
import threading
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from miner.graph.nodesets import Ids, Mask, distinct
from miner.graph.term_table import TermTable
from miner.model.terms import Term, datatype_of, language_of
from miner.model.values import CHECKED_DATATYPES, is_well_formed
from miner.model.vocabulary import XSD

NO_DATATYPE = NO_LANGUAGE = 0
_UNEXAMINED, _NO_SUFFIX = -1, 0
_EXAMINED_AT_ONCE = 1 << 14
_FEW = 200  # literals, which are quicker read one by one
_COMMONEST = 16  # of the suffixes, taken to be the first that were seen
_PLAIN_FORMS = {
    XSD.integer: "-?[0-9]+",
    XSD.decimal: r"-?[0-9]+(?:\.[0-9]+)?",
    XSD.double: r"-?[0-9]+(?:\.[0-9]+)?",
    XSD.date: "[0-9]{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1[0-9]|2[0-8])",
}
# Most checked literals look like this, and are well formed without working out their value.
_PLAIN = re.compile(
    "|".join(rf'"{form}"\^\^{re.escape(datatype)}' for datatype, form in _PLAIN_FORMS.items())
)


class _Meaning(NamedTuple):
    """What a suffix says of the literals that have it."""

    datatype_code: int
    language_code: int
    needs_check: bool  # whether their text can be ill formed


class Literals:
    """The datatypes and languages of a graph's literals, as arrays of codes.

    A literal's suffix is what follows its closing quote. There are few, so each is read once.
    """

    def __init__(self, terms: TermTable) -> None:
        self._terms = terms
        self._suffixes = np.where(terms.is_literal, _UNEXAMINED, _NO_SUFFIX).astype(np.int32)
        self._suffix_numbers: dict[str, int] = {}
        self._meanings = [_Meaning(NO_DATATYPE, NO_LANGUAGE, False)]  # by the suffix's number
        self._datatype_codes: dict[Term, int] = {"": NO_DATATYPE}
        self._language_codes = {"": NO_LANGUAGE}
        self._lock = threading.Lock()

    @property
    def datatypes(self) -> list[Term]:
        """The datatype of each code handed out so far."""
        return list(self._datatype_codes)

    @property
    def languages(self) -> list[str]:
        """The language tag of each code handed out so far."""
        return list(self._language_codes)

    def datatype_codes(self, ids: Ids) -> NDArray[np.int32]:
        """Return each id's place in `datatypes`, or NO_DATATYPE if it has no valid one.

        That is so of nodes and of ill-formed literals.
        """
        return self._codes(ids, "datatype_code")

    def language_codes(self, ids: Ids) -> NDArray[np.int32]:
        """Return each id's place in `languages`, or NO_LANGUAGE for what has no tag."""
        return self._codes(ids, "language_code")

    def have_datatype(self, ids: Ids, datatype: Term) -> Mask:
        """Tell which ids are well-formed literals written with exactly this datatype."""
        codes = self.datatype_codes(ids)
        return codes == self._datatype_codes.get(datatype, _UNEXAMINED)

    def are_strings(self, ids: Ids) -> Mask:
        """Tell which ids are strings without a language, as identifiers such as `CH` are."""
        datatypes = (XSD.string, XSD.normalizedString, XSD.token)
        return np.any([self.have_datatype(ids, datatype) for datatype in datatypes], axis=0)

    def _codes(self, ids: Ids, field: str) -> NDArray[np.int32]:
        """Return one field of each id's `_Meaning`, examining the literals that are new."""
        with self._lock:
            unexamined = distinct(ids.compress(self._suffixes.take(ids) == _UNEXAMINED))
            for start in range(0, len(unexamined), _EXAMINED_AT_ONCE):
                self._examine(unexamined[start : start + _EXAMINED_AT_ONCE])
            codes = np.array([getattr(meaning, field) for meaning in self._meanings], np.int32)
            return codes.take(self._suffixes.take(ids))

    def _examine(self, ids: Ids) -> None:
        """Record the number of each literal's suffix."""
        if len(ids) > _FEW:  # the ending tells all of a text in a language that is already known
            for suffix, number in islice(self._suffix_numbers.items(), _COMMONEST):
                if not suffix.startswith("^"):
                    self._suffixes[self._terms.ending_in(ids, f'"{suffix}')] = number
            ids = ids.compress(self._suffixes.take(ids) == _UNEXAMINED)
        self._suffixes[ids] = list(map(self._suffix_number, self._terms.decode(ids)))

    def _suffix_number(self, term: Term) -> int:
        """Return the number of the literal's suffix, or _NO_SUFFIX if the literal is ill formed."""
        suffix = term.rpartition('"')[2]
        if (number := self._suffix_numbers.get(suffix)) is None:
            number = self._suffix_numbers[suffix] = len(self._meanings)
            self._meanings.append(self._meaning_of(term))
        needs_check = self._meanings[number].needs_check
        is_fine = not needs_check or _PLAIN.fullmatch(term) or is_well_formed(term)
        return number if is_fine else _NO_SUFFIX

    def _meaning_of(self, term: Term) -> _Meaning:
        """Return the meaning of a literal's suffix, giving codes to a new datatype or language."""
        datatype, datatypes, languages = (
            datatype_of(term),
            self._datatype_codes,
            self._language_codes,
        )
        return _Meaning(
            datatypes.setdefault(datatype, len(datatypes)),
            languages.setdefault(language_of(term), len(languages)),
            datatype in CHECKED_DATATYPES,
        )
