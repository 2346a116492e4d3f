"""Reading a BNF grammar, in the spelling of the papers or in that of RDFminer's files.

The notation has no nesting, so one regular expression reads it, and the editor colours by the same.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple, NoReturn, TypeAlias

from miner.errors import InputError, LimitError
from miner.files.limits import MAX_GRAMMAR_CHARACTERS, MAX_GRAMMAR_RULES

_NAME = r"[^\W\d][\w-]*+"
_PATTERN_START = r"\s*(?:SPARQL|(?i:\[sparql\]))\s"
TOKEN = re.compile(
    rf"""(?P<comment>\#.*)
    | (?P<prefix>(?:(?i:PREFIX)|@prefix)[ \t]+(?P<short>[\w.-]*):[ \t]*
                 <(?P<base>[^<>"{{}}|^`\\\s]*)>(?:[ \t]*\.)?)
    | (?P<head>(?:<{_NAME}>|{_NAME})\s*+::?=)
    | (?P<name><{_NAME}>|{_NAME})
    | (?P<pattern>(?P<opening>["']){_PATTERN_START}(?:(?!(?P=opening))[^\\]|\\[\s\S])*+(?P=opening))
    | (?P<text>"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+')
    | (?P<bar>\|)
    | (?P<plus>\+)
    | (?P<dangling>["'](?=[ \t\r]*$))
    | (?P<stray>\S)""",
    re.VERBOSE | re.MULTILINE,
)


class RuleUse(NamedTuple):
    """The use of a rule in a production."""

    name: str
    line: int


class Query(NamedTuple):
    """A dynamic terminal: a SPARQL graph pattern, and the rule that it stands in."""

    pattern: str
    rule: str
    line: int


Symbol: TypeAlias = str | RuleUse | Query


class Remark(NamedTuple):
    """Something wrong with a grammar that does not keep it from running."""

    text: str
    line: int


@dataclass(frozen=True)
class Rule:
    """A rule as it is written: its name, and the symbols of each alternative."""

    name: str
    line: int
    productions: list[list[Symbol]]

    def symbols(self) -> Iterator[Symbol]:
        return (symbol for production in self.productions for symbol in production)


@dataclass(frozen=True)
class Grammar:
    """A grammar as it was read. Its rules are all defined and reachable, and the first starts."""

    rules: Mapping[str, Rule]
    prefixes: Mapping[str, str]
    remarks: tuple[Remark, ...]
    source: str

    @property
    def queries(self) -> list[Query]:
        symbols = (symbol for rule in self.rules.values() for symbol in rule.symbols())
        return list(dict.fromkeys(symbol for symbol in symbols if isinstance(symbol, Query)))


def read_grammar(text: str, source: str = "") -> Grammar:
    """Read a grammar, or raise an InputError with the line of its first fault."""
    if len(text) > MAX_GRAMMAR_CHARACTERS:
        raise LimitError(
            f"a grammar may have {MAX_GRAMMAR_CHARACTERS:,} characters at most", source
        )
    return _Reader(re.sub(r"\r\n?", "\n", text), source).grammar()


class _Reader:
    """The state of reading one grammar."""

    def __init__(self, text: str, source: str) -> None:
        self._text = text
        self._source = source
        self._rules: dict[str, Rule] = {}
        self._prefixes: dict[str, str] = {}
        self._remarks: list[Remark] = []

    def grammar(self) -> Grammar:
        self._read_rules()
        if not self._rules:
            self._fail('the grammar has no rule; write one as <Name> := "text" <Other> | …', 1)
        for rule in self._rules.values():
            if not all(rule.productions):
                reason = f'<{rule.name}> has an empty alternative; write "" to produce nothing'
                self._fail(reason, rule.line)
        reachable = self._reachable()
        start = next(iter(self._rules))
        self._remarks += [
            Remark(f"<{name}> is unreachable: nothing leads to it from <{start}>", rule.line)
            for name, rule in self._rules.items()
            if name not in reachable
        ]
        rules = {name: rule for name, rule in self._rules.items() if name in reachable}
        return Grammar(rules, self._prefixes, tuple(self._remarks), self._source)

    def _read_rules(self) -> None:
        rule, line, position = None, 1, 0
        for token in TOKEN.finditer(self._text):
            line += self._text.count("\n", position, token.start())
            kind, written, position = token.lastgroup, token.group(), token.start()
            if kind == "prefix":
                self._prefixes[token["short"]] = token["base"]
            elif kind == "head":
                rule = self._define(written.rstrip(":=").strip().strip("<>"), line)
            elif kind == "dangling":  # Figure 3.15 of the thesis has one
                self._remarks.append(Remark("the quote that ends this line is ignored", line))
            elif kind == "stray":
                problem = "this quote is never closed" if written in "\"'" else None
                reason = problem or f"unexpected {written!r}; text goes between quotes"
                raise InputError.at(reason, self._text, position, self._source)
            elif kind in ("comment", "plus"):
                continue
            elif rule is None:
                self._fail("expected a rule's name and :=", line)
            elif kind == "bar":
                rule.productions.append([])
            else:
                rule.productions[-1].append(_symbol(token, rule.name, line))

    def _define(self, name: str, line: int) -> Rule:
        if earlier := self._rules.get(name):
            self._remarks.append(Remark(f"<{name}> replaces the rule of line {earlier.line}", line))
        elif len(self._rules) == MAX_GRAMMAR_RULES:
            raise LimitError(
                f"a grammar may have {MAX_GRAMMAR_RULES:,} rules at most", self._source, line
            )
        self._rules[name] = Rule(name, line, [[]])
        return self._rules[name]

    def _reachable(self) -> set[str]:
        """Return the rules that the first one leads to. An undefined one is a fault."""
        queue = [next(iter(self._rules))]
        reached = set(queue)
        for name in queue:
            for symbol in self._rules[name].symbols():
                if not isinstance(symbol, RuleUse) or symbol.name in reached:
                    continue
                if symbol.name not in self._rules:
                    self._fail(f"<{symbol.name}> is undefined: no rule has this name", symbol.line)
                reached.add(symbol.name)
                queue.append(symbol.name)
        return reached

    def _fail(self, reason: str, line: int) -> NoReturn:
        raise InputError(reason, self._source, line)


def _symbol(token: re.Match[str], rule: str, line: int) -> Symbol:
    written = token.group()
    if token.lastgroup == "name":
        return RuleUse(written.strip("<>"), line)
    # Only the enclosing quote is unescaped: other backslashes belong to Turtle or SPARQL.
    quote = written[0]
    text = re.sub(r"\\(.)", lambda pair: quote if pair[1] == quote else pair[0], written[1:-1])
    if token.lastgroup == "pattern":
        return Query(re.sub(_PATTERN_START, "", text, count=1).strip(), rule, line)
    return text
