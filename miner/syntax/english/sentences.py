"""Wording an axiom or a shape as an English sentence, where one would read well."""

import re
from typing import assert_never

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Statement
from miner.model.shapes import Shape
from miner.model.terms import local_name
from miner.syntax.display import display_tokens
from miner.syntax.english.phrases import Phrases, counted, listed, with_article
from miner.syntax.english.shapes import LIMIT_WORDS, ShapeSentences
from miner.syntax.functional.writer import in_order, two_or_more
from miner.syntax.names import Names
from miner.syntax.shacl.abridging import abridged
from miner.syntax.tokens import Token, plain_text

_MOST_WORDS = 36
_BOUND_WORDS = {ex.Bound.MIN: "at least", ex.Bound.MAX: "at most", ex.Bound.EXACT: "exactly"}
_TRAITS = {
    ax.Trait.FUNCTIONAL: "nothing has more than one value for {}",
    ax.Trait.INVERSE_FUNCTIONAL: "no two things share a value for {}",
    ax.Trait.SYMMETRIC: "whenever {} links one thing to another, it also links them back",
    ax.Trait.ASYMMETRIC: "{} never links two things in both directions",
    ax.Trait.TRANSITIVE: "whatever {} reaches in two steps, it also reaches in one",
    ax.Trait.REFLEXIVE: "{} links everything to itself",
    ax.Trait.IRREFLEXIVE: "{} never links a thing to itself",
}


def sentence(statement: Statement, names: Names) -> str:
    return plain_text(sentence_tokens(statement, names))


def sentence_tokens(statement: Statement, names: Names) -> list[Token]:
    """Return the statement in English, as tokens in which each name knows its term.

    It stays in Manchester syntax if a name fits no sentence, or if the sentence would be so long
    that it needed brackets.
    """
    phrases = Phrases(names, marking=True)
    text = _sentence(statement, names, phrases)
    if phrases.reads_well and len(text.split()) <= _MOST_WORDS:
        return phrases.tokens(text)
    return display_tokens(statement, names)


def _sentence(statement: Statement, names: Names, phrases: Phrases) -> str:
    if isinstance(statement, Shape):
        text = ShapeSentences(phrases).shape(abridged(statement, names))
    else:
        text = _AxiomSentences(phrases).axiom(statement)
    text = re.sub("^(every|no) thing", r"\1thing", text)
    return f"{text[0].upper()}{text[1:]}."


