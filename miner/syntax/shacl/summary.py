"""Writing a shape on one line, much like Manchester syntax: `City: population maxCount 1`."""

from collections.abc import Callable

from miner.model import shapes as sh
from miner.model.terms import Term, literal, local_name
from miner.syntax.manchester.writer import ManchesterWriter
from miner.syntax.shacl.without_lists import as_choice
from miner.syntax.tokens import (
    COMMA,
    SPACE,
    Role,
    Token,
    bracketed,
    joined,
    plain_text,
    shortlisted,
    spaced,
)

_TARGET_WORDS = {
    sh.TargetKind.NODE: "node",
    sh.TargetKind.SUBJECTS_OF: "subjects of",
    sh.TargetKind.OBJECTS_OF: "objects of",
}
_MOST_LISTED = 6


class ShapeSummary:
    """A writer of shapes, paths and constraints as tokens. `spell` gives each term's text."""

    def __init__(self, spell: Callable[[Term], str]) -> None:
        self._term = ManchesterWriter(spell).term

    def shape(self, shape: sh.Shape) -> list[Token]:
        if not shape.targets:
            return self._body(shape)
        targets = shortlisted(
            [self._target(target) for target in shape.targets], _MOST_LISTED, COMMA
        )
        return spaced([*targets, Token(":", Role.KEYWORD)], self._body(shape))

    def path(self, path: sh.Path) -> list[Token]:
        match path:
            case sh.InversePath(inner):
                return [Token("^", Role.QUANTIFIER), *self._step(inner)]
            case sh.SequencePath(steps):
                return joined(map(self._step, steps), Token("/", Role.CONNECTIVE))
            case sh.AlternativePath(options):
                return joined(map(self._step, options), Token("|", Role.CONNECTIVE))
            case sh.RepeatedPath(repetition, inner):
                return [*self._step(inner), Token(sh.REPETITION_SIGNS[repetition], Role.QUANTIFIER)]
        return [self._term(path)]

    def constraint(self, constraint: sh.Constraint) -> list[Token]:
        if isinstance(constraint, sh.Not):
            constraint = as_choice(constraint)
        name = type(constraint).__name__
        word = Token(name[0].lower() + name[1:], Role.QUANTIFIER)
        match constraint:
            case sh.Class(term) | sh.Datatype(term) | sh.HasValue(term):
                return spaced(word, self._term(term))
            case sh.NodeKind(kind):
                return spaced(word, Token(local_name(kind), Role.NAME, kind))
            case sh.MinCount(size) | sh.MaxCount(size) | sh.MinLength(size) | sh.MaxLength(size):
                return spaced(word, Token(str(size), Role.LITERAL))
            case sh.Bound(side, limit):
                return spaced(Token(sh.SIDE_SIGNS[side], Role.QUANTIFIER), self._term(limit))
            case sh.Pattern(regex):
                return spaced(word, Token(literal(regex), Role.LITERAL))
            case sh.LanguageIn(ranges):
                tags = [[Token(tag, Role.LITERAL)] for tag in ranges]
                return spaced(word, bracketed(shortlisted(tags, _MOST_LISTED, COMMA), "{}"))
            case sh.In(members):
                values = [[self._term(member)] for member in members]
                return spaced(word, bracketed(shortlisted(values, _MOST_LISTED, COMMA), "{}"))
            case sh.PropertyPair(comparison, other):
                return spaced(Token(comparison, Role.QUANTIFIER), self._term(other))
            case sh.UniqueLang() | sh.Closed():
                return [word]
            case sh.Sparql():
                arguments = [
                    spaced(Token(local_name(parameter), Role.QUANTIFIER), self._term(value))
                    for parameter, value in constraint.arguments
                ]
                return joined(arguments, SPACE) or [word]
            case sh.Not(inner):
                return spaced(Token("not", Role.CONNECTIVE), bracketed(self._body(inner)))
            case sh.And(options) | sh.Or(options) | sh.Xone(options):
                connective = Token(name.lower(), Role.CONNECTIVE)
                bodies = [self._operand(option) for option in options]
                return bracketed(shortlisted(bodies, _MOST_LISTED, SPACE, connective, SPACE))
            case sh.Node(inner):
                return spaced(word, bracketed(self._body(inner)))
            case sh.Property(inner):
                return self._body(inner)
            case sh.Qualified(inner, at_least, at_most):
                limits = [
                    spaced(Token(bound, Role.QUANTIFIER), Token(str(count), Role.LITERAL))
                    for bound, count in (("min", at_least), ("max", at_most))
                    if count is not None
                ]
                return spaced(*limits, bracketed(self._body(inner)))

    def _body(self, shape: sh.Nested) -> list[Token]:
        """Write a shape's path and constraints, without its targets."""
        if isinstance(shape, sh.Reference):
            return [self._term(shape.name)]
        constraints = sorted(map(self.constraint, shape.constraints), key=plain_text)
        if shape.path is None:
            return joined(constraints, Token("; ")) or [Token("anything")]
        return spaced(self.path(shape.path), joined(constraints, COMMA))

    def _operand(self, shape: sh.Nested) -> list[Token]:
        """Write a shape in a list of options, in brackets if it has several constraints."""
        several = isinstance(shape, sh.Shape) and len(shape.constraints) > 1
        return bracketed(self._body(shape)) if several else self._body(shape)

    def _target(self, target: sh.Target) -> list[Token]:
        if target.query:
            return [Token("nodes from a query", Role.KEYWORD)]
        if target.kind == sh.TargetKind.CLASS:
            return [self._term(target.term)]
        return spaced(Token(_TARGET_WORDS[target.kind], Role.KEYWORD), self._term(target.term))

    def _step(self, path: sh.Path) -> list[Token]:
        """Write a part of a longer path, in brackets unless it is a single property."""
        return self.path(path) if isinstance(path, str) else bracketed(self.path(path))
