"""What the literals of a graph are, as arrays. Each literal is examined once, when first needed."""

import re
import threading
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from miner.graph.nodesets import Ids, Mask, distinct
from miner.graph.term_table import TermTable
from miner.model.terms import Term, datatype_of, language_of
from miner.model.values import CHECKED_DATATYPES, is_well_formed
from miner.model.vocabulary import XSD

NO_DATATYPE = NO_LANGUAGE = 0
_UNEXAMINED, _NO_SUFFIX = -1, 0
_EXAMINED_AT_ONCE, _FEW = 1 << 14, 200
_COMMONEST = 16  # of the suffixes, taken to be the first that were seen
_PLAIN_FORMS = {
    XSD.integer: "-?[0-9]+",
    XSD.decimal: r"-?[0-9]+(?:\.[0-9]+)?",
    XSD.double: r"-?[0-9]+(?:\.[0-9]+)?",
    XSD.date: "[0-9]{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1[0-9]|2[0-8])",
}
# Most checked literals look like this, and are well formed without working out their value.
_PLAIN = re.compile("|".join(rf'"{form}"\^\^{re.escape(of)}' for of, form in _PLAIN_FORMS.items()))


class Literals:
    """A literal's suffix is what follows its closing quote. There are few, so each is read once."""

    def __init__(self, terms: TermTable) -> None:
        self._terms = terms
        self._suffixes = np.where(terms.is_literal, _UNEXAMINED, _NO_SUFFIX).astype(np.int32)
        self._suffix_numbers: dict[str, int] = {}
        self._meanings = [(NO_DATATYPE, NO_LANGUAGE, False)]  # the last: must the text be checked?
        self._code_of: dict[Term, int] = {"": NO_DATATYPE}
        self._language_codes = {"": NO_LANGUAGE}
        self._lock = threading.Lock()

    @property
    def datatypes(self) -> list[Term]:
        """The datatype of each code handed out so far."""
        return list(self._code_of)

    @property
    def languages(self) -> list[str]:
        """The language tag of each code handed out so far."""
        return list(self._language_codes)

    def datatype_codes(self, ids: Ids) -> NDArray[np.int32]:
        """Each id's place in `datatypes`; NO_DATATYPE for nodes and ill-formed literals."""
        return self._codes(ids, 0)

    def language_codes(self, ids: Ids) -> NDArray[np.int32]:
        """Each id's place in `languages`; NO_LANGUAGE for what has no tag."""
        return self._codes(ids, 1)

    def have_datatype(self, ids: Ids, datatype: Term) -> Mask:
        """Which are well-formed literals written with exactly this datatype."""
        codes = self.datatype_codes(ids)
        return codes == self._code_of.get(datatype, _UNEXAMINED)

    def are_strings(self, ids: Ids) -> Mask:
        """Those without a language, as codes are."""
        kinds = (XSD.string, XSD.normalizedString, XSD.token)
        return np.any([self.have_datatype(ids, one) for one in kinds], axis=0)

    def _codes(self, ids: Ids, column: int) -> NDArray[np.int32]:
        with self._lock:
            unexamined = distinct(ids.compress(self._suffixes.take(ids) == _UNEXAMINED))
            for start in range(0, len(unexamined), _EXAMINED_AT_ONCE):
                self._examine(unexamined[start : start + _EXAMINED_AT_ONCE])
            return np.array(self._meanings, np.int32)[:, column].take(self._suffixes.take(ids))

    def _examine(self, ids: Ids) -> None:
        if len(ids) > _FEW:  # the ending tells all of a text in a language that is already known
            for suffix, number in islice(self._suffix_numbers.items(), _COMMONEST):
                if not suffix.startswith("^"):
                    self._suffixes[self._terms.ending_in(ids, f'"{suffix}')] = number
            ids = ids.compress(self._suffixes.take(ids) == _UNEXAMINED)
        self._suffixes[ids] = list(map(self._suffix, self._terms.decode(ids)))

    def _suffix(self, term: Term) -> int:
        suffix = term.rpartition('"')[2]
        if (number := self._suffix_numbers.get(suffix)) is None:
            number = self._suffix_numbers[suffix] = len(self._meanings)
            datatype, tags = datatype_of(term), self._language_codes
            code = self._code_of.setdefault(datatype, len(self._code_of))
            language = tags.setdefault(language_of(term), len(tags))
            self._meanings.append((code, language, datatype in CHECKED_DATATYPES))
        is_fine = not self._meanings[number][2] or _PLAIN.fullmatch(term) or is_well_formed(term)
        return number if is_fine else _NO_SUFFIX
