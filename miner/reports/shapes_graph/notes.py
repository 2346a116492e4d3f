"""The note that tells how a property shape, or a node shape's own constraints, fared."""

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


class _Tally(NamedTuple):
    """The trials and misses of some parts of a candidate's shape, which were counted together."""

    parts: frozenset[Part]
    trials: int
    misses: int
    candidate: Candidate


class Notes:
    """A writer of notes on shapes' parts, from the counts of the candidates that they come from."""

    def __init__(self, candidates: Iterable[Candidate], names: Names) -> None:
        self._names = names
        self._best_tallies: dict[Part, _Tally] = {}
        tallies = [tally for candidate in candidates for tally in _tallies_of(candidate)]
        # The counts of a constraint by itself, as a validator would make them, are the best.
        tallies.sort(key=lambda tally: (len(tally.parts), tally.candidate.kind != "shape"))
        for tally in tallies:
            for part in tally.parts:
                self._best_tallies.setdefault(part, tally)

    def on(self, parts: Iterable[Part]) -> str:
        """Return a sentence on the parts' violations, or "" if none of them was counted."""
        tallies = [self._best_tallies[part] for part in parts if part in self._best_tallies]
        if not tallies:
            return ""
        is_sampled = any(tally.candidate.counts.basis == Basis.SAMPLED for tally in tallies)
        where = " in a sample" if is_sampled else ""
        violations = {
            (-tally.misses, f"{tally.misses:,} of {tally.trials:,} ({self._what_failed(tally)})")
            for tally in tallies
            if tally.misses
        }
        if not violations:
            return f"No violation in {min(tally.trials for tally in tallies):,} trials{where}."
        listed = [text for _, text in sorted(violations)]
        if len(listed) > _MOST_LISTED:
            shown = _MOST_LISTED - 1
            listed[shown:] = [f"and of {len(listed) - shown} more"]
        return f"Violations{where}: {', '.join(listed)}."

    def _what_failed(self, tally: _Tally) -> str:
        """Name the parameters that were counted, or the whole statement if one has no path."""
        if any(part.path is None for part in tally.parts):
            return display_text(tally.candidate.statement, self._names)
        return " or ".join(sorted({_parameter_name(part.constraint) for part in tally.parts}))


def _tallies_of(candidate: Candidate) -> Iterator[_Tally]:
    """Yield a tally for each part that was counted by itself, and then one for the whole shape."""
    counts = candidate.counts
    if not candidate.shape or not counts.known:
        return
    parts = frozenset(parts_of(candidate.shape))
    if len(parts) > 1:
        for counted in counts.constraints:
            part = Part(counted.path, counted.constraint)
            if part in parts:
                yield _Tally(frozenset({part}), counted.trials, counted.violations, candidate)
    yield _Tally(parts, counts.reference, counts.misses, candidate)


def _parameter_name(constraint: sh.Constraint) -> str:
    """Return the constraint's name in SHACL, such as `minCount`."""
    name = local_name(component_of(constraint)).removesuffix("ConstraintComponent")
    return name[:1].lower() + name[1:]
