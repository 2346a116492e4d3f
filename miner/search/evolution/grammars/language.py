"""The phenotypes that a grammar can make, once its dynamic rules have their values.

A *phenotype* is one text that the grammar derives. It is kept as its *form*, which is the
productions that were chosen, and one term for each *slot*, which is a use of a dynamic rule.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import inf, prod
from random import Random
from typing import NamedTuple, TypeAlias

from miner.errors import InputError, LimitError
from miner.files.limits import MAX_DERIVATION_STEPS
from miner.model.terms import Term
from miner.search.evolution.grammars.grammar import Grammar, Query, Remark, RuleUse, Symbol

UNCOUNTABLE = 10**30  # where counting phenotypes stops
_MEAN_SPARE_STEPS = 6  # beyond the fewest, before a random endless derivation heads for its end


@dataclass(eq=False, slots=True)
class Nonterminal:
    """A rule, or with `values` a slot: a dynamic terminal, which one term fills."""

    name: str
    line: int
    values: Sequence[Term] = ()
    productions: list[Production] = field(default_factory=list)
    shortest: float = inf  # steps

    @property
    def choices(self) -> int:
        return len(self.values) or len(self.productions)


@dataclass(eq=False, slots=True)
class Production:
    """One alternative of a rule. A slot has a single one, without symbols."""

    owner: Nonterminal
    symbols: Sequence[str | Nonterminal]
    calls: Sequence[Nonterminal]  # those of the symbols that are not text

    @property
    def shortest(self) -> float:
        return 1 + sum(call.shortest for call in self.calls)


# A derivation tree in preorder, without its terms. Every subtree is a slice of it.
Form: TypeAlias = tuple[Production, ...]


class Phenotype(NamedTuple):
    """One text of the language, as its form and its terms."""

    form: Form
    terms: tuple[Term, ...]  # one for each slot


class Language:
    """All that a grammar can derive on some data.

    Productions that need a dynamic rule without values are dropped, with a remark.
    """

    def __init__(self, grammar: Grammar, values: Mapping[Query, Sequence[Term]]) -> None:
        self.source = grammar.source
        rules = {name: Nonterminal(name, rule.line) for name, rule in grammar.rules.items()}
        slots = {
            query: Nonterminal(query.rule, query.line, values[query]) for query in grammar.queries
        }
        for slot in slots.values():
            slot.productions.append(Production(slot, (), ()))

        def resolved(symbol: Symbol) -> str | Nonterminal:
            if isinstance(symbol, RuleUse):
                return rules[symbol.name]
            return slots[symbol] if isinstance(symbol, Query) else symbol

        for name, rule in grammar.rules.items():
            for written in rule.productions:
                symbols = list(map(resolved, written))
                calls = [symbol for symbol in symbols if isinstance(symbol, Nonterminal)]
                rules[name].productions.append(Production(rules[name], symbols, calls))
        self.nonterminals = [*rules.values(), *slots.values()]
        self.start = self.nonterminals[0]
        self._refuse_endless_rules()
        # That the data has no terms of some kind is no fault of the grammar.
        excused = {slot.line for query, slot in slots.items() if "axiomine:" in query.pattern}
        dropped = self._drop_empty([slot for slot in slots.values() if not slot.values])
        empty = [remark for remark in dropped if remark.line not in excused]
        self._is_endless = self.size() is None
        self.remarks = sorted([*grammar.remarks, *empty], key=lambda remark: remark.line)

    def size(self) -> int | None:
        """Return the number of derivations, up to UNCOUNTABLE, or None if they are endless."""
        return self._fold(lambda rule, ways: len(rule.values) or sum(map(prod, ways)))

    def form_count(self) -> int | None:
        """Return the number of forms, up to UNCOUNTABLE, or None if they are endless."""
        return self._fold(lambda _, ways: sum(map(prod, ways)))

    def most_choices(self) -> int | None:
        """Return the most codons that any derivation reads, or None if they are endless."""
        return self._fold(lambda rule, ways: (rule.choices > 1) + max(map(sum, ways)))

    def derive(
        self, choose: Callable[[Nonterminal, int], int | None], start: Nonterminal | None = None
    ) -> Phenotype | None:
        """Make a leftmost derivation, or return None if it is given up or grows too long.

        `choose` picks a production or a term. It is also told the steps so far, and may give up.
        """
        pending, terms = [start or self.start], []
        form: list[Production] = []
        while pending:
            rule = pending.pop()
            choice = choose(rule, len(form)) if rule.choices > 1 else 0
            if choice is None or len(form) == MAX_DERIVATION_STEPS:
                return None
            if rule.values:
                terms.append(rule.values[choice])
            production = rule.productions[0 if rule.values else choice]
            form.append(production)
            pending.extend(reversed(production.calls))
        return Phenotype(tuple(form), tuple(terms))

    def draw(self, random: Random, start: Nonterminal | None = None) -> Phenotype:
        """Return a random phenotype, or a random part of one."""
        spare = random.expovariate(1 / _MEAN_SPARE_STEPS) if self._is_endless else inf
        free_steps = (start or self.start).shortest + spare

        def shortest(rule: Nonterminal, _: int) -> int:
            if rule.values:
                return int(random.random() * rule.choices)
            ways = enumerate(rule.productions)
            return random.choice([number for number, way in ways if way.shortest == rule.shortest])

        def freely(rule: Nonterminal, steps: int) -> int:
            if steps < free_steps:
                return int(random.random() * rule.choices)
            return shortest(rule, steps)

        drawn = self.derive(freely, start) or self.derive(shortest, start)
        assert drawn is not None  # no rule's shortest derivation is past the limit
        return drawn

    def forms(self) -> Iterator[Form]:
        """Yield every form of a finite language."""
        unfinished: list[tuple[Form, tuple[Nonterminal, ...]]] = [((), (self.start,))]
        while unfinished:
            form, pending = unfinished.pop()
            if not pending:
                yield form
            elif len(form) < MAX_DERIVATION_STEPS:
                for production in reversed(pending[0].productions):
                    unfinished.append(((*form, production), (*production.calls, *pending[1:])))

    def _refuse_endless_rules(self) -> None:
        self._measure()
        # The last in the file is nearest to the cause, since rules mostly use later ones.
        for rule in reversed(self.nonterminals):
            if rule.shortest == inf and rule in _reached_from(rule):
                reason = f"endless recursion: no alternative of <{rule.name}> comes to an end"
                raise InputError(reason, self.source, rule.line)

    def _drop_empty(self, empty: list[Nonterminal]) -> list[Remark]:
        """Drop the productions that need these slots, and return a remark for each slot."""
        remarks = [
            Remark(f"<{slot.name}> is empty: its pattern matches no IRI or literal", slot.line)
            for slot in empty
        ]
        for slot in empty:
            slot.productions.clear()
        self._measure()
        if self.start.shortest == inf:
            raise InputError(remarks[0].text, self.source, remarks[0].line)
        for rule in self.nonterminals:
            rule.productions = [way for way in rule.productions if way.shortest < inf]
            if MAX_DERIVATION_STEPS < rule.shortest < inf:
                reason = (
                    f"<{rule.name}> needs more than the limit of {MAX_DERIVATION_STEPS:,} steps"
                )
                raise LimitError(reason, self.source, rule.line)
        return remarks

    def _measure(self) -> None:
        """Find for each rule the fewest steps in which it comes to an end."""
        for rule in self.nonterminals:
            rule.shortest = inf
        changed = True
        while changed:
            changed = False
            for rule in reversed(self.nonterminals):
                shortest = min((way.shortest for way in rule.productions), default=inf)
                if shortest < inf and min(shortest, UNCOUNTABLE) < rule.shortest:
                    rule.shortest, changed = min(shortest, UNCOUNTABLE), True

    def _fold(self, combine: Callable[[Nonterminal, list[list[int]]], int]) -> int | None:
        """Compute a number for the start from those of the rules it uses, or None in a cycle.

        `combine` is given a rule and, for each of its productions, the numbers of its calls.
        """
        known: dict[Nonterminal, int] = {}
        while self.start not in known:
            before = len(known)
            for rule in reversed(self.nonterminals):
                ways = [production.calls for production in rule.productions]
                if (
                    ways
                    and rule not in known
                    and all(call in known for way in ways for call in way)
                ):
                    numbers = [[known[call] for call in way] for way in ways]
                    known[rule] = min(combine(rule, numbers), UNCOUNTABLE)
            if len(known) == before:
                return None
        return known[self.start]


def slots_of(form: Form) -> list[Nonterminal]:
    return [production.owner for production in form if production.owner.values]


def subtree_end(form: Form, start: int) -> int:
    """Return the place in the form just after the subtree that begins at `start`."""
    end, unfinished = start, 1
    while unfinished:
        unfinished += len(form[end].calls) - 1
        end += 1
    return end


def text_of(form: Form, terms: Sequence[str]) -> str:
    """Return the text that a form derives, with the terms in its slots."""
    steps, fillers = iter(form), iter(terms)
    pieces: list[str] = []
    pending: list[str | Nonterminal] = [form[0].owner]
    while pending:
        if isinstance(symbol := pending.pop(), str):
            pieces.append(symbol)
        else:
            pending.extend(reversed(next(steps).symbols))
            pieces.append(next(fillers) if symbol.values else "")
    return "".join(pieces)


def _reached_from(rule: Nonterminal) -> set[Nonterminal]:
    reached: set[Nonterminal] = set()
    frontier = [rule]
    while frontier:
        calls = {call for production in frontier.pop().productions for call in production.calls}
        frontier.extend(calls - reached)
        reached |= calls
    return reached
