"""Rewriting the user's query for Oxigraph: pre-bound, true to literals, and without SERVICE.

SHACL joins every pattern with pre-bound values, such as $this. Here they come from a function:
called in place in an expression, and by a BIND that starts a group. Oxigraph's own substitution is
unknown to its planner, and VALUES cannot hold a blank node.

A store rewrites literals such as "01"^^xsd:int, so those are stored in disguise. They match and
are returned as they stand, and lose the disguise only where an expression needs their value.
"""

import re
from collections.abc import Callable, Collection, Iterator
from functools import cache
from itertools import groupby, pairwise

from miner.errors import InputError
from miner.model.terms import Term, literal
from miner.syntax.shacl.query_tree import Bracket, Item, is_function, is_variable, read_query

# The functions that a rewritten query calls, and that `store.solutions` provides.
BOUND, VALUE, DATATYPE, LANG, SPELLING, AS_SPELT = (
    f"<urn:axiomine:{name}>"
    for name in ("bound", "value", "datatype", "lang", "spelling", "as-spelt")
)

_ELSEWHERE = ("SERVICE", "FROM", "LOAD")
_NOT_WITH_PREBINDING = ("MINUS", "VALUES")
_TAKE_TERMS = ("STR", "DATATYPE", "SAMETERM", "COUNT", "GROUP_CONCAT")
_OWN_FUNCTIONS = {"DATATYPE": DATATYPE, "LANG": LANG}
_AGGREGATES = ("COUNT", "SUM", "AVG", "MIN", "MAX", "SAMPLE", "GROUP_CONCAT")
_RETURN_AN_ARGUMENT = ("IF", "COALESCE", "SAMPLE", "MIN", "MAX")
_SERVICE = re.compile("(servic)(e)", re.IGNORECASE)
_PLAIN = re.compile(r'[?<"].|[a.;,/^]$')  # a term, a variable, or a sign of a simple triple pattern
_VARIABLE_MARK = "\u00b7"  # splits the word `service` in the name of a variable


def rewritten(
    query: str, form: str, bound: Collection[str], path: str, stored: Callable[[Term], Term]
) -> str:
    """Return the query as Oxigraph is to run it, or raise an InputError if it may not be run.

    `form` is SELECT or ASK, `bound` has the names of the pre-bound variables without `?`, `path`
    replaces $PATH, and `stored` gives the form in which the store holds a literal.
    """
    tree = read_query(query)
    words = set(tree.tokens())
    for word in _ELSEWHERE:
        if word in words:
            raise InputError(f"it uses {word}, but may only read the chosen data")
    for word in _NOT_WITH_PREBINDING:
        if word in words and "this" in bound:
            raise InputError(f"it uses {word}, which SHACL does not allow in a constraint")
    if form not in tree.items:
        raise InputError(f"it is no {form} query")
    variables = {f"?{name}" for name in bound} & words
    for before, token in pairwise(tree.tokens()):
        if before == "AS" and token in variables:
            raise InputError(f"it assigns to ${token[1:]}, which is pre-bound")
    tokens = map(_harmless, _Rewriter(variables, path, stored).select(tree))
    # Oxigraph allows no space between some functions and their bracket.
    text = "".join(
        token if token == "(" and last.isupper() else f" {token}"
        for last, token in pairwise(["", *tokens])
    )
    # Oxigraph's requests pass no guard of Python's. However it reads this text, it finds none.
    if _SERVICE.search(text):
        raise InputError("it uses SERVICE, but may only read the chosen data")
    return text


def screening(query: str, bound: Collection[str]) -> str:
    """Return the plain patterns that a SELECT starts with. Where they fail, it has no solution.

    The result is empty if none is about $this, or if the query may make a solution out of no match,
    as by counting.
    """
    *head, group = read_query(query).items
    if not isinstance(group, Bracket) or any(isinstance(item, Bracket) for item in head):
        return ""
    others = {f"?{name}" for name in (*bound, "PATH")} - {"?this"}
    plain: list[str] = []
    for item in group.items:
        if item in ("FILTER", "OPTIONAL", "BIND"):
            break
        if isinstance(item, Bracket) or item in others or not _PLAIN.match(item):
            while plain and plain.pop() != ".":  # the pattern that it is part of
                pass
            break
        plain.append(item)
    return " ".join(plain) if "?this" in plain else ""


@cache
def variable_name(as_run: str) -> str:
    """Return the name that the user gave to a variable, undoing `_harmless`."""
    return re.sub(f"(?i)(servic){_VARIABLE_MARK}(e)", r"\1\2", as_run)


def _harmless(token: str) -> str:
    """Spell a name or a string that says `service` so that its text no longer does."""
    if token[0] in "?_":
        return _SERVICE.sub(rf"\1{_VARIABLE_MARK}\2", token)
    if token[0] in '<"':
        return _SERVICE.sub(lambda match: f"{match[1]}\\u{ord(match[2]):04X}", token)
    return token


