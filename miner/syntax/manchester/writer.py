"""Writing axioms in Manchester syntax, one to a line, as Protégé shows them."""

import re
from collections.abc import Callable, Iterable

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.expressions import Part
from miner.model.shapes import SIDE_SIGNS
from miner.model.terms import Term, is_literal, local_name
from miner.syntax.functional.writer import in_order, written_arguments
from miner.syntax.names import Names
from miner.syntax.notations import NOTATIONS
from miner.syntax.tokens import COMMA, SPACE, Role, Token, bracketed, joined, spaced

CARDINALITY_WORDS = {ex.Bound.MIN: "min", ex.Bound.MAX: "max", ex.Bound.EXACT: "exactly"}
RESTRICTION_WORDS = frozenset({"some", "only", "value", "Self", *CARDINALITY_WORDS.values()})
_AXIOM_WORDS = {notation.manchester for notation in NOTATIONS.values()}
KEYWORDS = RESTRICTION_WORDS | {"and", "or", "not", "that", "inverse", *_AXIOM_WORDS}

_MOST_SUBJECTS = 6  # a longer list would push what is said of it out of sight
_SAMPLE_SUBJECTS = 2  # how many are shown of a longer list
_NEEDS_NO_QUOTES = re.compile(r"""<[^<>\s]*>|[^\s\d()\[\]{},'"<>=#+-][^\s()\[\]{},'"<>=]*""")
_TERM_IN_TEXT = re.compile(r'("(?:[^"\\]|\\.)*"(?:@[\w-]+|\^\^<[^<>]*>)?|<[^<>]*>)')


def by_label(names: Names) -> Callable[[Term], str]:
    """Return a function that spells a term by its label, quoted unless that is one plain word."""

    def spell(term: Term) -> str:
        label = names.label(term)
        if is_literal(term) or (_NEEDS_NO_QUOTES.fullmatch(label) and label not in KEYWORDS):
            return label
        return "'" + label.replace("\\", "\\\\").replace("'", "\\'") + "'"

    return spell


class ManchesterWriter:
    """A writer of axioms and their parts as tokens. `spell` gives the text of each term."""

    def __init__(self, spell: Callable[[Term], str]) -> None:
        self._spell = spell

    def term(self, term: Term) -> Token:
        return Token(self._spell(term), Role.LITERAL if is_literal(term) else Role.NAME, term)

    def axiom(self, axiom: ax.Axiom) -> list[Token]:
        match axiom:
            case ax.OtherAxiom():
                pieces = enumerate(_TERM_IN_TEXT.split(axiom.text))  # every second one is a term
                return [self.term(text) if index % 2 else Token(text) for index, text in pieces]
            case ax.Characteristic(trait, property):
                return spaced(Token(f"{trait}:", Role.KEYWORD), self.part(property))
            case ax.PropertyChain(steps, sup):
                return spaced(
                    self.chain(steps), Token("SubPropertyOf", Role.KEYWORD), self.part(sup)
                )
            case ax.SubClassOf(ex.OneOf(members), sup) if len(members) > _MOST_SUBJECTS:
                shown = [[self.term(member)] for member in sorted(members)[:_SAMPLE_SUBJECTS]]
                rest = [Token(f"… {len(members) - _SAMPLE_SUBJECTS:,} more")]
                subjects = bracketed(joined([*shown, rest], COMMA), "{}")
                return spaced(subjects, Token("SubClassOf", Role.KEYWORD), self.part(sup))
        parts = written_arguments(axiom)
        if len(parts) > 2 and isinstance(axiom, ax.NaryAxiom):
            return spaced(Token(f"{type(axiom).__name__}:", Role.KEYWORD), self._listed(parts))
        keyword = Token(NOTATIONS[type(axiom)].manchester, Role.KEYWORD)
        return spaced(self.part(parts[0]), keyword, self._listed(parts[1:]))

    def chain(self, steps: Iterable[Part]) -> list[Token]:
        return joined(map(self.part, steps), SPACE, Token("o", Role.CONNECTIVE), SPACE)

    def part(self, part: Part) -> list[Token]:
        match part:
            case ex.ObjectProperty(iri, inverse=True):
                return spaced(Token("inverse", Role.QUANTIFIER), bracketed([self.term(iri)]))
            case ex.Class() | ex.Datatype() | ex.ObjectProperty() | ex.DataProperty():
                return [self.term(part.iri)]
            case ex.DatatypeRestriction(datatype, facets):
                limits = (self._facet(*facet) for facet in sorted(facets, reverse=True))
                return [self.term(datatype.iri), *bracketed(joined(limits, COMMA), "[]")]
            case ex.IntersectionOf(operands) | ex.UnionOf(operands):
                word = Token(
                    "and" if isinstance(part, ex.IntersectionOf) else "or", Role.CONNECTIVE
                )
                return joined(map(self._nested, in_order(operands)), SPACE, word, SPACE)
            case ex.ComplementOf(operand):
                return spaced(Token("not", Role.CONNECTIVE), self._nested(operand))
            case ex.OneOf(members):
                terms = ([self.term(member)] for member in sorted(members))
                return bracketed(joined(terms, COMMA), "{}")
            case ex.SomeValuesFrom(property, filler):
                return self._restriction(property, "some", self._nested(filler))
            case ex.AllValuesFrom(property, filler):
                return self._restriction(property, "only", self._nested(filler))
            case ex.HasValue(property, value):
                return self._restriction(property, "value", self.term(value))
            case ex.HasSelf(property):
                return self._restriction(property, "Self")
            case ex.Cardinality(bound, count, property, filler):
                qualifier = [] if filler == ex.top_for(property) else [self._nested(filler)]
                number = Token(str(count), Role.LITERAL)
                return self._restriction(property, CARDINALITY_WORDS[bound], number, *qualifier)

    def _restriction(
        self, property: ex.Property, word: str, *rest: list[Token] | Token
    ) -> list[Token]:
        return spaced(self.part(property), Token(word, Role.QUANTIFIER), *rest)

    def _facet(self, facet: Term, value: Term) -> list[Token]:
        name = local_name(facet)
        return spaced(Token(SIDE_SIGNS.get(name, name)), self.term(value))

    def _nested(self, part: Part) -> list[Token]:
        """Write an operand, in brackets unless it is atomic."""
        atomic = isinstance(part, ex.Class | ex.Datatype | ex.DatatypeRestriction | ex.OneOf)
        return self.part(part) if atomic else bracketed(self.part(part))

    def _listed(self, parts: Iterable[Part]) -> list[Token]:
        return joined(map(self.part, parts), COMMA)
