"""Values of the wrong datatype or class."""

from collections.abc import Iterator
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from miner.graph.nodesets import paired
from miner.model.datatypes import with_supertypes
from miner.model.terms import Term
from miner.model.values import CHECKED_DATATYPES
from miner.model.vocabulary import RDF, XSD
from miner.search.survey.sparse import ones
from miner.suspects.anomalies import Anomalies
from miner.suspects.checks import BREAKS_A_RULE, MAY_BE_RIGHT, MOSTLY_RIGHT, SURE_SIGN
from miner.suspects.counting import OutcomeCounts, numbered, surprise
from miner.suspects.findings import Fault, Repair
from miner.suspects.peers import UNTYPED
from miner.suspects.retyping import retyped
from miner.suspects.triple_table import Level, TripleTable
from miner.suspects.wording import Words, share

_NODE = 0  # in the place of a datatype
_WORDS = {  # for one value of a datatype, and for many
    "": ("a link", "links"),
    XSD.string: ("a plain string", "plain strings"),
    RDF.langString: ("text with a language tag", "text with a language tag"),
}
# A class is avoided if its instances are values this many times less often than usual.
_AVOIDED = 20
_LEAST_DATATYPE_BITS = 6  # a wrong datatype is a defect even among few values


def wrong_datatypes(table: TripleTable, words: Words) -> Iterator[Anomalies]:
    """Yield the values whose datatype is rare among the values that they are compared with."""
    for level in table.levels():
        yield _datatypes(table, words, level)


def wrong_classes(table: TripleTable, words: Words) -> Iterator[Anomalies]:
    """Yield the links to nodes whose class is rare among the values they are compared with."""
    rows = np.flatnonzero(~table.is_literal)
    for level in table.levels():
        yield _outside_the_class(table, words, level, rows)
        yield _of_an_avoided_class(table, words, level, rows)


def _datatypes(table: TripleTable, words: Words, level: Level) -> Anomalies:
    codes, datatypes = table.datatypes, table.graph.literals.datatypes
    # Another check reports the ill-formed literals, and the dates that are strings.
    rows = np.flatnonzero(~(table.is_literal & (codes == _NODE) | table.is_date_string))
    tally, codes = OutcomeCounts.of(level.contexts[rows], codes[rows]), codes[rows]
    # Text among numbers or dates is a defect even where there is much of it.
    is_checked = np.array([datatype in CHECKED_DATATYPES for datatype in datatypes])
    is_text = np.array([datatype == XSD.string for datatype in datatypes])
    is_untyped = is_text[codes] & is_checked[tally.usual] & (tally.usual_count >= 2 * tally.same)
    is_untyped &= level.by_peers
    odd = np.flatnonzero((tally.is_rare(table.error_rate) | is_untyped) & level.judged[rows])
    rows, codes, tally = rows[odd], codes[odd], tally.at(odd)
    bits = np.maximum(tally.bits, _LEAST_DATATYPE_BITS) + SURE_SIGN
    # Turtle writes 5 among 4.5 and 5.5 as an integer, which is a decimal too.
    pairs, _, examples = numbered(paired(codes, tally.usual))
    are_akin = [
        _are_akin(datatypes[codes[example]], datatypes[tally.usual[example]])
        for example in examples
    ]
    bits[np.array(are_akin, bool)[pairs]] *= MOSTLY_RIGHT

    # Where hardly any value has a third datatype, the usual one is clearly what was meant.
    is_clear = tally.usual_count + tally.same >= (1 - table.error_rate) * tally.trials

    def noun(code: int, many: bool = False) -> str:
        if datatypes[code] in _WORDS:
            singular, plural = _WORDS[datatypes[code]]
            return plural if many else singular
        return "typed " + words.names.short(datatypes[code])

    def reason(at: int) -> str:
        counts = share(tally.usual_count[at], tally.trials[at])
        usual = noun(tally.usual[at], many=True)
        more = "" if is_clear[at] else f", and only {tally.same[at]:,} like this"
        return (
            f"The value is {noun(codes[at])};"
            f" {counts} {words.values(rows[at], level)} are {usual}{more}."
        )

    def repair(at: int) -> Repair | None:
        return retyped(table, rows[at], datatypes[tally.usual[at]]) if is_clear[at] else None

    causes = paired(level.contexts[rows], codes)
    return Anomalies.on_rows(
        Fault.DATATYPE, table, rows, bits, causes, tally.trials, reason, repair
    )


