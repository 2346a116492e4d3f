"""Running the checks, and turning their clues into findings: one for each thing that is wrong."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import Mask, distinct
from miner.jobs import Cancelled, Job
from miner.model.terms import Term, datatype_of, is_literal
from miner.suspects.checks import kinds, links, literals, presence, rules, types
from miner.suspects.clues import NONE, Clues
from miner.suspects.counting import best_of_each, numbered, paired
from miner.suspects.facts import Facts
from miner.suspects.findings import Case, Fault, Finding, finding_id, is_systematic, lasting_name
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
_SLACK = 0.9  # a clue may weigh a little less than the error rate says
_FEWEST_EVIDENT = 5  # to be listed as one


def find_suspects(typed: TypedGraph, names: Names, error_rate: float, job: Job) -> list[Finding]:
    """In no order. Being stopped ends it with what the checks so far have found."""
    job.progress("Looking for suspects", 0, len(CHECKS))
    facts = Facts(typed, error_rate)
    words, found = Words(facts, names), list[Clues]()
    with suppress(Cancelled):
        for done, check in enumerate(CHECKS if len(facts.subjects) else ()):
            job.progress("Looking for suspects", done, len(CHECKS))
            found += [clues for clues in check(facts, words) if len(clues.nodes)]
    if not found:
        return []
    kept = np.split(_to_blame(facts, found), np.cumsum([len(one.nodes) for one in found]))
    return [
        finding
        for clues, marked in zip(found, kept, strict=False)
        for finding in _findings(facts, clues, np.flatnonzero(marked))
    ]


def _to_blame(facts: Facts, found: Sequence[Clues]) -> Mask:
    """One error leaves many traces, on its node and on others. Only the nearest is kept."""
    nodes, properties, values, bits = (
        np.concatenate([getattr(one, name) for one in found])
        for name in ("nodes", "properties", "values", "bits")
    )

    def of(*faults: Fault) -> Mask:
        return np.concatenate([np.full(len(one.nodes), one.fault in faults) for one in found])

    kept = ~np.concatenate([_is_habit_of_its_types(facts, one) for one in found])
    kept &= bits >= -_SLACK * math.log2(facts.error_rate or 1)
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

    # Of the clues about one value the most specific stands, with the surprise of the strongest.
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


def _is_habit_of_its_types(facts: Facts, clues: Clues) -> Mask:
    """A node that joined a larger group may differ from it as most nodes of its own types do."""
    if clues.is_evident or clues.fault not in (*_FOLLOW_FROM_THE_TYPE, Fault.TYPE):
        return np.zeros(len(clues.nodes), bool)
    sets = facts.peers.set_of[clues.nodes]
    numbers, _, _ = numbered(paired(numbered(clues.causes)[0], sets))
    alike = np.bincount(distinct(paired(numbers, clues.nodes)) >> 32)[numbers]
    return (alike > 1) & (2 * alike > facts.peers.set_sizes[sets]) & facts.peers.is_adopted[sets]


def _findings(facts: Facts, clues: Clues, places: NDArray) -> Iterator[Finding]:
    terms, graph = facts.terms, facts.graph

    def finding(together: list[int], reason: str, count: int) -> Finding:
        number = clues.properties[together[0]]
        property = facts.type_property if number == NONE else facts.predicates[number]
        cases = [
            Case(terms[clues.nodes[at]], None if value == NONE else terms[value], clues.repair(at))
            for at, value in zip(together, clues.values[together].tolist(), strict=True)
        ]
        cases.sort(key=lambda one: (one.node, one.value or ""))
        if count > 1:
            bits = np.median(clues.bits[together]) + clues.is_evident * math.log2(count) / 2
            known_by = _cause(facts, clues, together)
        else:
            bits = clues.bits[together[0]]
            values = sorted(lasting_name(one.value, graph) for one in cases)
            known_by = lasting_name(cases[0].node, graph), *values
        id = finding_id(clues.fault, property, *known_by)
        return Finding(
            id, clues.fault, property, reason, round(float(bits), 2), tuple(cases), count
        )

    alone = defaultdict(list)
    places = places[np.argsort(clues.causes[places], kind="stable")]
    causes = np.split(places, np.flatnonzero(np.diff(clues.causes[places])) + 1)
    for together in filter(None, (one.tolist() for one in causes)):
        count, trials = len(set(clues.nodes[together].tolist())), clues.trials[together[0]]
        is_plain = clues.is_evident and count >= max(_FEWEST_EVIDENT, facts.error_rate * trials)
        if is_plain or is_systematic(count, trials):
            yield finding(together, clues.reason(together[0]), count)
        else:
            for at in together:
                alone[clues.nodes[at], clues.properties[at], clues.reason(at)].append(at)
    for (_, _, reason), together in alone.items():
        yield finding(together, reason, 1)


def _cause(facts: Facts, clues: Clues, places: list[int]) -> tuple[str | None, ...]:
    """What a systematic finding is known by, while its nodes come and go."""
    peers, values = facts.peers, clues.values[places]

    def main_class(nodes: NDArray) -> Term | None:
        return peers.main_class(peers.groups[np.bincount(peers.group_of[nodes]).argmax()])

    kind = None
    if (values := values[values != NONE]).size:
        value = facts.terms[values[0]]
        kind = datatype_of(value) if is_literal(value) else main_class(values)
    return "systematic", kind, None if clues.is_evident else main_class(clues.nodes[places])
