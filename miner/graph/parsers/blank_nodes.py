"""Labels for blank nodes that are the same in every run, and never shared between files."""

import itertools
import re
from collections.abc import Iterator

from miner.model.terms import Term

# pyoxigraph gives a random number in hexadecimal to each node that has no label.
_MADE_UP = re.compile(r"_:[0-9a-f]{20,32}")
_PORTABLE = re.compile(r"_:[A-Za-z0-9_](?:[A-Za-z0-9_.-]*[A-Za-z0-9_-])?")


def anonymous_labels() -> Iterator[Term]:
    """Return endless stand-in labels for a parser to use, which `BlankLabels` replaces."""
    return (f"_:a{number:031x}" for number in itertools.count())


class BlankLabels:
    """A giver of labels, which keeps a node's written label unless another node has it already."""

    def __init__(self, mark: str = "") -> None:
        """A `mark` makes every label new, and unlike those made with another mark or none."""
        self._start = f"_:anon{mark}x" if mark else "_:anon"
        self._keeps = not mark
        self._taken: set[Term] = set()
        self._count = 0

    def new(self, written: Term) -> Term:
        """Return the label for a node that has not been seen before."""
        is_new = self._keeps and written not in self._taken and not written.startswith("_:anon")
        if is_new and not _MADE_UP.fullmatch(written) and _PORTABLE.fullmatch(written):
            self._taken.add(written)
            return written
        self._count += 1
        return f"{self._start}{self._count}"