def _are_akin(datatype: Term, other: Term) -> bool:
    """Tell whether one datatype is derived from the other."""
    return datatype in with_supertypes(other) or other in with_supertypes(datatype)


def _outside_the_class(table: TripleTable, words: Words, level: Level, rows: NDArray) -> Anomalies:
    """Find the values that lack a class which nearly all the values of their context have."""
    peers, contexts = table.peers, level.contexts[rows]
    sets = peers.set_of[table.values[rows]]
    trials = np.bincount(contexts)
    owners, expected, misses = _expected_classes(table, contexts, sets, trials)
    # For each set of types among a context's values, the surest class that it lacks.
    pairs, counts, examples = numbered(paired(contexts, sets))
    broken = np.full(len(counts), -1)
    starts = contexts[examples].searchsorted(np.arange(len(trials) + 1))
    for rule in np.lexsort((-peers.class_sizes[expected], -misses)).tolist():
        for pair in range(starts[owners[rule]], starts[owners[rule] + 1]):
            if expected[rule] not in peers.sets[sets[examples[pair]]]:
                broken[pair] = rule
    odd = np.flatnonzero((broken[pairs] >= 0) & level.judged[rows])
    rows, sets, rules, trials = rows[odd], sets[odd], broken[pairs[odd]], trials[contexts[odd]]

    def reason(at: int) -> str:
        counts = share(trials[at] - misses[rules[at]], trials[at])
        return (
            f"The value is {words.member(peers.sets[sets[at]])}; {counts}"
            f" {words.values(rows[at], level)} are"
            f" {words.members(frozenset({expected[rules[at]]}))}."
        )

    bits = surprise(misses[rules], trials) + BREAKS_A_RULE
    return Anomalies.on_rows(Fault.CLASS, table, rows, bits, pairs[odd], trials, reason)


def _expected_classes(
    table: TripleTable, contexts: NDArray, sets: NDArray, trials: NDArray
) -> tuple[NDArray, NDArray, NDArray]:
    """Find the classes that nearly all of a context's values have, but not all.

    `contexts` and `sets` give each value's context and its set of types. Each result is a rule: it
    has a context, a class and how many values lack the class.
    """
    peers = table.peers
    lengths = [len(types) for types in peers.sets]
    classes = np.fromiter(chain.from_iterable(peers.sets), np.int32)
    members = ones(
        np.arange(len(lengths)).repeat(lengths), classes, (len(lengths), len(peers.class_sizes))
    )
    held = (ones(contexts, sets, (len(trials), len(lengths))) @ members).tocoo()
    misses = trials[held.row] - held.data
    kept = (misses > 0) & (misses <= table.error_rate * trials[held.row])
    return held.row[kept], held.col[kept], misses[kept]


def _of_an_avoided_class(
    table: TripleTable, words: Words, level: Level, rows: NDArray
) -> Anomalies:
    """Find the values of a class that their context hardly ever has, though the class is large.

    This serves where the values are of several classes, so that none is expected.
    """
    peers = table.peers
    groups = peers.group_of[table.values[rows]]
    tally, sizes = OutcomeCounts.of(level.contexts[rows], groups), np.maximum(table.group_sizes, 1)
    is_avoided = tally.same / sizes[groups] * _AVOIDED <= tally.usual_count / sizes[tally.usual]
    is_avoided |= (tally.usual == UNTYPED) & level.by_peers
    odd = np.flatnonzero(tally.is_rare(table.error_rate) & is_avoided & level.judged[rows])
    rows, groups, tally = rows[odd], groups[odd], tally.at(odd)

    def reason(at: int) -> str:
        return (
            f"The value is {words.member(peers.groups[groups[at]])}, like only"
            f" {share(tally.same[at], tally.trials[at])} {words.values(rows[at], level)};"
            f" {tally.usual_count[at]:,} are {words.members(peers.groups[tally.usual[at]])}."
        )

    causes = paired(level.contexts[rows], groups)
    # A class beside the usual one, below a parent that few nodes have, is a mild surprise.
    pairs, _, examples = numbered(paired(groups, tally.usual))
    shared = (
        peers.groups[groups[example]] & peers.groups[tally.usual[example]] for example in examples
    )
    narrow = set(np.flatnonzero(2 * peers.class_sizes < len(table.nodes)).tolist())
    are_siblings = np.array([bool(classes & narrow) for classes in shared], bool)[pairs]
    bits = tally.bits * np.where(are_siblings, MOSTLY_RIGHT, MAY_BE_RIGHT)
    return Anomalies.on_rows(Fault.CLASS, table, rows, bits, causes, tally.trials, reason)