class _AxiomSentences:
    """A writer of axioms in English, without the capital letter and the full stop."""

    def __init__(self, phrases: Phrases) -> None:
        self._phrases = phrases

    def axiom(self, axiom: ax.Axiom) -> str:
        quoted = self._phrases.quoted
        match axiom:
            case ax.SubClassOf(sub, sup):
                return f"every {self._noun(sub)} {self._predicate(sup)}"
            case ax.EquivalentClasses(operands):
                first, *rest = two_or_more(operands)
                others = listed(map(self._predicate, rest))
                return f"every {self._noun(first)} {others}, and the other way round"
            case ax.DisjointClasses(operands):
                first, *rest = two_or_more(operands)
                if len(rest) == 1:
                    return f"no {self._noun(first)} {self._predicate(rest[0])}"
                return f"nothing is more than one of {listed(map(self._member, [first, *rest]))}"
            case ax.DisjointUnion(whole, operands):
                options = listed(map(self._member, in_order(operands)))
                return f"to be {self._member(whole)} is to be exactly one of {options}"
            case ax.SubPropertyOf(sub, sup):
                return f"whatever is linked by {quoted(sub)} is also linked by {quoted(sup)}"
            case ax.PropertyChain(steps, sup):
                way = " and then ".join(map(quoted, steps))
                return f"whatever is reached by {way} is also reached by {quoted(sup)}"
            case ax.EquivalentProperties(properties):
                return f"{listed(map(quoted, in_order(properties)))} link the same things"
            case ax.DisjointProperties(properties):
                return f"{listed(map(quoted, in_order(properties)))} never link the same two things"
            case ax.InverseProperties(pair):
                forth, back = map(quoted, two_or_more(pair)[:2])
                return f"{forth} and {back} make the same links in opposite directions"
            case ax.PropertyDomain(property, domain):
                return f"whatever has a value for {quoted(property)} {self._predicate(domain)}"
            case ax.PropertyRange(property, values):
                return f"every value of {quoted(property)} {self._predicate(values)}"
            case ax.Characteristic(trait, property):
                return _TRAITS[trait].format(quoted(property))
            case ax.HasKey(owner, properties):
                keys = listed(map(quoted, in_order(properties)))
                return f"{self._member(owner)} is identified by its value for {keys}"
            case ax.OtherAxiom(kind):
                return f"this is an axiom of the kind {kind}"
        assert_never(axiom)

    def _predicate(self, expression: ex.Expression) -> str:
        """Return what follows the subject: `is a place`, `has an integer as its population`."""
        phrases = self._phrases
        match expression:
            case ex.IntersectionOf(operands):
                return listed(map(self._predicate, in_order(operands)))
            case ex.UnionOf(operands) if not all(isinstance(part, ex.Class) for part in operands):
                return "either " + listed(map(self._predicate, in_order(operands)), "or")
            case ex.ComplementOf(operand):
                return f"is not {self._member(operand)}"
            case ex.HasValue(property, value):
                return phrases.related(property, phrases.value(value))
            case ex.HasSelf(property):
                return phrases.related(property, "itself")
            case ex.SomeValuesFrom(property, filler):
                return self._some(property, filler)
            case ex.AllValuesFrom(property, filler):
                return f"has nothing but {self._member(filler)} for {phrases.quoted(property)}"
            case ex.Cardinality(bound, count, property, filler):
                amount = f"{_BOUND_WORDS[bound]} {counted(count, 'value')}"
                kind = "" if filler == ex.top_for(property) else f" being {self._member(filler)}"
                return f"has {amount} for {phrases.quoted(property)}{kind}"
            case ex.Class() | ex.Datatype() | ex.DatatypeRestriction() | ex.OneOf() | ex.UnionOf():
                return f"is {self._member(expression)}"
        assert_never(expression)

    def _some(self, property: ex.Property, filler: ex.Expression) -> str:
        """Return the predicate that says that the subject has some value in the filler."""
        if isinstance(filler, ex.OneOf | ex.UnionOf | ex.DatatypeRestriction | ex.Datatype):
            noun = self._noun(filler) if isinstance(filler, ex.Datatype) else ""
            return self._phrases.related(property, self._member(filler), noun)
        noun, clauses = self._head_and_clauses(filler)
        value = "something" if noun == "thing" else f"some {noun}"
        predicate = self._phrases.related(property, value, noun)
        if not clauses:
            return predicate
        link = " that" if predicate.endswith(value) else ", which"
        return f"{predicate}{link} {listed(map(self._predicate, clauses))}"

    def _member(self, expression: ex.Expression) -> str:
        """Return the words for one member of the expression: `a city`, `Paris or Rome`."""
        match expression:
            case ex.OneOf(members):
                return listed(map(self._phrases.value, sorted(members)), "or")
            case ex.UnionOf(operands):
                return listed(map(self._member, in_order(operands)), "or")
            case ex.DatatypeRestriction(datatype, facets):
                limits = [
                    f"{LIMIT_WORDS.get(local_name(facet), local_name(facet))} "
                    + self._phrases.value(limit)
                    for facet, limit in sorted(facets, reverse=True)
                ]
                return f"{self._member(datatype)} of {listed(limits)}"
        return with_article(self._noun(expression))

    def _noun(self, expression: ex.Expression) -> str:
        """Return the expression as a noun without an article: `city that has a mayor`."""
        noun, clauses = self._head_and_clauses(expression)
        return f"{noun} that {listed(map(self._predicate, clauses))}" if clauses else noun

    def _head_and_clauses(self, expression: ex.Expression) -> tuple[str, list[ex.Expression]]:
        """Split an expression into a head noun and what a relative clause must add."""
        first, *rest = in_order(ex.conjuncts(expression))
        if isinstance(first, ex.Class | ex.Datatype):
            return self._phrases.noun(first.iri), rest
        return "literal" if ex.is_data_range(first) else "thing", [first, *rest]
