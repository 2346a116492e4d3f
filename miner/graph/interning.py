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

# Strings are handled in rows of 64 bytes, which are eight words of 64 bits.
_WIDTH, _WORDS_IN_A_ROW = 64, 8
PADDING = bytes(_WIDTH)

_ROW = np.dtype((np.void, _WIDTH))
# Entry n is the mask that keeps the first n bytes of a row.
_FIRST_BYTES = (np.tri(_WIDTH + 1, _WIDTH, -1, np.uint8) * np.uint8(255)).view(_ROW).ravel()
# Random odd multipliers: one for each word of a row, and three more.
_ODD_NUMBERS = np.frombuffer(shake_128().digest(8 * (_WORDS_IN_A_ROW + 3)), "<u8") | np.uint64(1)
_WORD_FACTORS = _ODD_NUMBERS[:_WORDS_IN_A_ROW]
_MIXER, _SCOPE_STEP, _RETRY_STEP = _ODD_NUMBERS[_WORDS_IN_A_ROW:]
_HALF = np.uint64(32)
_FREE = -1  # in a slot of the table that holds no id
# The table grows when it has fewer slots for each string than the first, to more than the second.
_FEWEST_SLOTS_EACH, _SLOTS_EACH_WHEN_GROWN = 3, 5
_REHASHED_AT_ONCE = 2**18
_CLEARED_AT_ONCE = 2**22


