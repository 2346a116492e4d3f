"""Writing the grammar of all that is like some statements: the same structure with other terms."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any, NamedTuple

from miner.errors import InputError
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Statement
from miner.model.terms import Term
from miner.model.vocabulary import RDF, SH, STANDARD_PREFIXES
from miner.search.evolution.grammars.dynamic_rules import DynamicRules
from miner.search.evolution.grammars.grammar import read_grammar
from miner.search.evolution.grammars.templates import parse_phenotype
from miner.syntax.display import display_text
from miner.syntax.functional.writer import functional
from miner.syntax.manchester.writer import ManchesterWriter
from miner.syntax.prefixes import Prefixes
from miner.syntax.shacl.abridging import abridged
from miner.syntax.shacl.writer import describe_shape
from miner.syntax.tokens import plain_text
from miner.syntax.turtle import Resource, Value, bare_form

_Spell = Callable[[Term], str]
_Notation = Callable[[Any, _Spell], str]

_KINDS = ("Class", "ObjectProperty", "DataProperty", "Datatype")  # of the axiomine: prefix
# What stands for a term while a statement is written. No real term has a line break.
_GAP = re.compile(r"<\n(\w+) \d+>")
_UNSAID = (RDF.type, SH.message, SH.severity)
_MOST_QUOTED = 3
_LONGEST_QUOTE = 160


class _DynamicRule(NamedTuple):
    name: str
    pattern: str

    @property
    def line(self) -> str:
        return f"<{self.name}> := {_quoted(f'SPARQL {self.pattern}')}"


def grammar_like(statements: Sequence[Statement], rules: DynamicRules, job: Job) -> str:
    """Return a grammar that writes these statements, and each with other terms of the data.

    Classes, properties, datatypes and required values are opened. Numbers, lists of values and
    terms that the data does not use stay as they are.
    """
    generaliser = _Generaliser(rules, job)
    patterns = {statement: generaliser.pattern_of(statement) for statement in statements}
    examples = [statement for statement, pattern in patterns.items() if pattern]
    if not examples:
        raise InputError("no grammar can write this kind of statement")
    quotes = (display_text(example, rules.names) for example in examples[:_MOST_QUOTED])
    alternatives = dict.fromkeys(filter(None, patterns.values()))
    lines = [
        "# Run this to find more like:",
        *(f"#     {' '.join(quote.split())[:_LONGEST_QUOTE]}" for quote in quotes),
        *generaliser.prefix_lines(),
        "",
        "<Statement> := " + "\n             | ".join(alternatives),
        "",
        "# To keep a term fixed, write it in quotes above, in the place of its rule.",
        *(rule.line for rule in generaliser.used),
    ]
    return "\n".join(lines) + "\n"


class _Generaliser:
    """Turns statements into alternatives of a rule, and gathers the rules and prefixes they use."""

    def __init__(self, rules: DynamicRules, job: Job) -> None:
        self._rules, self._job = rules, job
        self._prefixes = Prefixes(rules.names.prefixes)
        self._values: dict[_DynamicRule, frozenset[Term]] = {}
        self._value_rules: dict[Term, _DynamicRule] = {}  # by property
        self._gaps: dict[tuple[_DynamicRule, Term], Term] = {}

    @property
    def used(self) -> list[_DynamicRule]:
        return sorted({rule for rule, _ in self._gaps})

    def prefix_lines(self) -> Iterator[str]:
        for name, base in sorted(self._prefixes.used.items()):
            if STANDARD_PREFIXES.get(name) != base:
                yield f"PREFIX {name}: <{base}>"

    def pattern_of(self, statement: Statement) -> str:
        """Return the statement as an alternative with rules for its terms, or "" if none can be."""
        notations: Sequence[_Notation] = (_manchester, functional)
        if isinstance(statement, sh.Shape):
            # The search spells the subclasses out again, for whichever class it puts in.
            statement, notations = abridged(statement, self._rules.names), (_turtle,)
        for write in notations:
            if self._reads_back(statement, write):
                pieces = _GAP.split(write(self._opened(statement), self._prefixes.shorten))
                symbols = (
                    f"<{piece}>" if place % 2 else _quoted(piece)
                    for place, piece in enumerate(pieces)
                    if piece
                )
                return " ".join(symbols)
        return ""

    def _reads_back(self, statement: Statement, write: _Notation) -> bool:
        """Tell whether a notation keeps the statement, which Manchester syntax may not."""
        names = self._rules.names
        try:
            return parse_phenotype(write(statement, str), names.prefixes, names) == statement
        except InputError:
            return False

    def _opened(self, part: Any) -> Any:
        """Return any model value with a gap for each term that a dynamic rule can stand for."""
        match part:
            case ex.OneOf() | ex.DatatypeRestriction() | sh.In() | sh.Closed() | sh.Sparql():
                return part
            case ex.HasValue(property, value) if not property.inverse:
                return ex.HasValue(self._opened(property), self._value_gap(property.iri, value))
            case sh.Shape(constraints, str(path)) if path != RDF.type:
                opened = (
                    sh.HasValue(self._value_gap(path, constraint.value))
                    if isinstance(constraint, sh.HasValue)
                    else self._opened(constraint)
                    for constraint in sorted(constraints, key=_stable_key)
                )
                rest = self._opened_fields(replace(part, constraints=frozenset()))
                return replace(rest, constraints=frozenset(opened))
            case str():
                return self._name_gap(part)
            case frozenset():  # sorted, since the order of the gaps is that of the text
                return frozenset(map(self._opened, sorted(part, key=_stable_key)))
            case tuple():
                return tuple(map(self._opened, part))
        return self._opened_fields(part) if is_dataclass(part) else part

    def _opened_fields(self, part: Any) -> Any:
        meant = (field.name for field in fields(part) if field.compare)
        return replace(part, **{name: self._opened(getattr(part, name)) for name in meant})

    def _name_gap(self, term: Term) -> Term:
        """Return the gap for a class, a property or a datatype, and any other text as it is."""
        rules = (_DynamicRule(kind, f"?{kind} a axiomine:{kind}") for kind in _KINDS)
        return next(filter(None, (self._gap(rule, term) for rule in rules)), term)

    def _value_gap(self, property: Term, value: Term) -> Term:
        """Return the gap for any value of the property, or the value if the data lacks it."""
        name = f"Value{len(self._value_rules) + 1}" if self._value_rules else "Value"
        rule = _DynamicRule(name, f"?subject {property} ?{name}")
        return self._gap(self._value_rules.setdefault(property, rule), value) or value

    def _gap(self, rule: _DynamicRule, term: Term) -> Term:
        """Return the gap for a term that is among the rule's values, or else ""."""
        if rule not in self._values:
            (values,) = self._rules.values(read_grammar(rule.line), self._job).values()
            self._values[rule] = frozenset(values)
        if term not in self._values[rule]:
            return ""
        # Each term has a gap of its own, or a set of two classes would collapse into one.
        return self._gaps.setdefault((rule, term), f"<\n{rule.name} {len(self._gaps):06}>")


