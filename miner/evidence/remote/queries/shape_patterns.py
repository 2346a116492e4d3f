"""SHACL Core constraints as SPARQL conditions."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import TypeAlias, assert_never

from miner.evidence.shapes.unfolding import allowed_predicates
from miner.model import shapes as sh
from miner.model.guards import types_tested
from miner.model.terms import Term, is_iri, is_literal
from miner.model.vocabulary import RDF, RDFS
from miner.syntax.shacl.writer import canonical_form, constraint_key
from miner.syntax.sparql import literals
from miner.syntax.sparql.expressions import Patterns
from miner.syntax.sparql.logic import (
    FALSE,
    TRUE,
    all_of,
    among,
    any_of,
    either,
    exists,
    joined,
    negated,
    where,
)
from miner.syntax.sparql.terms import NotCompilable, path_text, values, written

_OnEachValue: TypeAlias = sh.TermConstraint | sh.LogicalConstraint | sh.ContextConstraint

_KIND_TESTS = {"IRI": "isIRI", "BlankNode": "isBlank", "Literal": "isLiteral"}
_PAIR_OPERATORS = {sh.Comparison.LESS_THAN: "<", sh.Comparison.LESS_THAN_OR_EQUALS: "<="}
_INSTANCE_PATH = f"{RDF.type}/{RDFS.subClassOf}*"


class ShapePatterns:
    """Writes the parts of shapes as SPARQL.

    Its methods take the names of variables. They return graph patterns, which bind a variable, or
    conditions, which go in a FILTER.
    """

    def __init__(
        self,
        patterns: Patterns,
        subclasses: Callable[[Term], Sequence[Term]] | None,
        repeats_paths: bool = True,
    ) -> None:
        """Take `subclasses` to spell out sh:class, or None to have the server follow them.

        `repeats_paths` says whether the server can be trusted with `*`, `+` and `?` in a path.
        """
        self.patterns = patterns
        self._subclasses = subclasses
        self._repeats_paths = repeats_paths

    def targets(self, targets: frozenset[sh.Target], node: str) -> str:
        """Return the pattern that binds the node to the focus nodes of the targets."""
        return either(self._target(target, node) for target in sorted(targets))

    def passing(self, guard: sh.Shape, node: str) -> str:
        """Return the pattern of the typed nodes that pass the guard.

        They are looked up by type, where that is all it asks.
        """
        typing = self.patterns.type_property
        types = types_tested(sh.sole_constraint(guard), typing)
        if types and all(map(is_iri, types)):
            return self.patterns.typed_as(node, typing, sorted(types))
        return where(self._with_a_value(typing, node), self.conforms(guard, node))

    def values(self, path: sh.Path | None, node: str) -> tuple[str, str]:
        """Return a variable for the node's values, and the pattern that binds it."""
        if path is None:
            return node, ""
        value = self.patterns.variable()
        return value, self._along(path, node, value)

    def conforms(self, shape: sh.Nested, node: str) -> str:
        """Return the condition that the node conforms to the shape."""
        if isinstance(shape, sh.Reference):
            raise NotCompilable("SPARQL cannot follow shapes that refer to each other")
        if shape.deactivated:
            return TRUE
        ordered = sorted(shape.constraints, key=constraint_key)
        return all_of(*(self.satisfies(constraint, shape, node) for constraint in ordered))

    def satisfies(self, constraint: sh.Constraint, shape: sh.Shape, node: str) -> str:
        """Return the condition that the focus node satisfies one of the shape's constraints."""
        path = shape.path
        match constraint:
            case sh.HasValue(wanted):
                return self._has_value(path, node, wanted)
            case sh.MinCount(least):
                return self.has_values(least, path, node)
            case sh.MaxCount(most):
                return negated(self.has_values(most + 1, path, node))
            case sh.Qualified():
                return self._qualified(constraint, path, node)
            case sh.UniqueLang():
                return negated(self._repeats_a_language(path, node))
            case sh.PropertyPair(sh.Comparison.EQUALS, other):
                return all_of(self._includes(path, other, node), self._includes(other, path, node))
        strays = self.has_values(
            1, path, node, lambda value: negated(self.passes(constraint, shape, node, value))
        )
        return negated(strays)

    def passes(self, constraint: _OnEachValue, shape: sh.Shape, node: str, value: str) -> str:
        """Return the condition that one value of the focus node passes a constraint on values."""
        match constraint:
            case sh.Class(term):
                if self._subclasses is None:
                    return exists(f"{value} {_INSTANCE_PATH} {written(term)} .")
                return self.patterns.has_type(value, RDF.type, self._subclasses(term))
            case sh.Datatype(term):
                return literals.has_datatype(value, [term])
            case sh.NodeKind(kind):
                return any_of(
                    *(f"{_KIND_TESTS[name]}({value})" for name in sorted(sh.NODE_KINDS[kind]))
                )
            case sh.In(members):
                return literals.is_one_of(value, members)
            case sh.Bound(side, limit):
                return literals.is_bounded(value, sh.SIDE_SIGNS[side], limit)
            case sh.MinLength(length):
                return literals.has_length(value, ">=", length)
            case sh.MaxLength(length):
                return literals.has_length(value, "<=", length)
            case sh.Pattern(regex, flags):
                return literals.matches(value, regex, flags)
            case sh.LanguageIn(ranges):
                return literals.has_language(value, ranges)
            case sh.Closed():
                return self._closed(constraint, shape, value)
            case sh.PropertyPair():
                return self._compares(constraint, node, value)
            case sh.Sparql():
                raise NotCompilable("SHACL-SPARQL constraints are counted only on downloaded data")
        return self._logical(constraint, value)

    def has_values(
        self,
        count: int,
        path: sh.Path | None,
        node: str,
        test: Callable[[str], str] = lambda _: TRUE,
    ) -> str:
        """Return the condition that at least `count` of the node's values pass the test."""
        if path is not None:
            return self.patterns.at_least(count, node, lambda: self.values(path, node), test)
        # Without a path, the node is its own and only value.
        if count < 1:
            return TRUE
        return test(node) if count == 1 else FALSE

    def _with_a_value(self, path: sh.Path, node: str) -> str:
        _, pattern = self.values(path, node)
        return pattern

    def _logical(self, constraint: sh.LogicalConstraint, value: str) -> str:
        nested = sorted(sh.nested_in(constraint), key=_order)
        tests = [self.conforms(shape, value) for shape in nested]
        match constraint:
            case sh.Not():
                return negated(tests[0])
            case sh.Or():
                return any_of(*tests)
            case sh.Xone():
                two = (
                    all_of(self.conforms(first, value), self.conforms(second, value))
                    for first, second in combinations(nested, 2)
                )
                return all_of(any_of(*tests), negated(any_of(*two)))
            case sh.And() | sh.Node() | sh.Property():
                return all_of(*tests)
        assert_never(constraint)

    def _target(self, target: sh.Target, node: str) -> str:
        match target.kind:
            case sh.TargetKind.NODE:
                return values(node, [target.term])
            case sh.TargetKind.SUBJECTS_OF:
                return self._with_a_value(target.term, node)
            case sh.TargetKind.OBJECTS_OF:
                return self._with_a_value(sh.InversePath(target.term), node)
            case sh.TargetKind.SPARQL:
                raise NotCompilable("SPARQL targets are run only on downloaded data")
            case sh.TargetKind.CLASS:
                if self._subclasses is None:
                    return f"{node} {_INSTANCE_PATH} {written(target.term)} ."
                classes = self._subclasses(target.term)
                if self.patterns.type_property == RDF.type:
                    classes = self.patterns.needed(classes)
                return self.patterns.typed_as(node, RDF.type, classes)
        assert_never(target.kind)

    def _along(self, path: sh.Path, start: str, end: str) -> str:
        """Return the pattern of a path, in plain triples if possible: servers do those best."""
        match path:
            case sh.InversePath(inner):
                return self._along(inner, end, start)
            case sh.SequencePath(steps):
                stops = [start, *(self.patterns.variable() for _ in steps[1:]), end]
                return joined(*map(self._along, steps, stops, stops[1:]))
            case sh.AlternativePath(options):
                return either(self._along(option, start, end) for option in options)
            case sh.RepeatedPath() if not self._repeats_paths:
                server = "Virtuoso" if self.patterns.for_virtuoso else "this server"
                raise NotCompilable(f"{server} miscounts paths with *, + or ?; download the graph")
        return f"{start} {path_text(path)} {end} ."

    def _has_value(self, path: sh.Path | None, node: str, wanted: Term) -> str:
        if isinstance(path, str) and not is_literal(wanted):
            return exists(self._along(path, node, written(wanted)))
        return self.has_values(1, path, node, lambda value: literals.is_one_of(value, [wanted]))

    def _qualified(self, constraint: sh.Qualified, path: sh.Path | None, node: str) -> str:
        def fits(value: str) -> str:
            rivals = (
                self.conforms(sibling, value) for sibling in sorted(constraint.siblings, key=_order)
            )
            return all_of(self.conforms(constraint.shape, value), negated(any_of(*rivals)))

        most = constraint.max_count
        too_many = FALSE if most is None else self.has_values(most + 1, path, node, fits)
        enough = self.has_values(constraint.min_count or 0, path, node, fits)
        return all_of(enough, negated(too_many))

    def _repeats_a_language(self, path: sh.Path | None, node: str) -> str:
        if path is None:
            return FALSE
        (first, to_first), (second, to_second) = self.values(path, node), self.values(path, node)
        return exists(
            joined(to_first, to_second),
            literals.has_datatype(first, [RDF.langString]),
            f"isLiteral({second})",
            f"(LANG({first}) = LANG({second}))",
            f"(STR({first}) != STR({second}))",
        )

    def _includes(self, path: sh.Path | None, part: sh.Path | None, node: str) -> str:
        """Return the condition that each of the node's values by `part` is also one by `path`."""
        return negated(
            self.has_values(1, part, node, lambda value: negated(self._links(path, node, value)))
        )

    def _links(self, path: sh.Path | None, node: str, value: str) -> str:
        """Return the condition that the path leads from the node to the value."""
        match path:
            case None:
                return f"sameTerm({node}, {value})"
            case sh.AlternativePath(options):
                return any_of(*(self._links(option, node, value) for option in options))
        return exists(self._along(path, node, value))

    def _compares(self, pair: sh.PropertyPair, node: str, value: str) -> str:
        if pair.comparison == sh.Comparison.DISJOINT:
            return negated(self._links(pair.other, node, value))
        operator = _PAIR_OPERATORS[pair.comparison]
        rival, link = self.values(pair.other, node)
        return negated(exists(link, negated(literals.are_ordered(value, operator, rival))))

    def _closed(self, closed: sh.Closed, shape: sh.Shape, value: str) -> str:
        allowed = allowed_predicates(shape, closed)
        predicate = self.patterns.variable("p")
        listed = among(predicate, map(written, sorted(allowed)))
        return negated(exists(f"{value} {predicate} {self.patterns.variable()} .", negated(listed)))


def _order(shape: sh.Nested) -> str:
    return canonical_form(shape) if isinstance(shape, sh.Shape) else shape.name
