"""SHACL constraints as ShExC shape expressions that the same nodes fail."""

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
_ESCAPED = "nrt/\\|.?*+(){}$-[]^"
_CARDINALITIES = {(0, None): " *", (1, None): " +", (0, 1): " ?", (1, 1): ""}


class Inexpressible(Exception):
    """Its text names what ShEx lacks."""


class _Joined(str):
    """An expression that needs brackets as an operand."""


class _Triple(NamedTuple):
    """A triple constraint that all the values of its predicate must meet."""

    text: str


class ShexWriter:
    def __init__(
        self, spell: Callable[[Term], str], instance_of: Callable[[Term], str], hierarchy: Hierarchy
    ) -> None:
        """`instance_of` gives the expression for sh:class, which ShEx does not have."""
        self._spell, self._instance_of, self._hierarchy = spell, instance_of, hierarchy

    def expression(self, parts: Iterable[Part], is_outermost: bool = False) -> str:
        by_path: dict[sh.Path | None, list[sh.Constraint]] = defaultdict(list)
        for path, constraint in parts:
            by_path[path].append(constraint)
        own = by_path.pop(None, [])
        found = [one for path, some in by_path.items() for one in self._on_path(path, some)]
        triples = sorted(one.text for one in found if isinstance(one, _Triple))
        others = sorted([*self._of_node(own), *(one for one in found if isinstance(one, str))])
        if not is_outermost:
            return _all_of(["{ " + " ; ".join(triples) + " }"] * bool(triples) + others)
        block = ["{\n" + indent(" ;\n".join(triples), "  ") + "\n}"] * bool(triples)
        return "\nAND ".join([*block, *map(_operand, others)]) or _ANY

    def having(self, predicate: Term, values: Iterable[Term]) -> str:
        return self._some(predicate, self._value_set(values))

    def predicate(self, term: Term) -> str:
        return "a" if term == RDF.type else self._spell(term)

    def _on_path(
        self, path: sh.Path | None, constraints: list[sh.Constraint]
    ) -> list[str | _Triple]:
        assert path is not None
        least = max((one.count for one in constraints if isinstance(one, sh.MinCount)), default=0)
        most = min((one.count for one in constraints if isinstance(one, sh.MaxCount)), default=None)
        each = _all_of(
            self._of_node([c for c in constraints if not isinstance(c, sh.SetConstraint)])
        )
        found: list[str | _Triple] = []
        if isinstance(path, str) and (most is None or least <= most):
            if (each, least, most) != (_ANY, 0, None):
                found.append(_Triple(self._triple(path, each, least, most)))
        else:
            found += [self._every(path, each)] if each != _ANY else []
            found += self._counted(path, _ANY, least, most)
        for one in constraints:
            match one:
                case sh.HasValue(value):
                    found.append(self._some(path, self._value_set([value])))
                case sh.Qualified(disjoint=True) if one.siblings:
                    raise Inexpressible("disjoint qualified shapes")
                case sh.Qualified(inner, at_least, at_most):
                    found += self._counted(path, self._nested(inner), at_least or 0, at_most)
                case sh.UniqueLang():
                    raise Inexpressible("one value for each language")
        return found

    def _of_node(self, constraints: Sequence[sh.Constraint]) -> list[str]:
        """Facets follow their datatype. Without one, ShEx would read the label of a blank node."""
        facets = sorted(filter(None, map(_facet, constraints)))
        others = sorted(self._constraint(one) for one in constraints if not _facet(one))
        kinds = [type(one) for one in constraints if _facet(one)]
        match [one.iri for one in constraints if isinstance(one, sh.Datatype)]:
            case [datatype] if _is_numeric(datatype) or sh.Bound not in kinds:
                if len({re.split("[ /]", one)[0] for one in facets}) == len(facets):
                    others.remove(spelt := self._spell(datatype))
                    return [" ".join([spelt, *facets]), *others]
        return [*others, *["NOT BNODE"] * any(kind != sh.Bound for kind in kinds), *facets]

    def _constraint(self, constraint: sh.Constraint) -> str:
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
                tags = ["" if one == "*" else one for one in sorted(ranges)]
                if not all(LANGUAGE_TAG.fullmatch(tag) for tag in tags if tag):
                    raise Inexpressible("a range of languages that is no tag")
                return f"[{' '.join(f'@{tag.lower()}~' for tag in tags)}]" if tags else _NONE
            case sh.Closed(allowed):
                triples = (self._triple(one, _ANY, 0, None) for one in sorted(allowed))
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
                options = list(map(self._nested, shapes))
                return _any_of(
                    _all_of([one, *map(_negated, options[:at] + options[at + 1 :])])
                    for at, one in enumerate(options)
                )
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
        """Without the subclasses that the test for a class covers."""
        tests = {one: sh.sole_constraint(one) for one in options}
        classes = {one: test.iri for one, test in tests.items() if isinstance(test, sh.Class)}
        below = self._hierarchy.is_strictly_below
        covered = {
            one for one, it in classes.items() if any(below(it, c) for c in classes.values())
        }
        return [one for one in tests if one not in covered]

    def _nested(self, shape: sh.Nested) -> str:
        if isinstance(shape, sh.Reference):
            raise Inexpressible("recursion as SHACL reads it")
        return _ANY if shape.deactivated else self.expression(parts_of(shape))

    def _every(self, path: sh.Path, value: str) -> str:
        match path:
            case str():
                return "{ " + self._triple(path, value, 0, None) + " }"
            case sh.AlternativePath(options):
                return _all_of([self._every(one, value) for one in options])
        return _negated(self._some(path, _negated(value)))

    def _some(self, path: sh.Path, value: str) -> str:
        match path:
            case sh.AlternativePath(options):
                return _any_of(self._some(one, value) for one in options)
            case sh.SequencePath(steps):
                for step in reversed(steps):
                    value = self._some(step, value)
                return value
            case sh.RepeatedPath(sh.Repetition.ZERO_OR_ONE, inner):
                return _any_of([value, self._some(inner, value)])
        return self._at_least(path, value, 1)

    def _counted(self, path: sh.Path, value: str, least: int, most: int | None) -> list[str]:
        """A limit is said by negation, since ShEx lets incoming triples go unmatched."""

        def reaching(count: int) -> str:
            return self._some(path, value) if count == 1 else self._at_least(path, value, count)

        return [
            *([reaching(least)] if least else []),
            *([] if most is None else [_negated(reaching(most + 1))]),
        ]

    def _at_least(self, path: sh.Path, value: str, count: int) -> str:
        triple = self._triple(path, value, count, None)
        if value == _ANY:
            return f"{{ {triple} }}"
        if isinstance(path, str):
            return f"EXTRA {self.predicate(path)} {{ {triple} }}"
        return f"{{ {triple} ; {self._triple(path, _ANY, 0, None)} }}"  # EXTRA is for outgoing ones

    def _triple(self, path: sh.Path, value: str, least: int, most: int | None) -> str:
        match path:
            case str():
                predicate = self.predicate(path)
            case sh.InversePath(str() as term):
                predicate = f"^{self.predicate(term)}"
            case _:
                raise Inexpressible("counting or repeating along a path")
        spelt = f" {{{least}}}" if least == most else f" {{{least},{'' if most is None else most}}}"
        return f"{predicate} {_operand(value)}{_CARDINALITIES.get((least, most), spelt)}"

    def _value_set(self, members: Iterable[Term]) -> str:
        listed = sorted(members)
        if any(map(is_blank, listed)):
            raise Inexpressible("naming a blank node")
        return f"[{' '.join(map(self._spell, listed))}]" if listed else _NONE


def _facet(constraint: sh.Constraint) -> str:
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


def _in_slashes(found: re.Match[str]) -> str:
    piece = found.group()
    if piece[0] == "\\" and (len(piece) == 1 or piece[1] not in _ESCAPED):
        raise Inexpressible(f"the escape {piece} in a pattern")
    return {"/": "\\/", "\n": "\\n", "\r": "\\r"}.get(piece, piece)


def _operand(expression: str) -> str:
    return f"({expression})" if isinstance(expression, _Joined) else expression


def _negated(expression: str) -> str:
    return f"NOT ({expression})" if expression.startswith("NOT ") else f"NOT {_operand(expression)}"


def _all_of(operands: Sequence[str]) -> str:
    return _joined("AND", operands) or _ANY


def _any_of(operands: Iterable[str]) -> str:
    return _joined("OR", list(operands)) or _NONE


def _joined(word: str, operands: Sequence[str]) -> str:
    if len(operands) == 1:
        return operands[0]
    return _Joined(f" {word} ".join(map(_operand, operands)))
