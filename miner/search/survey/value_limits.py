"""Constraints that only describe what has been seen, and are therefore found only on request."""

import re
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from miner.model import shapes as sh
from miner.model.terms import namespace_of
from miner.model.values import value_of
from miner.search.survey.census import Census
from miner.search.survey.proposals import Proposal, class_shape
from miner.search.survey.sparse import ones, row, row_numbers
from miner.search.survey.usage import Usage
from miner.search.survey.value_lists import Listed, short_lists
from miner.syntax.shacl.translation import Translator

_ORDERED_FAMILIES = ("number", "date", "dateTime")  # what every validator can compare
_SPECIAL = re.compile(r"[\\.?*+^$|()\[\]{}]")  # to XPath, which refuses other escapes


def value_ranges(usage: Usage) -> Iterator[Listed]:
    """Propose the extremes of numbers and dates, on the most general class that has them."""
    tally, placement = usage.tally, usage.placement
    terms = tally.census.graph.terms
    literals = np.flatnonzero(terms.is_literal[tally.values])
    values = zip(
        literals.tolist(), map(value_of, terms.decode(tally.values[literals])), strict=True
    )
    ordered = [
        (value.family, value.magnitude, place)
        for place, value in values
        if value
        and value.family in _ORDERED_FAMILIES
        and value.magnitude == value.magnitude  # NaN has no place
    ]
    for family in _ORDERED_FAMILIES:
        in_family = sorted((size, place) for of, size, place in ordered if of == family)
        ascending = [place for _, place in in_family]
        uses = usage.holders[:, ascending]
        cells = placement.constrained & tally.cutoffs.plausible(
            uses.sum(axis=1), tally.value_counts
        )
        for cell in np.flatnonzero(cells & ~placement.inheriting(cells)).tolist():
            ranks, _ = row(uses, cell)
            if len(ranks) > 1:
                lowest, highest = (terms[tally.values[ascending[at]]] for at in _extremes(ranks))
                yield Listed(cell, sh.Bound(sh.Side.MIN_INCLUSIVE, lowest))
                yield Listed(cell, sh.Bound(sh.Side.MAX_INCLUSIVE, highest))


def iri_patterns(usage: Usage) -> Iterator[Listed]:
    """Propose the namespaces of a property's values."""
    tally = usage.tally
    namespaces, of_values = _namespaces(tally.census, tally.values)
    of_groups = tally.by_group @ tally.slot_values @ of_values
    uses = tally.summed(usage.placement.constrained & tally.forward, of_groups)
    for cell, places in short_lists(usage, uses):
        yield Listed(cell, _starting_with(namespaces[place] for place in places))


def instance_patterns(census: Census, translator: Translator) -> Iterator[Proposal]:
    """Propose the namespace of a class's instances, unless a wider class has the same."""
    nodes = census.typed.in_scope(census.typed.types.domain)
    namespaces, of_nodes = _namespaces(census, nodes)
    counts = census.types_of(nodes).T.tocsr() @ of_nodes
    rows = row_numbers(counts)
    kept = census.described[rows] & census.cutoffs.plausible(counts.data, census.sizes[rows])
    plausible = set(zip(rows[kept].tolist(), counts.indices[kept].tolist(), strict=True))
    for number, column in sorted(plausible):
        if not any(
            (upper, column) in plausible for upper in census.wider.targets_of(number).tolist()
        ):
            pattern = _starting_with([namespaces[column]])
            yield Proposal(class_shape(translator, census.classes[number].iri, pattern))


def closed_shapes(census: Census, translator: Translator) -> Iterator[Proposal]:
    """Propose for each class that it has no properties but those that its instances use now."""
    graph = census.graph
    subjects = [census.typed.in_scope(graph.relation(term).domain) for term in graph.predicates]
    uses = census.counts_by_class(subjects).T.tocsr()
    for number in np.flatnonzero(census.described).tolist():
        allowed = frozenset(graph.predicates[place] for place in row(uses, number)[0])
        yield Proposal(class_shape(translator, census.classes[number].iri, sh.Closed(allowed)))


def _extremes(ranks: NDArray) -> tuple[int, int]:
    return int(ranks.min()), int(ranks.max())


def _namespaces(census: Census, ids: NDArray) -> tuple[list[str], csr_array]:
    """Return the namespaces of the ids that are IRIs, and a matrix of the ids by them."""
    terms = census.graph.terms
    named = np.flatnonzero(terms.is_iri[ids])
    numbers: dict[str, int] = {}
    columns = [
        numbers.setdefault(namespace_of(term), len(numbers)) for term in terms.decode(ids[named])
    ]
    return list(numbers), ones(named, np.array(columns, int), (len(ids), len(numbers)))


def _starting_with(namespaces: Iterable[str]) -> sh.Pattern:
    options = sorted(_SPECIAL.sub(r"\\\g<0>", namespace) for namespace in namespaces)
    return sh.Pattern(f"^{options[0]}" if len(options) == 1 else f"^({'|'.join(options)})")
