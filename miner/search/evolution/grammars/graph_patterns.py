"""Checking the SPARQL graph pattern of a dynamic rule, and recognising the common ones.

The checks are on the text as the user wrote it, since that is what an endpoint is sent. On local
data a pattern is run by the index or by the sandbox in `miner.evidence.sandbox`.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from miner.errors import InputError
from miner.model.terms import Term
from miner.model.vocabulary import RDF
from miner.search.evolution.grammars.grammar import Query

_TOKEN = re.compile(
    r"""\#[^\n]* | <[^<>"{}|^`\\\s]*> | "(?:[^"\\]|\\.)*" | '(?:[^'\\]|\\.)*' | [?$]\w+
    | (?:[^\W\d][\w.-]*)?:(?:[\w:%.-]*[\w:%-])? | \w+ | \S""",
    re.VERBOSE,
)
_UPDATES = frozenset(["INSERT", "DELETE", "LOAD", "CLEAR", "DROP", "CREATE", "COPY", "MOVE", "ADD"])
_NAME = re.compile(r"<.*>|[\w.-]*:.*")
_ASKS_FOR_AN_IRI = {"isiri": True, "isuri": True, "isliteral": False}
_QUOTED_CHARACTERS = 30  # before the place of a syntax error

SUBJECT, PREDICATE, OBJECT = 0, 1, 2  # the places in a triple


@dataclass(frozen=True)
class Lookup:
    """A pattern of one triple, which the index answers. None stands for a variable."""

    triple: tuple[Term | None, Term | None, Term | None]
    wanted: int  # the place of the rule's variable in the triple
    as_datatype: bool = False  # the datatypes of the objects are wanted, not the objects
    kinds: tuple[
        tuple[int, bool], ...
    ] = ()  # a place, and True for only IRIs or False for literals


@dataclass(frozen=True)
class GraphPattern:
    """A pattern that has passed the checks, and the variable whose values are wanted."""

    text: str
    variable: str
    prefixes: Mapping[str, str]
    tokens: tuple[str, ...]

    @property
    def prologue(self) -> str:
        """The PREFIX lines that the pattern needs."""
        prefixes = sorted(self.prefixes.items())
        used = [(name, base) for name, base in prefixes if f"{name}:" in self.text]
        return "".join(f"PREFIX {name}: <{base}>\n" for name, base in used)

    @property
    def query(self) -> str:
        head = self.prologue.replace("\n", " ")  # so that the pattern starts on line 2
        return f"{head}SELECT DISTINCT ?{self.variable} WHERE {{\n{self.text}\n}}"

    @property
    def iris(self) -> set[Term]:
        return set(filter(None, map(self._iri, self.tokens)))

    def lookup(self) -> Lookup | None:
        """Return the pattern as a lookup in the index, if it is simple enough.

        That is one triple, with tests of node kind or a `BIND(DATATYPE(?o) AS ?rule)`.
        """
        tokens = [token.replace("$", "?", 1) if token[0] == "$" else token for token in self.tokens]
        places = {token: place for place, token in enumerate(tokens[:3]) if token[0] == "?"}
        triple = [self._iri(token) for token in tokens[:3]]
        if len(places) + sum(term is not None for term in triple) != 3:
            return None
        wanted, as_datatype, kinds = places.get(f"?{self.variable}"), False, []
        rest = [token for token in tokens[3:] if token not in ".()"]
        while rest:
            match [word if word[0] == "?" else word.lower() for word in rest]:
                case ["filter", test, name, *rest] if test in _ASKS_FOR_AN_IRI and name in places:
                    kinds.append((places[name], _ASKS_FOR_AN_IRI[test]))
                case ["bind", "datatype", name, "as", bound, *rest] if (
                    places.get(name) == OBJECT and bound == f"?{self.variable}"
                ):
                    wanted, as_datatype = OBJECT, True
                case _:
                    return None
        if wanted is None:
            return None
        subject, predicate, value = triple
        return Lookup((subject, predicate, value), wanted, as_datatype, tuple(kinds))

    def _iri(self, token: str) -> Term | None:
        if token == "a":
            return RDF.type
        if not _NAME.fullmatch(token) or token.startswith("_:"):
            return None
        prefix, _, local = token.partition(":")
        return token if token[0] == "<" else f"<{self.prefixes[prefix]}{local}>"


def check_pattern(query: Query, prefixes: Mapping[str, str], source: str = "") -> GraphPattern:
    """Refuse what is not a plain graph pattern, without running it on any data."""
    tokens = tuple(token for token in _TOKEN.findall(query.pattern) if token[0] != "#")
    try:
        if re.search(r"\\[uU][0-9A-Fa-f]{4}", query.pattern):  # engines differ on what these hide
            raise InputError("has a \\u escape; write the character itself")
        _check_tokens(tokens, prefixes)
        pattern = GraphPattern(query.pattern, _variable(tokens, query.rule), prefixes, tokens)
        _check_syntax(pattern)
    except InputError as error:
        reason = f"the pattern of <{query.rule}> {error.reason}"
        raise InputError(reason, source, query.line) from None
    return pattern


def _check_tokens(tokens: tuple[str, ...], prefixes: Mapping[str, str]) -> None:
    depth = 0
    for token in tokens:
        if token.upper() == "SERVICE":
            raise InputError("uses SERVICE, but a pattern may only read the chosen data")
        if token.upper() in _UPDATES:
            raise InputError(f"holds an update ({token}), but a pattern may only read")
    for token in tokens:
        depth += {"{": 1, "}": -1}.get(token, 0)
        if depth < 0:
            raise InputError("closes a brace that it did not open")
        prefix = token.partition(":")[0]
        if token[0] != "<" and _NAME.fullmatch(token) and prefix not in (*prefixes, "_"):
            raise InputError(f"uses the unknown prefix '{prefix}:'")


def _variable(tokens: tuple[str, ...], rule: str) -> str:
    """Return the variable that is named like the rule, in any case, or else the only one."""
    variables = {token[1:] for token in tokens if token[0] in "?$" and token[1:]}
    if rule in variables:
        return rule
    meant = {name for name in variables if name.casefold() == rule.casefold()} or variables
    if len(meant) != 1:
        raise InputError(f"needs a variable named ?{rule}, or only one variable")
    return meant.pop()


def _check_syntax(pattern: GraphPattern) -> None:
    import pyoxigraph

    # Misspelt, the word is as good as before in a name or a string, but no longer a keyword.
    # So a SERVICE that the scan above read differently fails here, and is never run.
    disarmed = re.sub("(?i)(servic)e", r"\1_e", pattern.query)
    try:
        pyoxigraph.Store().query(disarmed)
    except (SyntaxError, ValueError) as error:
        raise InputError(f"is not valid SPARQL {_place_of(str(error), disarmed)}") from None
    except (OSError, RuntimeError) as error:
        raise InputError(f"cannot be run: {error}") from None


def _place_of(complaint: str, query: str) -> str:
    """Word the place of Oxigraph's complaint by the text before it in the pattern."""
    lines = query.split("\n")[1:-1]  # those of the pattern, which starts on line 2
    if place := re.search(r"at (\d+):(\d+)", complaint):
        line, column = int(place[1]) - 2, int(place[2])
        if 0 <= line < len(lines):
            return f"near '{lines[line][:column][-_QUOTED_CHARACTERS:].strip()}'"
    return "at its end"
