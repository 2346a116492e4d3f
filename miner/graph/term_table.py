"""The numbering of a graph's terms, in about twenty bytes a term more than their text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from mmap import mmap
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from miner.graph.nodesets import Ids, Mask, NodeSet
from miner.model.terms import Term

_ID_BITS = 2**32 - 1


def term_line(term: str) -> bytes:
    """Return a term as it is stored.

    It ends in a line feed so that a file can be cut into such lines.
    """
    return term.encode(errors="surrogatepass") + b"\n"


class TermTable:
    """A table from ids to terms, and by their checksums from terms back to ids."""

    def __init__(
        self, text: bytearray | mmap, offsets: NDArray[np.int64], hashed: NDArray[np.uint64]
    ) -> None:
        """Term n is the line at `offsets[n]`. `hashed` holds each checksum above its id, sorted."""
        self.text = text
        self.offsets = offsets
        self.hashed = hashed

    @classmethod
    def of(cls, batches: Iterable[Sequence[bytes]]) -> TermTable:
        """Return the table of some `term_line`s, which come in the order of their ids."""
        text = bytearray()
        lengths, checksums = [np.zeros(1, np.int64)], [np.empty(0, np.uint64)]
        for lines in batches:
            text += b"".join(lines)
            lengths.append(np.fromiter(map(len, lines), np.int64, len(lines)))
            checksums.append(np.fromiter(map(crc32, lines), np.uint64, len(lines)))
        hashed = np.concatenate(checksums) << np.uint64(32)
        hashed |= np.arange(len(hashed), dtype=np.uint64)
        hashed.sort()
        return cls(text, np.concatenate(lengths).cumsum(), hashed)

    def __len__(self) -> int:
        return len(self.hashed)

    def __getitem__(self, number: int) -> Term:
        start, end = self.offsets.item(number), self.offsets.item(number + 1)
        return self.text[start : end - 1].decode("utf-8", "surrogatepass")

    def decode(self, ids: Ids) -> list[Term]:
        text = self.text
        spans = zip(self.offsets[ids].tolist(), self.offsets[1:][ids].tolist(), strict=True)
        return [text[start : end - 1].decode("utf-8", "surrogatepass") for start, end in spans]

    def ending_in(self, ids: Ids, ending: str) -> Ids:
        """Return those of the ids whose terms end in this text."""
        text, ends = np.frombuffer(self.text, np.uint8), self.offsets[1:].take(ids)
        for back, byte in enumerate(reversed(term_line(ending)), 1):
            kept = np.flatnonzero(text.take(ends - back, mode="clip") == byte)
            ids, ends = ids.take(kept), ends.take(kept)
        return ids

    def id_of(self, term: Term) -> int | None:
        line = term_line(term)
        checksum = crc32(line)
        place = int(self.hashed.searchsorted(np.uint64(checksum << 32)))
        while place < len(self.hashed) and (entry := self.hashed.item(place)) >> 32 == checksum:
            number = entry & _ID_BITS
            if self.text[self.offsets.item(number) : self.offsets.item(number + 1)] == line:
                return number
            place += 1
        return None

    def checksums(self) -> NDArray[np.uint32]:
        """Return the checksum of each term, by its id."""
        by_id = np.empty(len(self), np.uint32)
        by_id[self.hashed & np.uint64(_ID_BITS)] = self.hashed >> np.uint64(32)
        return by_id

    def nodes(self, terms: Iterable[Term]) -> NodeSet:
        """Return the ids of those of the terms that are in the graph."""
        ids = {self.id_of(term) for term in terms}
        return np.array(sorted(number for number in ids if number is not None), np.int32)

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
        return np.frombuffer(self.text, np.uint8)[self.offsets[:-1]]
