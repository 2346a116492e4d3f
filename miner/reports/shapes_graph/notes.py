"""The one note that tells how a property shape, or a node shape's own constraints, fared."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from miner.model import shapes as sh
from miner.model.candidates import Basis, Candidate
from miner.model.shape_parts import Part, parts_of
from miner.model.terms import local_name
from miner.syntax.display import display_text
from miner.syntax.names import Names
from miner.syntax.shacl.writer import component_of

_MOST_LISTED = 3


class _Tested(NamedTuple):
    parts: frozenset[Part]
    trials: int
    misses: int
    candidate: Candidate


class Notes:
    def __init__(self, candidates: Iterable[Candidate], names: Names) -> None:
        self._names = names
        self._tested: dict[Part, _Tested] = {}
        tested = [one for candidate in candidates for one in _tested(candidate)]
        # The counts of a constraint by itself, as a validator would make them, are the best.
        for one in sorted(tested, key=lambda one: (len(one.parts), one.candidate.kind != "shape")):
            for part in one.parts:
                self._tested.setdefault(part, one)

    def on(self, parts: Iterable[Part]) -> str:
        """Empty if none of them was counted."""
        tested = [self._tested[part] for part in parts if part in self._tested]
        if not tested:
            return ""
        sampled = any(one.candidate.counts.basis == Basis.SAMPLED for one in tested)
        where = " in a sample" if sampled else ""
        missed = {
            (-one.misses, f"{one.misses:,} of {one.trials:,} ({self._subject(one)})")
            for one in tested
            if one.misses
        }
        if not missed:
            return f"No violation in {min(one.trials for one in tested):,} trials{where}."
        listed = [text for _, text in sorted(missed)]
        if len(listed) > _MOST_LISTED:
            listed[_MOST_LISTED - 1 :] = [f"and of {len(listed) - _MOST_LISTED + 1} more"]
        return f"Violations{where}: {', '.join(listed)}."

    def _subject(self, tested: _Tested) -> str:
        if any(part.path is None for part in tested.parts):
            return display_text(tested.candidate.statement, self._names)
        return " or ".join(sorted({_parameter(part.constraint) for part in tested.parts}))


def _tested(candidate: Candidate) -> Iterator[_Tested]:
    counts = candidate.counts
    if not candidate.shape or not counts.known:
        return
    parts = frozenset(parts_of(candidate.shape))
    for one in counts.constraints if len(parts) > 1 else ():
        if (part := Part(one.path, one.constraint)) in parts:
            yield _Tested(frozenset({part}), one.trials, one.violations, candidate)
    yield _Tested(parts, counts.reference, counts.misses, candidate)


def _parameter(constraint: sh.Constraint) -> str:
    name = local_name(component_of(constraint)).removesuffix("ConstraintComponent")
    return name[:1].lower() + name[1:]
