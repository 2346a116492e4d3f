"""Writing SHACL constraints as ShExC shape expressions that the same nodes fail."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from textwrap import indent
from typing import NamedTuple, assert_never

from miner.model import shapes as sh
from miner.model.datatypes import with_supertypes
from miner.model.hierarchy import Hierarchy
from miner.model.shape_parts import Part, parts_of
from miner.model.terms import Term, datatype_of, is_blank, is_literal, lexical_form
from miner.model.vocabulary import RDF, SH, XSD
from miner.syntax.functional.calls import LANGUAGE_TAG

_ANY, _NONE = ".", "NOT ."
_NODE_KINDS = {
    SH.IRI: "IRI",
    SH.BlankNode: "BNODE",
    SH.Literal: "LITERAL",
    SH.BlankNodeOrIRI: "NONLITERAL",
    SH.BlankNodeOrLiteral: "NOT IRI",
    SH.IRIOrLiteral: "NOT BNODE",
}
_NUMBER = re.compile(r"[+-]?(?:[0-9]+|[0-9]*\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_REGEX_PIECE = re.compile(r"\\?.", re.DOTALL)
_ESCAPABLE = "nrt/\\|.?*+(){}$-[]^"
_CARDINALITIES = {(0, None): " *", (1, None): " +", (0, 1): " ?", (1, 1): ""}


class Inexpressible(Exception):
    """A constraint that cannot be written in ShEx. The message names what ShEx lacks."""


class _Joined(str):
    """An expression that needs brackets as an operand."""


class _Triple(NamedTuple):
    """A triple constraint that all the values of its predicate must meet."""

    text: str


class ShexWriter:
    """A writer of shape expressions. It raises `Inexpressible` where ShEx lacks the means."""

    def __init__(
        self, spell: Callable[[Term], str], instance_of: Callable[[Term], str], hierarchy: Hierarchy
    ) -> None:
        """`spell` writes a term. `instance_of` writes the test for sh:class, which ShEx lacks."""
        self._spell, self._instance_of, self._hierarchy = spell, instance_of, hierarchy

    def expression(self, parts: Iterable[Part], is_outermost: bool = False) -> str:
        """Return the expression that asks for all the parts. An outermost one is set on lines."""
        by_path: dict[sh.Path, list[sh.Constraint]] = defaultdict(list)
        on_node = []
        for path, constraint in parts:
            if path is None:
                on_node.append(constraint)
            else:
                by_path[path].append(constraint)
        on_paths = [
            test
            for path, constraints in by_path.items()
            for test in self._on_path(path, constraints)
        ]
        triples = sorted(test.text for test in on_paths if isinstance(test, _Triple))
        others = [test for test in on_paths if isinstance(test, str)]
        operands = sorted([*self._on_node(on_node), *others])
        if not is_outermost:
            if triples:
                operands.insert(0, "{ " + " ; ".join(triples) + " }")
            return _all_of(operands)
        if triples:
            operands.insert(0, "{\n" + indent(" ;\n".join(triples), "  ") + "\n}")
        return "\nAND ".join(map(_operand, operands)) or _ANY

    def having(self, predicate: Term, values: Iterable[Term]) -> str:
        """Return the expression for nodes that have at least one of the values."""
        return self._some(predicate, self._value_set(values))

    def predicate(self, term: Term) -> str:
        return "a" if term == RDF.type else self._spell(term)

    def _on_path(self, path: sh.Path, constraints: list[sh.Constraint]) -> list[str | _Triple]:
        """Return the triple constraint and the expressions that say the constraints on a path."""
        minima = [bound.count for bound in constraints if isinstance(bound, sh.MinCount)]
        maxima = [bound.count for bound in constraints if isinstance(bound, sh.MaxCount)]
        least, most = max(minima, default=0), min(maxima, default=None)
        on_each_value = [test for test in constraints if not isinstance(test, sh.SetConstraint)]
        each = _all_of(self._on_node(on_each_value))
        tests: list[str | _Triple] = []
        if isinstance(path, str) and (most is None or least <= most):
            if (each, least, most) != (_ANY, 0, None):
                tests.append(_Triple(self._triple(path, each, least, most)))
        else:
            if each != _ANY:
                tests.append(self._every(path, each))
            tests += self._counted(path, _ANY, least, most)
        for constraint in constraints:
            match constraint:
                case sh.HasValue(value):
                    tests.append(self._some(path, self._value_set([value])))
                case sh.Qualified(disjoint=True) if constraint.siblings:
                    raise Inexpressible("disjoint qualified shapes")
                case sh.Qualified(inner, at_least, at_most):
                    tests += self._counted(path, self._nested(inner), at_least or 0, at_most)
                case sh.UniqueLang():
                    raise Inexpressible("one value for each language")
        return tests

    def _on_node(self, constraints: Sequence[sh.Constraint]) -> list[str]:
        """Return the expressions that a node must meet for the constraints.

        Facets follow their datatype. Without one, ShEx would read the label of a blank node.
        """
        facets = sorted(filter(None, map(_facet, constraints)))
        others = sorted(self._constraint(test) for test in constraints if not _facet(test))
        facet_kinds = {type(test) for test in constraints if _facet(test)}
        match [test.iri for test in constraints if isinstance(test, sh.Datatype)]:
            case [datatype] if _is_numeric(datatype) or sh.Bound not in facet_kinds:
                keywords = {re.split("[ /]", facet)[0] for facet in facets}
                if len(keywords) == len(facets):
                    written_datatype = self._spell(datatype)
                    others.remove(written_datatype)
                    return [" ".join([written_datatype, *facets]), *others]
        if facet_kinds - {sh.Bound}:
            others.append("NOT BNODE")
        return [*others, *facets]

    def _constraint(self, constraint: sh.Constraint) -> str:
        """Return the expression for one constraint on a node."""
        match constraint:
            case sh.Class(term):
                return self._instance_of(term)
            case sh.Datatype(term):
                return self._spell(term)
            case sh.NodeKind(kind):
                return _NODE_KINDS[kind]
            case sh.HasValue(value):
                return self._value_set([value])
            case sh.In(members):
                return self._value_set(members)
            case sh.LanguageIn(ranges):
                return _language_stems(ranges)
            case sh.Closed(allowed):
                triples = (self._triple(predicate, _ANY, 0, None) for predicate in sorted(allowed))
                return "CLOSED { " + " ; ".join(triples) + " }"
            case sh.Not(inner):
                return _negated(self._nested(inner))
            case sh.Node(inner) | sh.Property(inner):
                return self._nested(inner)
            case sh.And(shapes):
                return _all_of(sorted(map(self._nested, shapes)))
            case sh.Or(shapes):
                return _any_of(sorted(map(self._nested, self._widest(shapes))))
            case sh.Xone(shapes):
                return _exactly_one_of(list(map(self._nested, shapes)))
            case sh.PropertyPair():
                raise Inexpressible("comparing two properties")
            case sh.Sparql():
                raise Inexpressible("a SPARQL constraint")
            case sh.MinCount() | sh.MaxCount() | sh.Qualified() | sh.UniqueLang():
                raise Inexpressible("a count without a path")
            case sh.Bound() | sh.MinLength() | sh.MaxLength() | sh.Pattern():
                return _facet(constraint)
        assert_never(constraint)

    def _widest(self, options: Iterable[sh.Nested]) -> list[sh.Nested]:
        """Return the options without the subclasses that the test for another class covers."""
        tests = {option: sh.sole_constraint(option) for option in options}
        classes = {option: test.iri for option, test in tests.items() if isinstance(test, sh.Class)}
        is_below = self._hierarchy.is_strictly_below
        covered = {
            option
            for option, term in classes.items()
            if any(is_below(term, other) for other in classes.values())
        }
        return [option for option in tests if option not in covered]

    def _nested(self, shape: sh.Nested) -> str:
        if isinstance(shape, sh.Reference):
            raise Inexpressible("recursion as SHACL reads it")
        return _ANY if shape.deactivated else self.expression(parts_of(shape))

    def _every(self, path: sh.Path, value: str) -> str:
        """Return the expression for nodes of which every value on the path meets `value`."""
        match path:
            case str():
                return "{ " + self._triple(path, value, 0, None) + " }"
            case sh.AlternativePath(options):
                return _all_of([self._every(option, value) for option in options])
        return _negated(self._some(path, _negated(value)))

    def _some(self, path: sh.Path, value: str) -> str:
        """Return the expression for nodes of which some value on the path meets `value`."""
        match path:
            case sh.AlternativePath(options):
                return _any_of(self._some(option, value) for option in options)
            case sh.SequencePath(steps):
                for step in reversed(steps):
                    value = self._some(step, value)
                return value
            case sh.RepeatedPath(sh.Repetition.ZERO_OR_ONE, inner):
                return _any_of([value, self._some(inner, value)])
        return self._at_least(path, value, 1)

    def _counted(self, path: sh.Path, value: str, least: int, most: int | None) -> list[str]:
        """Return the expressions that bound how many values on the path meet `value`.

        A maximum is said by negation, since ShEx lets incoming triples go unmatched.
        """

        def reaching(count: int) -> str:
            return self._some(path, value) if count == 1 else self._at_least(path, value, count)

        bounds = []
        if least:
            bounds.append(reaching(least))
        if most is not None:
            bounds.append(_negated(reaching(most + 1)))
        return bounds

    def _at_least(self, path: sh.Path, value: str, count: int) -> str:
        """Return the expression for nodes with so many values that meet `value`, and any others."""
        triple = self._triple(path, value, count, None)
        if value == _ANY:
            return f"{{ {triple} }}"
        if isinstance(path, str):
            return f"EXTRA {self.predicate(path)} {{ {triple} }}"
        return f"{{ {triple} ; {self._triple(path, _ANY, 0, None)} }}"  # EXTRA is for outgoing ones

    def _triple(self, path: sh.Path, value: str, least: int, most: int | None) -> str:
        """Return a triple constraint, which can follow only one property or its inverse."""
        match path:
            case str():
                predicate = self.predicate(path)
            case sh.InversePath(str() as term):
                predicate = f"^{self.predicate(term)}"
            case _:
                raise Inexpressible("counting or repeating along a path")
        return f"{predicate} {_operand(value)}{_cardinality(least, most)}"

    def _value_set(self, members: Iterable[Term]) -> str:
        listed = sorted(members)
        if any(map(is_blank, listed)):
            raise Inexpressible("naming a blank node")
        return f"[{' '.join(map(self._spell, listed))}]" if listed else _NONE


def _cardinality(least: int, most: int | None) -> str:
    """Return the ending of a triple constraint that says how many triples match it."""
    if (least, most) in _CARDINALITIES:
        return _CARDINALITIES[least, most]
    if least == most:
        return f" {{{least}}}"
    return f" {{{least},{'' if most is None else most}}}"


def _language_stems(ranges: Iterable[str]) -> str:
    """Return the value set of the literals whose language is in one of the ranges."""
    tags = ["" if language == "*" else language for language in sorted(ranges)]
    if not all(LANGUAGE_TAG.fullmatch(tag) for tag in tags if tag):
        raise Inexpressible("a range of languages that is no tag")
    return f"[{' '.join(f'@{tag.lower()}~' for tag in tags)}]" if tags else _NONE


def _facet(constraint: sh.Constraint) -> str:
    """Return the constraint as a facet, such as `MINLENGTH 3`, or "" if it is of another kind."""
    match constraint:
        case sh.MinLength(length) | sh.MaxLength(length):
            return f"{type(constraint).__name__.upper()} {length}"
        case sh.Bound(side, limit):
            is_number = is_literal(limit) and _is_numeric(datatype_of(limit))
            if not (is_number and _NUMBER.fullmatch(lexical_form(limit))):
                raise Inexpressible("a limit that is no number")
            return f"{side.upper()} {lexical_form(limit)}"
        case sh.Pattern(regex, flags):
            if not set(flags) <= set("smix"):
                raise Inexpressible(f"the flags '{flags}' of a pattern")
            return f"/{_REGEX_PIECE.sub(_in_slashes, regex) or '.*'}/{flags}"
    return ""


def _is_numeric(datatype: Term) -> bool:
    return not {XSD.decimal, XSD.float, XSD.double}.isdisjoint(with_supertypes(datatype))


def _in_slashes(match: re.Match[str]) -> str:
    """Return one character or escape of a pattern, as it is written between ShEx's slashes."""
    piece = match.group()
    if piece[0] == "\\" and (len(piece) == 1 or piece[1] not in _ESCAPABLE):
        raise Inexpressible(f"the escape {piece} in a pattern")
    return {"/": "\\/", "\n": "\\n", "\r": "\\r"}.get(piece, piece)


def _operand(expression: str) -> str:
    """Return the expression with the brackets that it needs as an operand."""
    return f"({expression})" if isinstance(expression, _Joined) else expression


def _negated(expression: str) -> str:
    return f"NOT ({expression})" if expression.startswith("NOT ") else f"NOT {_operand(expression)}"


def _all_of(operands: Sequence[str]) -> str:
    return _joined("AND", operands) or _ANY


def _any_of(operands: Iterable[str]) -> str:
    return _joined("OR", list(operands)) or _NONE


def _exactly_one_of(options: list[str]) -> str:
    return _any_of(
        _all_of([option, *map(_negated, options[:place] + options[place + 1 :])])
        for place, option in enumerate(options)
    )


def _joined(word: str, operands: Sequence[str]) -> str:
    if len(operands) == 1:
        return operands[0]
    return _Joined(f" {word} ".join(map(_operand, operands)))
