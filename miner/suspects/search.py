"""Running the checks, and making one finding of each thing that is wrong."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import Mask, distinct, paired
from miner.jobs import Cancelled, Job
from miner.model.terms import Term, datatype_of, is_literal
from miner.suspects.anomalies import NONE, Anomalies
from miner.suspects.checks import kinds, links, literals, presence, rules, types
from miner.suspects.counting import best_of_each, numbered
from miner.suspects.findings import Case, Fault, Finding, finding_id, is_systematic, lasting_name
from miner.suspects.triple_table import TripleTable
from miner.suspects.wording import Words
from miner.syntax.names import Names

CHECKS = (
    literals.evident_defects,
    types.misfits,
    rules.broken_rules,
    presence.rare_properties,
    presence.odd_counts,
    kinds.wrong_datatypes,
    kinds.wrong_classes,
    links.missing_inverses,
    links.shared_values,
    literals.broken_patterns,
    literals.outliers,
)
_FOLLOW_FROM_THE_TYPE = (Fault.MISSING, Fault.RARE_PROPERTY, Fault.COUNT, Fault.VALUE, Fault.CLASS)
_SLACK = 0.9  # an anomaly may weigh a little less than the error rate says
_FEWEST_EVIDENT = 5  # evident defects with one cause, to be listed as one finding
_EVIDENT_LEAD = 100  # bits; enough to put an evident defect before any other anomaly


def find_suspects(typed: TypedGraph, names: Names, error_rate: float, job: Job) -> list[Finding]:
    """Return the findings about a graph, in no order.

    If the job is stopped, it returns what the checks so far have found.
    """
    job.progress("Looking for suspects", 0, len(CHECKS))
    table = TripleTable(typed, error_rate)
    if not len(table.subjects):
        return []
    words, batches = Words(table, names), list[Anomalies]()
    with suppress(Cancelled):
        for done, check in enumerate(CHECKS):
            job.progress("Looking for suspects", done, len(CHECKS))
            batches += [anomalies for anomalies in check(table, words) if len(anomalies.nodes)]
    if not batches:
        return []
    # One error leaves many traces, on its node and on others. Only the nearest is kept.
    joined = _Joined(batches)
    is_kept, bits = _most_specific(joined, _are_causes(table, joined))
    findings: list[Finding] = []
    for batch, span in joined.spans():
        batch.bits[:] = bits[span]
        findings += _findings(table, batch, np.flatnonzero(is_kept[span]))
    return findings


class _Joined:
    """The anomalies of all the checks, end to end."""

    def __init__(self, batches: Sequence[Anomalies]) -> None:
        self.batches = batches
        self._lengths = [len(batch.nodes) for batch in batches]
        self.nodes = np.concatenate([batch.nodes for batch in batches])
        self.properties = np.concatenate([batch.properties for batch in batches])
        self.values = np.concatenate([batch.values for batch in batches])
        self.bits = np.concatenate([batch.bits for batch in batches])
        self.is_evident = np.repeat([batch.is_evident for batch in batches], self._lengths)

    def of(self, *faults: Fault) -> Mask:
        """Mark the anomalies of these kinds."""
        return np.repeat([batch.fault in faults for batch in self.batches], self._lengths)

    def spans(self) -> Iterator[tuple[Anomalies, slice]]:
        """Yield each batch with its part of the arrays."""
        start = 0
        for batch, length in zip(self.batches, self._lengths, strict=True):
            yield batch, slice(start, start + length)
            start += length


def _are_causes(table: TripleTable, joined: _Joined) -> Mask:
    """Mark the anomalies that are surprising enough, and do not follow from another one."""
    nodes, values, of = joined.nodes, joined.values, joined.of
    kept = ~np.concatenate([_is_habit_of_its_types(table, batch) for batch in joined.batches])
    kept &= joined.bits >= -_SLACK * math.log2(table.error_rate or 1)
    # A wrong type explains much about its node, and about the links to it.
    mistyped = nodes[of(Fault.TYPE) & kept]
    kept &= ~(of(*_FOLLOW_FROM_THE_TYPE) & np.isin(nodes, mistyped))
    kept &= ~(of(Fault.CLASS) & np.isin(values, mistyped))
    # A link that should not be there is not one to return.
    is_wrong = of(Fault.CLASS) & kept
    wrong_links = paired(values[is_wrong], nodes[is_wrong])
    kept &= ~(of(Fault.INVERSE) & np.isin(paired(nodes, values), wrong_links))
    # A wrong value makes the values that go with it look wrong too.
    kept &= ~(of(Fault.VALUE) & np.isin(nodes, nodes[kept & of(Fault.INVERSE, Fault.CLASS)]))
    # Of two nodes with one value, that which has it wrongly clears the other.
    held = paired(joined.properties + 1, values + 1)  # plus one, since NONE is negative
    kept &= ~(of(Fault.SHARED) & np.isin(held, held[kept & of(Fault.INVERSE, Fault.CLASS)]))
    return kept


def _most_specific(joined: _Joined, is_cause: Mask) -> tuple[Mask, NDArray]:
    """Mark the most specific of the causes that are about one value, and return their bits too.

    Each takes the surprise of the strongest cause about the same node and property.
    """
    values, bits = joined.values, joined.bits
    uses, _, _ = numbered(paired(joined.nodes, joined.properties + 1))
    strongest = np.zeros(len(uses))
    np.maximum.at(strongest, uses[is_cause], bits[is_cause])
    is_vague = (values == NONE) | joined.of(Fault.VALUE, Fault.SHARED, Fault.RARE_PROPERTY)
    has_specific = np.isin(uses, uses[is_cause & ~is_vague])
    places = np.flatnonzero(is_cause & ~(is_vague & has_specific))
    merits = bits + _EVIDENT_LEAD * joined.is_evident
    best = best_of_each(paired(uses, values + 1)[places], merits[places])
    is_kept = np.zeros(len(uses), bool)
    is_kept[places[best]] = True
    return is_kept, strongest[uses]


def _is_habit_of_its_types(table: TripleTable, anomalies: Anomalies) -> Mask:
    """Mark the anomalies that most nodes with the same types share.

    A node that was adopted by a larger group may differ from it as the nodes of its own types do.
    """
    if anomalies.is_evident or anomalies.fault not in (*_FOLLOW_FROM_THE_TYPE, Fault.TYPE):
        return np.zeros(len(anomalies.nodes), bool)
    sets = table.peers.set_of[anomalies.nodes]
    causes, _, _ = numbered(anomalies.causes)
    numbers, _, _ = numbered(paired(causes, sets))
    # How many distinct nodes with these types have an anomaly with this cause.
    alike = np.bincount(distinct(paired(numbers, anomalies.nodes)) >> 32)[numbers]
    return (alike > 1) & (2 * alike > table.peers.set_sizes[sets]) & table.peers.is_adopted[sets]


def _findings(table: TripleTable, anomalies: Anomalies, places: NDArray) -> Iterator[Finding]:
    """Yield the findings for the anomalies at these places.

    Those with one cause make one systematic finding if they are many. The others make one for each
    node, property and reason.
    """
    alone = defaultdict(list)
    places = places[np.argsort(anomalies.causes[places], kind="stable")]
    by_cause = np.split(places, np.flatnonzero(np.diff(anomalies.causes[places])) + 1)
    for together in filter(None, (same_cause.tolist() for same_cause in by_cause)):
        count, trials = len(set(anomalies.nodes[together].tolist())), anomalies.trials[together[0]]
        is_common = count >= max(_FEWEST_EVIDENT, table.error_rate * trials)
        if (anomalies.is_evident and is_common) or is_systematic(count, trials):
            yield _finding(table, anomalies, together, anomalies.reason(together[0]), count)
        else:
            for at in together:
                key = anomalies.nodes[at], anomalies.properties[at], anomalies.reason(at)
                alone[key].append(at)
    for (_, _, reason), together in alone.items():
        yield _finding(table, anomalies, together, reason, 1)


def _finding(
    table: TripleTable, anomalies: Anomalies, places: list[int], reason: str, count: int
) -> Finding:
    """Return one finding for the anomalies at these places, which are on `count` nodes."""
    terms, graph = table.terms, table.graph
    number = anomalies.properties[places[0]]
    property = table.type_property if number == NONE else table.predicates[number]
    cases = [
        Case(
            terms[anomalies.nodes[at]],
            None if value == NONE else terms[value],
            anomalies.repair(at),
        )
        for at, value in zip(places, anomalies.values[places].tolist(), strict=True)
    ]
    cases.sort(key=lambda case: (case.node, case.value or ""))
    if count > 1:
        bits = np.median(anomalies.bits[places])
        if anomalies.is_evident:
            bits += math.log2(count) / 2
        known_by = _systematic_key(table, anomalies, places)
    else:
        bits = anomalies.bits[places[0]]
        values = sorted(lasting_name(case.value, graph) for case in cases)
        known_by = lasting_name(cases[0].node, graph), *values
    id = finding_id(anomalies.fault, property, *known_by)
    return Finding(
        id, anomalies.fault, property, reason, round(float(bits), 2), tuple(cases), count
    )


def _systematic_key(
    table: TripleTable, anomalies: Anomalies, places: list[int]
) -> tuple[str | None, ...]:
    """Return what a systematic finding is known by, while its nodes come and go."""
    peers, values = table.peers, anomalies.values[places]

    def main_class(nodes: NDArray) -> Term | None:
        return peers.main_class(peers.groups[np.bincount(peers.group_of[nodes]).argmax()])

    kind = None
    if (values := values[values != NONE]).size:
        value = table.terms[values[0]]
        kind = datatype_of(value) if is_literal(value) else main_class(values)
    return "systematic", kind, None if anomalies.is_evident else main_class(anomalies.nodes[places])
