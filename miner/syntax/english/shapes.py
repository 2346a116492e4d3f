"""Wording a shape as an English sentence."""

import re
from typing import assert_never

from miner.model import shapes as sh
from miner.model.expressions import ObjectProperty
from miner.model.terms import Term
from miner.model.vocabulary import RDF
from miner.syntax.english.phrases import Phrases, counted, listed, with_article

LIMIT_WORDS = {
    "minInclusive": "at least",
    "minExclusive": "more than",
    "maxInclusive": "at most",
    "maxExclusive": "less than",
}
_TERM_KINDS = {"IRI": "an IRI", "BlankNode": "a blank node", "Literal": "a literal"}
_COMPARISONS = {
    sh.Comparison.EQUALS: "the same as",
    sh.Comparison.DISJOINT: "different from",
    sh.Comparison.LESS_THAN: "less than",
    sh.Comparison.LESS_THAN_OR_EQUALS: "no greater than",
}
_REPETITIONS = {
    sh.Repetition.ZERO_OR_MORE: "any number of times",
    sh.Repetition.ONE_OR_MORE: "once or more",
    sh.Repetition.ZERO_OR_ONE: "once at most",
}


def _in_plural(demand: str) -> str:
    """Reword a demand for several values: `be an IRI` becomes `are each an IRI`.

    A demand that starts with another verb, such as `match …`, stays as it is.
    """
    if demand.startswith("not "):
        return f"do {demand}".replace("do not be ", "are not ", 1)
    return re.sub(r"(^|^either |, | or | and )be ", r"\1are each ", demand)


def _other_alternative(property: Term, path: sh.Path | None) -> sh.Path | None:
    """Return `other` if the path is `property|other`, or else None.

    SHACL says that one path lies within a property by making both together equal to it.
    """
    options = path.options if isinstance(path, sh.AlternativePath) else ()
    others = [option for option in options if option != property]
    return others[0] if len(options) == 2 and len(others) == 1 else None


class ShapeSentences:
    """A writer of shapes in English, without the capital letter and the full stop."""

    def __init__(self, phrases: Phrases) -> None:
        self._phrases = phrases

    def shape(self, shape: sh.Shape) -> str:
        subject = listed(map(self._target, sorted(shape.targets))) if shape.targets else "a node"
        return f"{subject} must {self._demands(shape)}"

    def _target(self, target: sh.Target) -> str:
        match target.kind:
            case sh.TargetKind.CLASS:
                return f"every {self._phrases.noun(target.term)}"
            case sh.TargetKind.NODE:
                return self._phrases.value(target.term)
            case sh.TargetKind.SUBJECTS_OF:
                return f"whatever has a value for {self._path(target.term)}"
            case sh.TargetKind.OBJECTS_OF:
                return f"every value of {self._path(target.term)}"
            case sh.TargetKind.SPARQL:
                return "whatever a SPARQL query selects"
        assert_never(target.kind)

    def _demands(self, shape: sh.Nested) -> str:
        """Return what the shape demands, in words that can follow `must`."""
        if isinstance(shape, sh.Reference):
            return f"fit the shape {self._phrases.value(shape.name)}"
        demands = [
            self._of_node(constraint)
            if shape.path is None
            else self._of_values(shape.path, constraint)
            for constraint in shape.constraints
        ]
        return listed(sorted(demands)) if demands else "meet no condition"

    def _of_values(self, path: sh.Path | None, constraint: sh.Constraint) -> str:
        """Word a constraint as a demand on the values that the path reaches."""
        name = "itself" if path is None else self._path(path)
        match constraint:
            case sh.MinCount(count):
                return f"have at least {counted(count, 'value')} for {name}"
            case sh.MaxCount(count):
                return f"have at most {counted(count, 'value')} for {name}"
            case sh.HasValue(value) if path == RDF.type:
                return f"be typed as {with_article(self._phrases.noun(value))}"
            case sh.HasValue(value):
                return f"have {self._phrases.value(value)} as a value for {name}"
            case sh.PropertyPair(sh.Comparison.EQUALS, other) if within := _other_alternative(
                other, path
            ):
                if within == sh.InversePath(other):
                    return f"return each {self._path(other)} link to it"
                return f"have among its {self._path(other)} all values for {self._path(within)}"
            case sh.PropertyPair(sh.Comparison.EQUALS, other):
                return f"have the same values for {name} as for {self._path(other)}"
            case sh.PropertyPair(sh.Comparison.DISJOINT, other):
                return f"have no value for both {name} and {self._path(other)}"
            case sh.UniqueLang():
                return f"have at most one value in each language for {name}"
            case sh.Qualified(inner, least, most):
                amounts = (("at least", least), ("at most", most))
                amount = listed(f"{word} {count}" for word, count in amounts if count is not None)
                return f"have values for {name} of which {amount} must {self._demands(inner)}"
            case sh.Class(term) | sh.Datatype(term):
                return f"have nothing but {with_article(self._phrases.noun(term))} for {name}"
        return f"have only values for {name} that {_in_plural(self._of_node(constraint))}"

    def _of_node(self, constraint: sh.Constraint) -> str:
        """Word a constraint as a demand on the node itself."""
        phrases = self._phrases
        match constraint:
            case sh.Class(term) | sh.Datatype(term):
                return f"be {with_article(phrases.noun(term))}"
            case sh.NodeKind(kind):
                nouns = [noun for name, noun in _TERM_KINDS.items() if name in sh.NODE_KINDS[kind]]
                return f"be {listed(nouns, 'or')}"
            case sh.Bound(side, limit):
                return f"be {LIMIT_WORDS[side]} {phrases.value(limit)}"
            case sh.MinLength(length):
                return f"be at least {counted(length, 'character')} long"
            case sh.MaxLength(length):
                return f"be at most {counted(length, 'character')} long"
            case sh.Pattern(regex):
                return f"match the pattern {regex}"
            case sh.LanguageIn(ranges):
                return f"be in the language {listed(sorted(ranges), 'or')}"
            case sh.PropertyPair(comparison, other):
                return f"be {_COMPARISONS[comparison]} the values of {self._path(other)}"
            case sh.HasValue(value):
                return f"be {phrases.value(value)}"
            case sh.In(members):
                return f"be {listed(sorted(map(phrases.value, members)), 'or')}"
            case sh.Closed():
                return "have no properties but those listed"
            case sh.Not(inner):
                return f"not {self._demands(inner)}"
            case sh.And(options):
                return listed(sorted(map(self._demands, options)))
            case sh.Or(options) | sh.Xone(options):
                either = listed(sorted(map(self._demands, options)), "or")
                return f"either {either}" + ("" if isinstance(constraint, sh.Or) else ", not both")
            case sh.Node(inner) | sh.Property(inner):
                return self._demands(inner)
            case sh.Sparql():
                return "pass a test written in SPARQL"
            case sh.MinCount() | sh.MaxCount() | sh.UniqueLang() | sh.Qualified():
                return self._of_values(None, constraint)
        assert_never(constraint)

    def _path(self, path: sh.Path) -> str:
        match path:
            case sh.InversePath(inner):
                return f"the inverse of {self._path(inner)}"
            case sh.SequencePath(steps):
                return " then ".join(map(self._path, steps))
            case sh.AlternativePath(options):
                return " or ".join(map(self._path, options))
            case sh.RepeatedPath(repetition, inner):
                return f"{self._path(inner)} followed {_REPETITIONS[repetition]}"
        return self._phrases.quoted(ObjectProperty(path))