class _Rewriter:
    """Turns the brackets of a query into the tokens of the rewritten query.

    Throughout, `as_term` says that an operand is needed as a term and not for its value, so that a
    literal keeps its disguise.
    """

    def __init__(self, bound: set[str], path: str, stored: Callable[[Term], Term]) -> None:
        self._bound = bound
        self._path = [token for token in re.split(r"(<[^>]*>)", path) if token]
        self._stored = stored

    def select(self, query: Bracket) -> Iterator[str]:
        """Rewrite a query or a subquery, without its braces."""
        clause: Item = ""
        ungrouped = self._bound - _group_keys(query) if _aggregates(query) else set()
        for item in query.items:
            if item in ("SELECT", "GROUP", "HAVING", "ORDER", "VALUES"):
                clause = item
            if isinstance(item, Bracket) and clause != "VALUES":
                if item.opening == "{":
                    yield from self._group(item, self._bound)
                elif clause == "GROUP" and all(map(is_variable, item.items)):
                    yield from ["(", *item.tokens(), ")"]
                else:
                    yield from self._call("", item, clause in ("SELECT", "GROUP"))
            elif clause == "SELECT" and isinstance(item, str) and item in ungrouped:
                yield from ["(", *_bound_value(item), "AS", item, ")"]  # the same in every group
            elif clause == "ORDER" and is_variable(item):
                yield from ["ASC", "(", *self._operand(str(item), False), ")"]
            else:
                yield from self._pattern("", item)

    def _group(self, group: Bracket, binding: set[str]) -> Iterator[str]:
        """Rewrite a group in braces, starting it with a BIND for each variable of `binding`."""
        if group.items[:1] == ["SELECT"]:
            self._check_subquery(group)
            yield from ["{", *self.select(group), "}"]
            return
        # A join takes the values from the group around it. OPTIONAL and EXISTS take them only
        # from their own group, which is evaluated before that join.
        binding = binding | (self._bound & set(_dependent_tokens(group)))
        yield "{"
        for variable in sorted(binding):
            # The fallback is never taken. Without it the planner would not start from the value.
            value = ["COALESCE", "(", *_bound_value(variable), ",", BOUND, ")"]
            yield from ["BIND", "(", *value, "AS", variable, ")"]
        for before, item in _with_previous(group):
            yield from self._pattern(before, item)
        yield "}"

    def _start_of(self, group: Bracket) -> set[str]:
        """Return the pre-bound variables that the group's own patterns use.

        The planner orders each group by itself, and must know where to start.
        """
        return self._bound.intersection(item for item in group.items if isinstance(item, str))

    def _check_subquery(self, query: Bracket) -> None:
        """Refuse a subquery that does not return $this.

        One that returns `*` must have $this in a pattern, since a filter returns nothing.
        """
        where = next((item for item in query.items if _is_group(item)), query.items[0])
        head = query.items[: query.items.index(where)]
        returned = _pattern_tokens(where) if "*" in head else head
        if "?this" in self._bound and "?this" not in returned:
            raise InputError("a subquery does not return $this, as SHACL demands")

    def _pattern(self, before: Item, item: Item) -> Iterator[str]:
        """Rewrite one item of a graph pattern, given the item before it."""
        if isinstance(item, str):
            if item == "?PATH" and self._path:
                yield from self._path
            else:
                yield self._stored(item) if item[0] == '"' else item
        elif before == "EXISTS":
            yield from self._group(_step_by_step(item), set())
        elif item.opening == "{":
            sees_outer_values = before in ("OPTIONAL", "LATERAL")
            yield from self._group(item, set() if sees_outer_values else self._start_of(item))
        elif item.is_expression:
            yield from self._call("", item, before == "BIND")
        else:
            yield from [
                "(",
                *(part for inner in item.items for part in self._pattern("", inner)),
                ")",
            ]

    def _call(self, function: Item, arguments: Bracket, as_term: bool) -> Iterator[str]:
        """Rewrite the round brackets after a function's name, or after anything else."""
        if function == "BOUND":
            yield from ["(", *arguments.tokens(), ")"]
            return
        yield "("
        for place, (argument, end) in enumerate(_arguments(arguments)):
            is_condition = function == "IF" and place == 0
            is_term = function in _TAKE_TERMS or (as_term and not is_condition)
            yield from self._expression(argument, is_term)
            yield from end
        yield ")"

    def _expression(self, items: list[Item], as_term: bool) -> Iterator[str]:
        """Rewrite one expression, such as an argument of a function."""
        if items[:1] == ["DISTINCT"]:
            yield "DISTINCT"
            items = items[1:]
        if len(items) > 2 or (len(items) == 2 and items[0] not in _RETURN_AN_ARGUMENT):
            as_term = False
        place = 0
        while place < len(items):
            item = items[place]
            place += 1
            following = items[place] if place < len(items) else ""
            if _is_group(item):
                yield from self._pattern("EXISTS", item)
            elif isinstance(item, Bracket):
                yield from self._call("", item, as_term)
            elif is_function(item) and isinstance(following, Bracket) and following.is_expression:
                yield from self._function(item, following, as_term)
                place += 1
            else:
                yield from self._operand(item, as_term)

    def _function(self, name: str, arguments: Bracket, as_term: bool) -> Iterator[str]:
        if name == "BOUND" and not self._bound.isdisjoint(arguments.tokens()):
            yield "true"
        elif name in ("MIN", "MAX") and as_term:
            yield from [AS_SPELT, "(", name, *self._call(name, arguments, False), ","]
            compared = [item for item in arguments.items if item != "DISTINCT"]
            yield from ["GROUP_CONCAT", "(", SPELLING, "(", *self._expression(compared, True), ")"]
            yield from [";", "SEPARATOR", "=", literal("\n"), ")", ")"]
        else:
            yield _OWN_FUNCTIONS.get(name, name)
            yield from self._call(name, arguments, as_term)

    def _operand(self, token: str, as_term: bool) -> list[str]:
        """Rewrite a variable, a term or a sign within an expression."""
        if token in self._bound:
            return _bound_value(token) if as_term else [VALUE, "(", *_bound_value(token), ")"]
        if is_variable(token) and not as_term:  # the tests spare most calls into Python
            plain = ["isIRI", "(", token, ")", "||", "isNumeric", "(", token, ")"]
            return ["IF", "(", *plain, ",", token, ",", VALUE, "(", token, ")", ")"]
        return [self._stored(token) if as_term and token[0] == '"' else token]


