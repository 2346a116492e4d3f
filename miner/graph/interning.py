"""Numbering byte strings by array operations alone.

A Python dictionary takes 170 bytes a term, waits on memory for one key at a time, and holds the
interpreter lock while it grows. This table looks up a whole block of strings at once. A hash only
finds the candidate: the bytes are always compared.
"""

from array import array
from hashlib import shake_128
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from miner.graph.nodesets import Ids, Mask, run_starts
from miner.jobs import Job

Places: TypeAlias = NDArray[np.int64]
Hashes: TypeAlias = NDArray[np.uint64]

_WIDTH = 64
PADDING = bytes(_WIDTH)

_ROW = np.dtype((np.void, _WIDTH))
_FIRST_BYTES = (np.tri(_WIDTH + 1, _WIDTH, -1, np.uint8) * np.uint8(255)).view(_ROW).ravel()
_ODD_NUMBERS = np.frombuffer(shake_128().digest(8 * 19), "<u8") | np.uint64(1)
_WORD_FACTORS, _HALF_FACTORS = _ODD_NUMBERS[:16].reshape(2, 8)
_MIXER, _SCOPE_STEP, _RETRY_STEP = _ODD_NUMBERS[16:]
_HALF = np.uint64(32)
_FREE = -1
_REHASHED_AT_ONCE = 2**18


class Interner:
    """Ids follow the order of first appearance. String n is `text[offsets[n] : offsets[n + 1]]`."""

    def __init__(self, job: Job) -> None:
        self.text = bytearray(PADDING)
        self.offsets = array("q", [0])
        self._hashes = array("Q")
        self._slots = np.full(2**12, _FREE, np.int32)
        self._job = job

    def __len__(self) -> int:
        return len(self._hashes)

    def number(
        self, content: NDArray[np.uint8], starts: Places, lengths: Places, scopes: NDArray
    ) -> Ids:
        """The id of each string in `content`, which ends in PADDING. No string may be empty.

        Equal strings have the same id only if their scopes are equal too.
        """
        strings = _Rows(lengths)
        words = strings.words(content, starts)
        hashes = strings.hashes(words) + scopes.astype(np.uint64) * _SCOPE_STEP
        while True:
            ids = self._find(hashes)
            if len(new := np.flatnonzero(ids == _FREE)):
                first, ranks = _first_of_each(hashes[new])
                ids[new] = len(self) + ranks
                new = new[first]
                self._append(content, starts[new], lengths[new], hashes[new])
            collided = self._differ(ids, strings, words, lengths)
            if not collided.any():
                return ids
            hashes[collided] += _RETRY_STEP

    def _find(self, hashes: Hashes) -> Ids:
        slots = self._home(hashes)
        ids = self._slots[slots]
        known = np.frombuffer(self._hashes, np.uint64)
        probing = np.flatnonzero(ids != _FREE)
        while len(probing := probing[known[ids[probing]] != hashes[probing]]):
            slots[probing] += 1
            ids[probing] = found = self._slots.take(slots[probing], mode="wrap")
            probing = probing[found != _FREE]
        return ids

    def _differ(self, ids: Ids, strings: "_Rows", words: Hashes, lengths: Places) -> Mask:
        offsets = np.frombuffer(self.offsets, np.int64)
        starts = offsets[ids]
        differ = offsets[1:][ids] - starts != lengths
        if differ.any():  # comparing the bytes could run past the end of the text
            return differ
        unequal = strings.words(np.frombuffer(self.text, np.uint8), starts) != words
        return np.logical_or.reduceat(unequal.view(np.uint64).ravel() != 0, strings.first)

    def _append(
        self, content: NDArray[np.uint8], starts: Places, lengths: Places, hashes: Hashes
    ) -> None:
        placed = len(self)
        self.text[-_WIDTH:] = _Rows(lengths).joined(content, starts) + PADDING
        self.offsets.frombytes((lengths.cumsum() + self.offsets[-1]).tobytes())
        self._hashes.frombytes(hashes.tobytes())
        if 3 * len(self) > len(self._slots):
            self._slots, placed = np.full(1 << (6 * len(self)).bit_length(), _FREE, np.int32), 0
        for start in range(placed, len(self), _REHASHED_AT_ONCE):
            self._job.check()
            self._place(np.arange(start, min(start + _REHASHED_AT_ONCE, len(self))))

    def _place(self, ids: Places) -> None:
        slots = self._home(np.frombuffer(self._hashes, np.uint64)[ids])
        while len(ids):
            free = self._slots[slots] == _FREE
            self._slots[slots[free]] = ids[free]  # of several that want one slot, one gets it
            lost = self._slots[slots] != ids
            ids, slots = ids[lost], (slots[lost] + 1) % len(self._slots)

    def _home(self, hashes: Hashes) -> Places:
        return (hashes >> np.uint64(65 - len(self._slots).bit_length())).view(np.int64)


class _Rows:
    """Strings of given lengths, laid out in rows of equal width, with zeros after each string."""

    def __init__(self, lengths: Places) -> None:
        self._counts = (lengths + (_WIDTH - 1)) // _WIDTH
        self.first = self._counts.cumsum() - self._counts
        self._skipped = (np.arange(self._counts.sum()) - self.first.repeat(self._counts)) * _WIDTH
        self._filled = _FIRST_BYTES.take(lengths.repeat(self._counts) - self._skipped, mode="clip")

    def words(self, content: NDArray[np.uint8], starts: Places) -> Hashes:
        windows = np.ndarray(len(content) - _WIDTH + 1, _ROW, content, strides=(1,))
        words = windows[starts.repeat(self._counts) + self._skipped].view(np.uint64)
        words &= self._filled.view(np.uint64)
        return words.reshape(-1, _WIDTH // 8)

    def joined(self, content: NDArray[np.uint8], starts: Places) -> bytes:
        filled = self._filled.view(np.uint8) != 0
        return self.words(content, starts).view(np.uint8).ravel()[filled].tobytes()

    def hashes(self, words: Hashes) -> Hashes:
        # A product carries a word's high bits nowhere, so the upper halves count a second time.
        mixed = words @ _WORD_FACTORS + (words >> _HALF) @ _HALF_FACTORS
        mixed += self._skipped.view(np.uint64) * _MIXER
        mixed ^= mixed >> _HALF
        return np.add.reduceat(mixed * _MIXER, self.first)


def _first_of_each(hashes: Hashes) -> tuple[Places, Places]:
    """Where each distinct value first appears, in order, and which of those each value is."""
    order = hashes.argsort()
    starts = run_starts(hashes[order])
    first = np.minimum.reduceat(order, np.flatnonzero(starts))
    is_first = np.zeros(len(hashes), bool)
    is_first[first] = True
    ranks = np.empty(len(hashes), np.int64)
    ranks[order] = (is_first.cumsum() - 1)[first][starts.cumsum() - 1]
    return np.flatnonzero(is_first), ranks
