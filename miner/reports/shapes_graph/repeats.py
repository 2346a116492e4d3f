"""Whether a constraint only repeats others: without it, the same nodes would still violate."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple, TypeAlias, TypeGuard

from miner.model import axioms as ax
from miner.model import shapes as sh
from miner.model.candidates import Basis, Candidate
from miner.model.guards import read_implication, types_tested
from miner.model.hierarchy import Hierarchy
from miner.model.shape_parts import Part, parts_of
from miner.model.subsumption.constraints import VALUE_TYPES, classes_allowed, repeated_by
from miner.model.subsumption.shapes import ShapeIndex, follows_from_target, holders_of
from miner.model.terms import Term


class _Typed(NamedTuple):
    """The nodes with one value of a typing property, which a guard stands for."""

    among: sh.Target  # the subjects of the typing property
    term: Term


_Scope: TypeAlias = sh.Target | _Typed
Targets: TypeAlias = frozenset[sh.Target]

_MOST_CLASSES_FOLLOWED = 2  # in a chain of sh:class, whose branches would multiply
_NO_HIERARCHY = Hierarchy()
# What a shape on all the holders of a path asks of each value is asked of any node.
_ANY_NODE = "any node"


class WrittenParts:
    """The parts that a shapes graph has so far, by the nodes that they are put on."""

    def __init__(self, candidates: Iterable[Candidate], hierarchy: Hierarchy) -> None:
        """Start empty. The candidates' counts show which class has all subjects of a property."""
        self._hierarchy = hierarchy
        self._index = ShapeIndex[None]()
        self._within = _classes_with_all_subjects(candidates)

    def add(self, targets: Targets, part: Part) -> None:
        for scope, scoped_part in _indexed_as(targets, part):
            self._index.add(scope, scoped_part, None)

    def remove(self, targets: Targets, part: Part) -> None:
        for scope, scoped_part in _indexed_as(targets, part):
            self._index.remove(scope, scoped_part, None)

    def implies(self, targets: Targets, part: Part, loosely: bool = False) -> bool:
        """Tell whether the part only repeats what is written.

        `loosely` is for what has no violations to lose. It trusts a superclass's shape that does
        not target the class, and takes the classes that constrain a property for all that use it.
        """
        return all(
            self._follows(scoped_part, scope, loosely, [], {scope})
            for scope, scoped_part in _scoped(targets, part)
        )

    def _follows(
        self, part: Part, scope: _Scope, loosely: bool, also_in: list[_Scope], seen: set[_Scope]
    ) -> bool:
        """Tell whether the part follows on nodes that are in the scope and in all of `also_in`."""
        target = scope.among if isinstance(scope, _Typed) else scope
        if follows_from_target(part, target, None, _NO_HIERARCHY):
            return True
        if any(self._follows(option, scope, loosely, [], seen) for option in _on_one_path(part)):
            return True
        scopes = [*also_in, *(self._above(scope) if loosely else [scope])]
        is_qualified = isinstance(part.constraint, sh.Qualified)
        if self._index.grounds(part, [*scopes, _ANY_NODE] if is_qualified else scopes, repeated_by):
            return True
        if len(seen) > _MOST_CLASSES_FOLLOWED:
            return False
        return any(
            all(self._follows(part, case, loosely, scopes, seen | {case}) for case in cases)
            for cases in self._case_splits(scope, part.path, loosely)
            if cases and seen.isdisjoint(cases)
        )

    def _case_splits(
        self, scope: _Scope, path: sh.Path | None, loosely: bool
    ) -> Iterator[Collection[_Scope]]:
        """Yield sets of scopes such that each node of this scope is in one of them.

        A node that is in none of the classes which it must be in is reported for that.
        """
        for constraint, _ in self._index.on_path(None, [scope]):
            yield {sh.Target(sh.TargetKind.CLASS, term) for term in classes_allowed(constraint)}
        yield from self._within.get(scope, ())
        if loosely and scope == holders_of(path):
            yield set(filter(_is_class, self._index.scopes_with(path)))

    def _above(self, scope: _Scope) -> list[_Scope]:
        if isinstance(scope, _Typed) or scope.kind != sh.TargetKind.CLASS:
            return [scope]
        return [sh.Target(scope.kind, term) for term in self._hierarchy.ancestors(scope.term)]