class Strings:
    """A block of byte strings with their hashes, laid out in rows that are filled up with zeros.

    No string is empty. A long one takes several rows.
    """

    def __init__(self, content: NDArray[np.uint8], starts: Places, lengths: Places) -> None:
        """`content` ends in PADDING, so that a whole row can be read at any start."""
        self.lengths = lengths
        self.initials = content.take(starts)
        row_counts = (lengths + (_WIDTH - 1)) // _WIDTH
        self._first_rows = row_counts.cumsum() - row_counts
        # For each row: the string that it is of, that string's bytes before it, and its mask.
        self._owners = np.arange(len(lengths)).repeat(row_counts)
        self._skipped = (np.arange(len(self._owners)) - self._first_rows[self._owners]) * _WIDTH
        self._filled = _FIRST_BYTES.take(lengths[self._owners] - self._skipped, mode="clip")
        self._words = self._rows_in(content, starts)
        self.hashes = self._hashes()

    @classmethod
    def with_few_repeats(
        cls, content: NDArray[np.uint8], starts: Places, lengths: Places
    ) -> tuple["Strings", Places]:
        """Return the strings without most repeats, and the place of each given one among them."""
        given, numbers = cls(content, starts, lengths), np.arange(len(starts))
        bits = len(starts).bit_length() + 1
        slots = (given.hashes >> np.uint64(64 - bits)).view(np.int64)
        first_in_slot = np.empty(1 << bits, np.int32)
        first_in_slot[slots[::-1]] = numbers[::-1]  # the last write to a slot stands
        # Each string is stood for by the first in its slot if they are equal, or else by itself.
        original = first_in_slot.take(slots)
        original = np.where(lengths.take(original) == lengths, original, numbers)
        original = np.where(given.differ_from(content, starts.take(original)), numbers, original)
        is_kept = original == numbers
        kept = cls(content, starts.compress(is_kept), lengths.compress(is_kept))
        return kept, (is_kept.cumsum() - 1).take(original)

    def joined(self, places: Places) -> bytes:
        """Return the strings at these places, one after another in the order of the block."""
        chosen = np.zeros(len(self.lengths), bool)
        chosen[places] = True
        rows = np.flatnonzero(chosen[self._owners])
        filled = self._filled.take(rows).view(np.uint8) != 0
        return self._words.view(_ROW).take(rows).view(np.uint8)[filled].tobytes()

    def differ_from(self, content: NDArray[np.uint8], starts: Places) -> Mask:
        """Tell which strings differ from the bytes at their start in another text."""
        differ = np.zeros(len(self.lengths), bool)
        unequal = np.flatnonzero(self._rows_in(content, starts) != self._words)
        differ[self._owners[unequal // _WORDS_IN_A_ROW]] = True
        return differ

    def _rows_in(self, content: NDArray[np.uint8], starts: Places) -> NDArray[np.uint64]:
        """Return, as words, the rows of strings of these lengths that begin at `starts`."""
        windows: NDArray = np.ndarray(len(content) - _WIDTH + 1, _ROW, content, strides=(1,))
        words = windows[starts[self._owners] + self._skipped].view(np.uint64)
        words &= self._filled.view(np.uint64)
        return words

    def _hashes(self) -> Hashes:
        # A product carries a word's high bits nowhere, so they are first folded into its low bits.
        folded = self._words >> _HALF
        folded ^= self._words
        mixed = folded.reshape(-1, _WORDS_IN_A_ROW) @ _WORD_FACTORS
        mixed += self._skipped.view(np.uint64) * _MIXER
        mixed ^= mixed >> _HALF
        return np.add.reduceat(mixed * _MIXER, self._first_rows)


class Interner:
    """A hash table with linear probing that gives strings ids, in the order of first appearance.

    String n is `text[offsets[n] : offsets[n + 1]]`.
    """

    def __init__(self, job: Job) -> None:
        self.text = bytearray(PADDING)
        self.offsets = array("q", [0])
        self._hashes = array("Q")
        self._slots = np.full(2**12, _FREE, np.int32)
        self._job = job

    def __len__(self) -> int:
        return len(self._hashes)

    def number(self, strings: Strings, scopes: NDArray) -> Ids:
        """Return the id of each string, and add those that are new.

        Equal strings have the same id only if their scopes are equal too. A string whose hash is
        another string's tries again with the next hash.
        """
        hashes = strings.hashes + scopes.astype(np.uint64) * _SCOPE_STEP
        while True:
            ids = self._find(hashes)
            if len(new := np.flatnonzero(ids == _FREE)):
                first, ranks = _first_of_each(hashes[new])
                ids[new] = len(self) + ranks
                self._append(strings, new[first], hashes[new[first]])
            collided = self._differ(ids, strings)
            if not collided.any():
                return ids
            hashes[collided] += _RETRY_STEP

    def _find(self, hashes: Hashes) -> Ids:
        """Return the id that has each hash, or _FREE where none has."""
        slots = self._home(hashes)
        ids = self._slots[slots]
        known = np.frombuffer(self._hashes, np.uint64)
        probing = np.flatnonzero(ids != _FREE)
        while len(probing := probing[known[ids[probing]] != hashes[probing]]):
            slots[probing] += 1
            ids[probing] = next_ids = self._slots.take(slots[probing], mode="wrap")
            probing = probing[next_ids != _FREE]
        return ids

    def _differ(self, ids: Ids, strings: Strings) -> Mask:
        """Tell which strings are not those of the ids; if lengths differ, just those."""
        offsets = np.frombuffer(self.offsets, np.int64)
        starts = offsets.take(ids)
        differ = offsets[1:].take(ids) - starts != strings.lengths
        if differ.any():  # comparing their bytes could run past the end of the text
            return differ
        return strings.differ_from(np.frombuffer(self.text, np.uint8), starts)

    def _append(self, strings: Strings, places: Places, hashes: Hashes) -> None:
        """Add the strings at these places, growing the table if it gets too full."""
        placed = len(self)
        self.text[-_WIDTH:] = strings.joined(places) + PADDING
        self.offsets.frombytes((strings.lengths[places].cumsum() + self.offsets[-1]).tobytes())
        self._hashes.frombytes(hashes.tobytes())
        if _FEWEST_SLOTS_EACH * len(self) > len(self._slots):
            self._clear_slots(1 << (_SLOTS_EACH_WHEN_GROWN * len(self)).bit_length())
            placed = 0
        for start in range(placed, len(self), _REHASHED_AT_ONCE):
            self._job.check()
            self._place(np.arange(start, min(start + _REHASHED_AT_ONCE, len(self))))

    def _clear_slots(self, count: int) -> None:
        self._slots = np.empty(count, np.int32)
        for start in range(0, count, _CLEARED_AT_ONCE):
            self._job.check()
            self._slots[start : start + _CLEARED_AT_ONCE] = _FREE

    def _place(self, ids: Places) -> None:
        """Put each id in the first free slot from its home on."""
        slots = self._home(np.frombuffer(self._hashes, np.uint64)[ids])
        while len(ids):
            free = self._slots[slots] == _FREE
            self._slots[slots[free]] = ids[free]  # of several that want one slot, one gets it
            lost = self._slots[slots] != ids
            ids, slots = ids[lost], (slots[lost] + 1) % len(self._slots)

    def _home(self, hashes: Hashes) -> Places:
        """Return the slot at which the search for each hash starts: its highest bits."""
        slot_bits = len(self._slots).bit_length() - 1
        return (hashes >> np.uint64(64 - slot_bits)).view(np.int64)


def _first_of_each(hashes: Hashes) -> tuple[Places, Places]:
    """Return where each distinct value first appears, in order, and which of those each is."""
    order = hashes.argsort()
    starts = run_starts(hashes[order])
    first = np.minimum.reduceat(order, np.flatnonzero(starts))
    is_first = np.zeros(len(hashes), bool)
    is_first[first] = True
    ranks = np.empty(len(hashes), np.int64)
    ranks[order] = (is_first.cumsum() - 1)[first][starts.cumsum() - 1]
    return np.flatnonzero(is_first), ranks