def _stable_key(part: Any) -> str:
    """Return a text to sort any model value by, which does not depend on the order of its sets."""
    if isinstance(part, frozenset):
        return " ".join(sorted(map(_stable_key, part)))
    if is_dataclass(part):
        inner = [_stable_key(getattr(part, field.name)) for field in fields(part)]
        return f"{type(part).__name__}({' '.join(inner)})"
    return " ".join(map(_stable_key, part)) if isinstance(part, tuple) else str(part)


def _manchester(axiom: ax.Axiom, spell: _Spell) -> str:
    return plain_text(ManchesterWriter(spell).axiom(axiom))


def _turtle(shape: sh.Shape, spell: _Spell) -> str:
    """Write a shape on one line, without its subject, its type and its wording."""

    def properties(resource: Resource) -> str:
        return " ; ".join(
            f"{spell(predicate)} {written(value)}"
            for predicate, value in resource.properties
            if predicate not in _UNSAID
        )

    def written(value: Value) -> str:
        if isinstance(value, str):
            return bare_form(value) or spell(value)
        if isinstance(value, Resource):
            return f"[ {properties(value)} ]"
        return f"( {' '.join(map(written, value.items))} )"

    return properties(describe_shape(shape)[0])


def _quoted(text: str) -> str:
    """Return a text as a terminal. Single quotes leave the escapes of a literal as they are."""
    return "'" + text.replace("'", "\\'") + "'" if '"' in text else f'"{text}"'