def _indexed_as(targets: Targets, part: Part) -> Iterator[tuple[object, Part]]:
    for scope, scoped_part in _scoped(targets, part):
        yield scope, scoped_part
        is_of_each_value = isinstance(scoped_part.constraint, VALUE_TYPES)
        if is_of_each_value and scope == holders_of(scoped_part.path):
            yield _ANY_NODE, scoped_part


def _scoped(targets: Targets, part: Part) -> list[tuple[_Scope, Part]]:
    """Return what the part asks of whom, with a guard read as the classes that it tests for."""
    if len(targets) == 1 and part.path is None:
        (target,) = targets
        halves = read_implication(part.constraint, target.term)
        if halves and target.kind == sh.TargetKind.SUBJECTS_OF:
            types = types_tested(sh.sole_constraint(halves.guard), target.term)
            if types and (asked := parts_of(halves.rest)):
                return [(_Typed(target, term), inner) for term in types for inner in asked]
    return [(target, part) for target in targets]


def _on_one_path(part: Part) -> list[Part]:
    """Return the part on each alternative of its path, where enough values on one would do."""
    match part:
        case Part(sh.AlternativePath(options), sh.MinCount() | sh.Qualified(max_count=None)):
            return [Part(option, part.constraint) for option in options]
    return []


def _is_class(scope: object) -> TypeGuard[_Scope]:
    if isinstance(scope, sh.Target):
        return scope.kind == sh.TargetKind.CLASS
    return isinstance(scope, _Typed)


class _Measure(NamedTuple):
    """How many holders, or values, of a property some focus nodes have at the least."""

    holders: sh.Target
    unit: str
    amount: int


def _classes_with_all_subjects(candidates: Iterable[Candidate]) -> dict[_Scope, list[set[_Scope]]]:
    """Map the holders of each property to the sets of classes that have them all.

    Classes have them all if they were counted to have as many as the whole graph.
    """
    totals: set[_Measure] = set()
    reaching: dict[_Measure, set[frozenset[_Scope]]] = defaultdict(set)
    for candidate in candidates:
        if not candidate.shape or candidate.counts.basis != Basis.EXACT:
            continue
        targets = candidate.shape.targets
        scoped = [pair for part in parts_of(candidate.shape) for pair in _scoped(targets, part)]
        scopes = frozenset(scope for scope, _ in scoped)
        for measure in _measures(candidate, {part for _, part in scoped}):
            if scopes == {measure.holders}:
                totals.add(measure)
            else:
                reaching[measure].add(scopes)
    within: dict[_Scope, list[set[_Scope]]] = defaultdict(list)
    for measure in totals:
        within[measure.holders] += map(set, reaching[measure])
    return within


def _measures(candidate: Candidate, parts: set[Part]) -> Iterator[_Measure]:
    """Yield what the candidate's counts show, if all its parts are on one path."""
    counts, paths = candidate.counts, {part.path for part in parts}
    holders = holders_of(paths.pop()) if len(paths) == 1 else None
    if not holders or not candidate.shape:
        return
    constraint, *others = (part.constraint for part in parts)
    is_on_all = candidate.shape.targets == {holders}
    match candidate.statement, constraint:
        case ((ax.PropertyRange() | ax.Characteristic()), _) if is_on_all:
            yield _Measure(holders, "holders", counts.reference)
        case sh.Shape(), (sh.MaxCount() | sh.UniqueLang()) if not others:
            yield _Measure(holders, "holders", counts.reference)
        case sh.Shape(), sh.MinCount(1) if not others:
            yield _Measure(holders, "holders", counts.confirmations)
        case sh.Shape(), _ if not others and isinstance(constraint, VALUE_TYPES):
            yield _Measure(holders, "values", counts.reference)
