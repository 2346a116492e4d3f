"""The words that reasons are made of."""

import re
from functools import cache

from miner.model.terms import Term, is_blank, is_literal
from miner.suspects.triple_table import Level, TripleTable
from miner.syntax.english.phrases import Phrases, with_article
from miner.syntax.names import Names

_IRREGULAR = {"person": "people", "child": "children", "man": "men", "woman": "women"}
_LONGEST_VALUE = 60


def plural(noun: str) -> str:
    """Return a noun's plural. One without a safe plural, such as `place of birth`, is quoted."""
    start, space, last = noun.rpartition(" ")
    if not re.fullmatch("[a-z-]{3,}", last) or re.search(r" (of|by|in|to)\b|(ed|[^s]s)$", noun):
        return f"“{noun}” nodes"
    if last in _IRREGULAR:
        return start + space + _IRREGULAR[last]
    if re.search("[^aeiou]y$", last):
        return noun[:-1] + "ies"
    return noun + ("es" if last.endswith(("s", "x", "ch", "sh")) else "s")


def shown(term: Term, names: Names) -> str:
    """Return a term's label, cut off if it is long."""
    text = names.label(term)
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…"


class Words:
    """The phrases for the terms, properties and groups of a table, which it knows by number."""

    def __init__(self, table: TripleTable, names: Names) -> None:
        self._table, self.names = table, names
        self.noun = cache(Phrases(names).noun)
        self.property = cache(self._property)
        self.peers = cache(self._peers)
        self.member = cache(self._member)

    def term(self, number: int) -> str:
        """Return a value in words: a literal, a quoted label, or the class of a blank node."""
        term = self._table.terms[number]
        if is_blank(term) and self.names.label(term).startswith("_:"):
            return self.member(self._table.peers.sets[self._table.peers.set_of[number]])
        return shown(term, self.names) if is_literal(term) else f"“{shown(term, self.names)}”"

    def with_article(self, term: Term) -> str:
        """Return a class or a datatype as a noun with its article, such as `an integer`."""
        return with_article(self.noun(term))

    def values(self, row: int, level: Level) -> str:
        """Return the words for what a row's value was compared with."""
        table = self._table
        group = table.cell_groups[table.cells[row]]
        return f"values on {self.peers(group)}" if level.by_peers else "values of this property"

    def members(self, classes: frozenset[int]) -> str:
        """Return the plural for nodes with these classes, such as `towns`."""
        main = self._table.peers.main_class(classes)
        return plural(self.noun(main)) if main else "nodes without a type"

    def _member(self, classes: frozenset[int]) -> str:
        main = self._table.peers.main_class(classes)
        return self.with_article(main) if main else "a node without a type"

    def _property(self, number: int) -> str:
        return f"“{self.names.label(self._table.predicates[number])}”"

    def _peers(self, group: int) -> str:
        """Return the plural for a group's nodes.

        It says `similar` if the class has other instances, with other types besides.
        """
        peers = self._table.peers
        classes, size = peers.groups[group], self._table.group_sizes[group]
        has_others = bool(classes) and bool(peers.class_sizes[peers.narrowest(classes)] != size)
        members = self.members(classes)
        return f"similar {members}" if has_others else members


def share(part: float, whole: float) -> str:
    return f"{int(part):,} of {int(whole):,}"
