"""Whether a constraint only repeats others: without it, the same nodes would still violate."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple, TypeAlias, TypeVar

from miner.model import axioms as ax
from miner.model import shapes as sh
from miner.model.candidates import Basis, Candidate
from miner.model.guards import read_implication, types_tested
from miner.model.hierarchy import Hierarchy
from miner.model.shape_parts import Part, parts_of
from miner.model.subsumption.constraints import VALUE_TYPES, classes_allowed, is_redundant
from miner.model.terms import Term
from miner.model.vocabulary import SH


class _Typed(NamedTuple):
    """The nodes with one value of a typing property, which a guard stands for."""

    property: Term
    term: Term


T = TypeVar("T")
Scope: TypeAlias = sh.Target | _Typed
Targets: TypeAlias = frozenset[sh.Target]

_NO_LITERAL = Part(None, sh.NodeKind(SH.BlankNodeOrIRI))
_NEVER_LITERAL = (sh.TargetKind.CLASS, sh.TargetKind.SUBJECTS_OF)
_CAN_BE_WEAKER = (sh.MinCount, sh.MaxCount, sh.Or, sh.Qualified)
_MOST_CLASSES_FOLLOWED = 2  # in a chain of sh:class, whose branches would multiply


class Said:
    """The constraints of a shapes graph, by the nodes that they are put on."""

    def __init__(self, candidates: Iterable[Candidate], hierarchy: Hierarchy) -> None:
        """The candidates' counts show which class has all the subjects of a property."""
        self._hierarchy = hierarchy
        self._said: dict[sh.Path | None, dict[Scope, Counter[sh.Constraint]]]
        self._said = defaultdict(lambda: defaultdict(Counter))
        self._required: dict[Scope, Counter[frozenset[Scope]]] = defaultdict(Counter)
        self._within = _classes_with_all_subjects(candidates)

    def add(self, targets: Targets, part: Part, times: int = 1) -> None:
        for scope, (path, constraint) in _scoped(targets, part):
            _count(self._said[path][scope], constraint, times)
            if path is None and (classes := classes_allowed(constraint)):
                required = (sh.Target(sh.TargetKind.CLASS, term) for term in classes)
                _count(self._required[scope], frozenset(required), times)

    def remove(self, targets: Targets, part: Part) -> None:
        self.add(targets, part, -1)

    def implies(self, targets: Targets, part: Part, loosely: bool = False) -> bool:
        """`loosely` is for what has no violations to lose. It trusts a superclass's shape that does
        not target the class, and takes the classes that constrain a property for all that use it.
        """
        return all(
            self._follows(one, scope, loosely, [], {scope}) for scope, one in _scoped(targets, part)
        )

    def _follows(
        self,
        part: Part,
        scope: Scope,
        loosely: bool,
        given: list[Collection[sh.Constraint]],
        seen: set[Scope],
    ) -> bool:
        if part == _NO_LITERAL and (isinstance(scope, _Typed) or scope.kind in _NEVER_LITERAL):
            return True
        if any(self._follows(one, scope, loosely, [], seen) for one in _on_one_path(part)):
            return True
        scopes = self._above(scope) if loosely else [scope]
        given = [*given, *filter(None, (self._on(upper, part.path) for upper in scopes))]
        if isinstance(part.constraint, sh.Qualified) and (holders := _holders(part.path)):
            of_all = self._on(holders, part.path)
            given.append([one for one in of_all if isinstance(one, VALUE_TYPES)])
        if any(part.constraint in some for some in given) or (
            isinstance(part.constraint, _CAN_BE_WEAKER)
            and is_redundant(part.constraint, [one for some in given for one in some])
        ):
            return True
        if len(seen) > _MOST_CLASSES_FOLLOWED:
            return False
        # A node that is in none of the classes which it must be in is reported for that.
        choices: list[Collection[Scope]] = [*self._required[scope], *self._within.get(scope, ())]
        if loosely and scope == _holders(part.path):
            users = filter(_is_class, self._said.get(part.path, ()))
            choices.append({one for one in users if self._on(one, part.path)})
        return any(
            all(self._follows(part, one, loosely, given, seen | {one}) for one in choice)
            for choice in choices
            if choice and seen.isdisjoint(choice)
        )

    def _on(self, scope: Scope, path: sh.Path | None) -> Collection[sh.Constraint]:
        return self._said[path].get(scope, ())

    def _above(self, scope: Scope) -> list[Scope]:
        if isinstance(scope, _Typed) or not _is_class(scope):
            return [scope]
        return [sh.Target(scope.kind, term) for term in self._hierarchy.ancestors(scope.term)]


