"""Properties whose values are codes: a pattern is guessed from a sample, and counted on all."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from miner.graph.nodesets import Mask
from miner.graph.term_table import TermTable
from miner.model import shapes as sh
from miner.model.terms import Term, lexical_form, local_name
from miner.search.survey.code_forms import code_regex
from miner.search.survey.sparse import row, with_entries
from miner.search.survey.usage import Usage
from miner.search.survey.value_lists import Listed

_FEWEST_CODES = 20
_SAMPLE = 500
_MATCHED_AT_ONCE = 1 << 16
# What is written for people to read may take any form tomorrow.
_WORDING = re.compile(r"(pref|alt)?label|title|name|description|comment", re.IGNORECASE)


def code_patterns(usage: Usage) -> Iterator[Listed]:
    """Propose sh:pattern on the most general classes whose values have one form."""
    tally, placement, holders = usage.tally, usage.placement, usage.holders
    graph = tally.census.graph
    is_string = graph.literals.are_strings(tally.values)
    strings = with_entries(holders, is_string[holders.indices])
    different = np.diff(strings.indptr)
    cells = placement.constrained & ~tally.with_paths(
        [is_wording(path.iri) for path in tally.paths]
    )
    cells &= tally.cutoffs.plausible(strings.sum(axis=1), tally.value_counts)
    cells &= different >= np.maximum(_FEWEST_CODES, tally.value_counts / 2)

    patterns = []
    covered = placement.marked([])
    for cell in sorted(np.flatnonzero(cells).tolist(), key=lambda cell: -tally.sizes[cell]):
        if covered[cell]:
            continue
        places, uses = row(holders, cell)
        regex, fits = code_form(graph.terms, tally.values[places], is_string[places])
        confirmed = int(uses[fits].sum())
        if regex and tally.cutoffs.nearly_all(confirmed, tally.value_counts[cell]):
            patterns.append(Listed(cell, sh.Pattern(f"^{regex}$"), confirmed))
            covered |= placement.inheriting(placement.marked([cell]))
    return iter(sorted(patterns, key=lambda listed: listed.cell))


def is_wording(property: Term) -> bool:
    """Tell by its name whether a property holds text for people to read."""
    return bool(_WORDING.fullmatch(local_name(property)))


def code_form(terms: TermTable, ids: NDArray, is_string: Mask) -> tuple[str | None, Mask]:
    """Return the regular expression of the values, if any, and which of them it matches."""
    strings = np.sort(ids[is_string])
    # Not every nth, which a counter would answer with the same last digits.
    drawn = np.random.default_rng(0).choice(strings, min(len(strings), _SAMPLE), replace=False)
    texts = [lexical_form(term) for term in terms.decode(drawn)]
    if not (regex := code_regex(texts)):
        return None, np.zeros(len(ids), bool)
    fits = _matching(regex, terms, ids)
    # One code with other letters in front shows that they are no constant.
    if not fits.all() and (wider := code_regex(texts, with_prefix=False)):
        also = _matching(wider, terms, ids[~fits])
        if also.any():
            return wider, _matching(wider, terms, ids)
    return regex, fits


def _matching(regex: str, terms: TermTable, ids: NDArray) -> Mask:
    # A code has nothing that N-Triples escapes, so the terms are matched as they are stored.
    matches = re.compile(f'"{regex}"|<{regex}>').match
    batches = (ids[at : at + _MATCHED_AT_ONCE] for at in range(0, len(ids), _MATCHED_AT_ONCE))
    matched = (matches(term) is not None for batch in batches for term in terms.decode(batch))
    return np.fromiter(matched, bool, len(ids))