def _bound_value(variable: str) -> list[str]:
    return [BOUND, "(", literal(variable[1:]), ")"]


def _aggregates(bracket: Bracket) -> bool:
    """Tell whether a query, leaving its subqueries aside, puts its solutions in groups."""
    return any(
        item.is_expression and _aggregates(item)
        if isinstance(item, Bracket)
        else item in ("GROUP", "HAVING", *_AGGREGATES)
        for item in bracket.items
    )


def _group_keys(query: Bracket) -> set[str]:
    """Return the variables that a query is grouped by."""
    keys = set()
    clause: Item = ""
    for item in query.items:
        if item in ("GROUP", "HAVING", "ORDER"):
            clause = item
        elif clause == "GROUP":
            words = list(item.tokens()) if isinstance(item, Bracket) else [item]
            if len(words) == 1:
                keys.add(words[0])
    return keys


def _with_previous(bracket: Bracket) -> Iterator[tuple[Item, Item]]:
    return zip(["", *bracket.items], bracket.items, strict=False)


def _is_group(item: Item) -> bool:
    return isinstance(item, Bracket) and item.opening == "{"


def _arguments(bracket: Bracket) -> Iterator[tuple[list[Item], list[str]]]:
    """Yield each expression in the bracket, and what follows: a comma, `AS ?x` or a separator."""
    start = 0
    for place, item in enumerate(bracket.items):
        if item == ",":
            yield bracket.items[start:place], [","]
            start = place + 1
        elif item in ("AS", ";"):
            yield (
                bracket.items[start:place],
                list(Bracket("", items=bracket.items[place:]).tokens()),
            )
            return
    yield bracket.items[start:], []


def _step_by_step(group: Bracket) -> Bracket:
    """Join the triple patterns of a group by LATERAL, so that each starts from the one before.

    Within EXISTS Oxigraph plans nothing, and would match each triple against all the data.
    """
    if "SELECT" in group.items or any(token.startswith("_:") for token in group.tokens()):
        return group  # a blank node's label cannot span groups
    items: list[Item] = []
    for is_triple, run in groupby(group.items, _is_in_triple):
        words, follows_triple = list(run), is_triple and items[-1:] == ["."]
        items += ["LATERAL", Bracket("{", items=words)] if follows_triple else words
    return Bracket("{", items=items)


def _is_in_triple(item: Item) -> bool:
    if isinstance(item, Bracket):
        return item.opening == "(" and not item.is_expression
    return item != "." and not (item.isalpha() and item != "a")


def _dependent_tokens(group: Bracket) -> Iterator[str]:
    """Yield the tokens within the group's OPTIONAL and EXISTS parts."""
    for before, item in _with_previous(group):
        if isinstance(item, Bracket) and before in ("OPTIONAL", "EXISTS"):
            yield from item.tokens()
        elif isinstance(item, Bracket) and item.is_expression:
            yield from _dependent_tokens(item)


def _pattern_tokens(item: Item) -> list[Item]:
    """Return the tokens that are outside every expression."""
    if isinstance(item, str):
        return [item]
    if item.is_expression:
        return []
    return [token for part in item.items for token in _pattern_tokens(part)]
