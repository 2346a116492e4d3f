"""What is asked once when an endpoint is opened: its classes, their hierarchy, its predicates."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from miner.graph.endpoint.faults import QueryFailed
from miner.graph.endpoint.patience import WHOLE_GRAPH
from miner.graph.endpoint.querier import Querier, batches, distinct
from miner.model.hierarchy import Hierarchy, Typing
from miner.model.terms import Term, is_iri, is_literal
from miner.syntax.sparql.logic import either, where
from miner.syntax.sparql.terms import can_be_written, written

MAX_CLASSES = 20_000
MAX_SUBCLASS_STATEMENTS = 100_000
MAX_PREDICATES = 2_000

_LITERALS = "IF(isLiteral(?o), 1, 0)"  # its sum is the number of literal values
_VALUES_LOOKED_AT = 9
_PREDICATES_AT_ONCE = 25


@dataclass(frozen=True)
class Catalogue:
    """The classes, hierarchy and predicates of an endpoint, as far as it could tell them."""

    typing: Typing
    types: frozenset[Term]  # the values of the typing property
    has_all_types: bool
    hierarchy: Hierarchy  # as the data states it
    has_hierarchy: bool  # false if it could not be fetched
    has_unnamed_subclasses: bool
    properties: dict[Term, bool]  # whether the values of each are mostly literals
    has_all_properties: bool = True
    is_first_look: bool = False  # the lists are yet to be read, and no sizes are asked for first


def read_catalogue(
    querier: Querier, typing_among: Callable[[list[Term]], Typing], seconds: float, scans: bool
) -> Catalogue:
    """Ask for the catalogue. What a huge graph cannot tell in time is left out, with a warning.

    `typing_among` chooses the typing, given the predicates. Without `scans` the lists are only
    glimpsed, which is quick on any graph.
    """
    job = querier.job
    job.progress("Listing the endpoint's classes and properties")
    listed, has_all = _listed(querier, "?p", "?s ?p ?o .", MAX_PREDICATES, seconds, scans)
    predicates = list(filter(can_be_written, listed))
    if scans and not has_all:
        job.warn("The endpoint did not list all its properties. Give any other by its IRI.")
    typing = typing_among(predicates)
    typed = f"?s {written(typing.type_property)} ?t ."
    types, has_all_types = _listed(
        querier.checking_lists(), "?t", typed, MAX_CLASSES, seconds, scans
    )
    if unnameable := [term for term in types if not can_be_written(term)]:
        job.warn(
            f"No query can name a class such as {unnameable[0]}. It is left out, and its "
            "instances do not count for its superclasses."
        )
    if scans and not has_all_types:
        job.warn("The endpoint did not list all its classes. Find any other by its name or IRI.")
    edges = _hierarchy_if_possible(querier, typing, seconds)
    kinds = _counted_kinds(querier.within(seconds)) if has_all else {}
    if scans:
        uncounted = [predicate for predicate in predicates if predicate not in kinds]
        kinds |= _glimpsed_kinds(querier, uncounted, seconds)
    return Catalogue(
        typing=typing,
        types=frozenset(types).difference(unnameable),
        has_all_types=has_all_types,
        hierarchy=Hierarchy(edge for edge in edges or () if all(map(is_iri, edge))),
        has_hierarchy=edges is not None,
        has_unnamed_subclasses=not all(is_iri(child) for child, _ in edges or ()),
        properties={predicate: kinds.get(predicate, False) for predicate in predicates},
        has_all_properties=has_all,
        is_first_look=not scans,
    )


def _hierarchy_if_possible(
    querier: Querier, typing: Typing, seconds: float
) -> list[tuple[Term, Term]] | None:
    """Return the pairs of subclass and superclass, or None if they cannot be fetched."""
    try:
        with querier.server.patience.trying("fetching the hierarchy"):
            return _subclass_statements(querier.within(seconds), typing)
    except QueryFailed as error:
        if not typing.asserted_only:
            querier.job.warn(
                f"The endpoint's class hierarchy cannot be fetched: {error}. Instances of "
                "subclasses count only where the open ontology names the subclass."
            )
        return None


def _listed(
    querier: Querier, variable: str, pattern: str, most: int, seconds: float, scans: bool
) -> tuple[list[Term], bool]:
    """Return the IRIs that the pattern binds to the variable, and whether those are all."""
    if scans:
        with suppress(QueryFailed), querier.server.patience.trying(WHOLE_GRAPH):
            timed = querier.within(seconds)
            if not querier.server.hidden_graphs:
                terms = timed.terms(variable, pattern, most + 1)
            else:  # the predicates come with their kinds, which the cache then has
                summed = _LITERALS if variable == "?p" else ""
                terms = sorted(timed.sums(variable, pattern, summed, most + 1))
            return list(filter(is_iri, terms)), len(terms) <= most
    with suppress(QueryFailed):
        glimpse = f"SELECT {variable} WHERE {{ {pattern} }} LIMIT {querier.server.page}"
        rows = querier.within(seconds).reply(glimpse)
        return sorted({term for row in rows for term in row.values() if is_iri(term)}), False
    return [], False


def _subclass_statements(querier: Querier, typing: Typing) -> list[tuple[Term, Term]]:
    pattern = where(f"?child {written(typing.subclass_property)} ?parent .", "isIRI(?parent)")
    first = f"SELECT ?child WHERE {{ {pattern} }} LIMIT {MAX_SUBCLASS_STATEMENTS + 1}"
    if querier.count_rows(first) > MAX_SUBCLASS_STATEMENTS:
        raise QueryFailed(f"it has over {MAX_SUBCLASS_STATEMENTS:,} statements")
    rows = querier.checking_lists().rows(distinct("?child ?parent", pattern), ["?child", "?parent"])
    return [(row["child"], row["parent"]) for row in rows]


def _counted_kinds(querier: Querier) -> dict[Term, bool]:
    """Tell if each predicate's values are mostly literals, or nothing if that takes too long."""
    with suppress(QueryFailed), querier.server.patience.trying(WHOLE_GRAPH):
        sums = querier.sums("?p", "?s ?p ?o .", _LITERALS, MAX_PREDICATES + 1)
        return {predicate: 2 * literals > total for predicate, (total, literals) in sums.items()}
    return {}


def _glimpsed_kinds(querier: Querier, predicates: list[Term], seconds: float) -> dict[Term, bool]:
    """Guess from a few values of each predicate whether they are mostly literals.

    That only decides how a name that the user types is read.
    """

    bare = replace(querier, hides_graphs=False)

    def glance(batch: Sequence[Term]) -> dict[Term, bool]:
        few = map(_few_values, batch)
        balance = dict.fromkeys(batch, 0)
        try:
            with querier.server.patience.trying("glancing at values"):
                rows = bare.within(seconds).reply(f"SELECT ?p ?o WHERE {{ {{ {either(few)} }} }}")
        except QueryFailed:
            rows = []
        for row in rows:
            balance[row["p"]] += 1 if is_literal(row["o"]) else -1
        return {predicate: literals > 0 for predicate, literals in balance.items()}

    size = max(1, min(_PREDICATES_AT_ONCE, querier.server.page // _VALUES_LOOKED_AT))
    parts = querier.in_parallel(glance, batches(predicates, size))
    return {predicate: kind for part in parts for predicate, kind in part.items()}


def _few_values(predicate: Term) -> str:
    name = written(predicate)
    return f"SELECT ({name} AS ?p) ?o WHERE {{ ?s {name} ?o }} LIMIT {_VALUES_LOOKED_AT}"