def _count(counts: Counter[T], key: T, times: int) -> None:
    counts[key] += times
    if not counts[key]:
        del counts[key]


def _scoped(targets: Targets, part: Part) -> list[tuple[Scope, Part]]:
    """What the part asks of whom, with a guard read as the classes that it tests for."""
    if len(targets) == 1 and part.path is None:
        (target,) = targets
        halves = read_implication(part.constraint, target.term)
        if halves and target.kind == sh.TargetKind.SUBJECTS_OF:
            types = types_tested(sh.sole_constraint(halves.guard), target.term)
            if types and (asked := parts_of(halves.rest)):
                return [(_Typed(target.term, term), one) for term in types for one in asked]
    return [(target, part) for target in targets]


def _on_one_path(part: Part) -> list[Part]:
    """Enough values on any one of a path's alternatives are enough on the path."""
    match part:
        case Part(sh.AlternativePath(options), sh.MinCount() | sh.Qualified(max_count=None)):
            return [Part(one, part.constraint) for one in options]
    return []


def _is_class(scope: Scope) -> bool:
    return isinstance(scope, _Typed) or scope.kind == sh.TargetKind.CLASS


def _holders(path: sh.Path | None) -> sh.Target | None:
    """The target of the nodes that have a value on the path."""
    match path:
        case str():
            return sh.Target(sh.TargetKind.SUBJECTS_OF, path)
        case sh.InversePath(str() as term):
            return sh.Target(sh.TargetKind.OBJECTS_OF, term)
    return None


def _classes_with_all_subjects(candidates: Iterable[Candidate]) -> dict[Scope, list[set[Scope]]]:
    """A class has them all if it was counted to have as many as the whole graph."""
    totals: set[tuple[sh.Target, str, int]] = set()
    reaching: dict[tuple[sh.Target, str, int], set[frozenset[Scope]]] = defaultdict(set)
    for candidate in candidates:
        if not candidate.shape or candidate.counts.basis != Basis.EXACT:
            continue
        targets = candidate.shape.targets
        scoped = [one for part in parts_of(candidate.shape) for one in _scoped(targets, part)]
        scopes = frozenset(scope for scope, _ in scoped)
        for measure in _measures(candidate, {part for _, part in scoped}):
            if scopes == {measure[0]}:
                totals.add(measure)
            else:
                reaching[measure].add(scopes)
    within: dict[Scope, list[set[Scope]]] = defaultdict(list)
    for measure in totals:
        within[measure[0]] += map(set, reaching[measure])
    return within


def _measures(candidate: Candidate, parts: set[Part]) -> Iterator[tuple[sh.Target, str, int]]:
    """How many holders, or values, of a property its focus nodes have at the least."""
    counts, paths = candidate.counts, {part.path for part in parts}
    if len(paths) != 1 or not (holders := _holders(paths.pop())) or not candidate.shape:
        return
    constraint, *others = (part.constraint for part in parts)
    is_on_all = candidate.shape.targets == {holders}
    match candidate.statement, constraint:
        case ((ax.PropertyRange() | ax.Characteristic()), _) if is_on_all:
            yield holders, "holders", counts.reference
        case sh.Shape(), (sh.MaxCount() | sh.UniqueLang()) if not others:
            yield holders, "holders", counts.reference
        case sh.Shape(), sh.MinCount(1) if not others:
            yield holders, "holders", counts.confirmations
        case sh.Shape(), _ if not others and isinstance(constraint, VALUE_TYPES):
            yield holders, "values", counts.reference
