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
_FEWEST_EVIDENT = 5  # to be listed as one


def find_suspects(typed: TypedGraph, names: Names, error_rate: float, job: Job) -> list[Finding]:
    """In no order. Being stopped ends it with what the checks so far have found."""
    job.progress("Looking for suspects", 0, len(CHECKS))
    table = TripleTable(typed, error_rate)
    words, found = Words(table, names), list[Anomalies]()
    with suppress(Cancelled):
        for done, check in enumerate(CHECKS if len(table.subjects) else ()):
            job.progress("Looking for suspects", done, len(CHECKS))
            found += [anomalies for anomalies in check(table, words) if len(anomalies.nodes)]
    if not found:
        return []
    kept = np.split(_to_blame(table, found), np.cumsum([len(one.nodes) for one in found]))
    return [
        finding
        for anomalies, marked in zip(found, kept, strict=False)
        for finding in _findings(table, anomalies, np.flatnonzero(marked))
    ]


def _to_blame(table: TripleTable, found: Sequence[Anomalies]) -> Mask:
    """One error leaves many traces, on its node and on others. Only the nearest is kept."""
    nodes, properties, values, bits = (
        np.concatenate([getattr(one, name) for one in found])
        for name in ("nodes", "properties", "values", "bits")
    )

    def of(*faults: Fault) -> Mask:
        return np.concatenate([np.full(len(one.nodes), one.fault in faults) for one in found])

    kept = ~np.concatenate([_is_habit_of_its_types(table, one) for one in found])
    kept &= bits >= -_SLACK * math.log2(table.error_rate or 1)
    mistyped = nodes[of(Fault.TYPE) & kept]
    kept &= ~(of(*_FOLLOW_FROM_THE_TYPE) & np.isin(nodes, mistyped))
    kept &= ~(of(Fault.CLASS) & np.isin(values, mistyped))
    # A link that should not be there is not one to return.
    is_wrong = of(Fault.CLASS) & kept
    links = paired(values[is_wrong], nodes[is_wrong])
    kept &= ~(of(Fault.INVERSE) & np.isin(paired(nodes, values), links))
    # A wrong value makes the values that go with it look wrong too.
    kept &= ~(of(Fault.VALUE) & np.isin(nodes, nodes[kept & of(Fault.INVERSE, Fault.CLASS)]))
    # Of two nodes with one value, that which has it wrongly clears the other.
    held = paired(properties + 1, values + 1)
    kept &= ~(of(Fault.SHARED) & np.isin(held, held[kept & of(Fault.INVERSE, Fault.CLASS)]))

    # Of the anomalies about one value the most specific stands, with the surprise of the strongest.
    uses = numbered(paired(nodes, properties + 1))[0]
    is_vague = (values == NONE) | of(Fault.VALUE, Fault.SHARED, Fault.RARE_PROPERTY)
    is_told = np.isin(uses, uses[kept & ~is_vague])
    strongest = np.zeros(len(uses))
    np.maximum.at(strongest, uses[kept], bits[kept])
    kept &= ~(is_vague & is_told)
    is_evident = np.concatenate([np.full(len(one.nodes), one.is_evident) for one in found])
    places = np.flatnonzero(kept)
    best = best_of_each(paired(uses, values + 1)[places], (bits + 100 * is_evident)[places])
    kept[:] = False
    kept[places[best]] = True
    start = 0
    for one in found:
        one.bits[:] = strongest[uses[start : start + len(one.nodes)]]
        start += len(one.nodes)
    return kept


def _is_habit_of_its_types(table: TripleTable, anomalies: Anomalies) -> Mask:
    """A node that joined a larger group may differ from it as most nodes of its own types do."""
    if anomalies.is_evident or anomalies.fault not in (*_FOLLOW_FROM_THE_TYPE, Fault.TYPE):
        return np.zeros(len(anomalies.nodes), bool)
    sets = table.peers.set_of[anomalies.nodes]
    numbers, _, _ = numbered(paired(numbered(anomalies.causes)[0], sets))
    alike = np.bincount(distinct(paired(numbers, anomalies.nodes)) >> 32)[numbers]
    return (alike > 1) & (2 * alike > table.peers.set_sizes[sets]) & table.peers.is_adopted[sets]


def _findings(table: TripleTable, anomalies: Anomalies, places: NDArray) -> Iterator[Finding]:
    terms, graph = table.terms, table.graph

    def finding(together: list[int], reason: str, count: int) -> Finding:
        number = anomalies.properties[together[0]]
        property = table.type_property if number == NONE else table.predicates[number]
        cases = [
            Case(
                terms[anomalies.nodes[at]],
                None if value == NONE else terms[value],
                anomalies.repair(at),
            )
            for at, value in zip(together, anomalies.values[together].tolist(), strict=True)
        ]
        cases.sort(key=lambda one: (one.node, one.value or ""))
        if count > 1:
            bits = np.median(anomalies.bits[together]) + anomalies.is_evident * math.log2(count) / 2
            known_by = _cause(table, anomalies, together)
        else:
            bits = anomalies.bits[together[0]]
            values = sorted(lasting_name(one.value, graph) for one in cases)
            known_by = lasting_name(cases[0].node, graph), *values
        id = finding_id(anomalies.fault, property, *known_by)
        return Finding(
            id, anomalies.fault, property, reason, round(float(bits), 2), tuple(cases), count
        )

    alone = defaultdict(list)
    places = places[np.argsort(anomalies.causes[places], kind="stable")]
    causes = np.split(places, np.flatnonzero(np.diff(anomalies.causes[places])) + 1)
    for together in filter(None, (one.tolist() for one in causes)):
        count, trials = len(set(anomalies.nodes[together].tolist())), anomalies.trials[together[0]]
        is_plain = anomalies.is_evident and count >= max(_FEWEST_EVIDENT, table.error_rate * trials)
        if is_plain or is_systematic(count, trials):
            yield finding(together, anomalies.reason(together[0]), count)
        else:
            for at in together:
                alone[anomalies.nodes[at], anomalies.properties[at], anomalies.reason(at)].append(
                    at
                )
    for (_, _, reason), together in alone.items():
        yield finding(together, reason, 1)


def _cause(table: TripleTable, anomalies: Anomalies, places: list[int]) -> tuple[str | None, ...]:
    """What a systematic finding is known by, while its nodes come and go."""
    peers, values = table.peers, anomalies.values[places]

    def main_class(nodes: NDArray) -> Term | None:
        return peers.main_class(peers.groups[np.bincount(peers.group_of[nodes]).argmax()])

    kind = None
    if (values := values[values != NONE]).size:
        value = table.terms[values[0]]
        kind = datatype_of(value) if is_literal(value) else main_class(values)
    return "systematic", kind, None if anomalies.is_evident else main_class(anomalies.nodes[places])
