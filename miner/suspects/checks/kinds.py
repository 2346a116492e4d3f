"""Values of the wrong datatype or class."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from miner.graph.nodesets import paired
from miner.model.datatypes import with_supertypes
from miner.model.terms import Term, datatype_of, is_literal, lexical_form, literal
from miner.model.values import CHECKED_DATATYPES, is_well_formed
from miner.model.vocabulary import RDF, XSD
from miner.search.survey.sparse import ones
from miner.suspects.anomalies import Anomalies
from miner.suspects.counting import OutcomeCounts, numbered, surprise
from miner.suspects.findings import Fault, Repair
from miner.suspects.peers import UNTYPED
from miner.suspects.triple_table import Level, TripleTable
from miner.suspects.wording import Words, share

_NODE = 0  # in the place of a datatype
_WORDS = {
    "": ("a link", "links"),
    XSD.string: ("a plain string", "plain strings"),
    RDF.langString: ("text with a language tag", "text with a language tag"),
}
_AVOIDED = 20  # times less often a value than the usual class's instances are


def wrong_datatypes(table: TripleTable, words: Words) -> Iterator[Anomalies]:
    for level in table.levels():
        yield _datatypes(table, words, level)


def wrong_classes(table: TripleTable, words: Words) -> Iterator[Anomalies]:
    rows = np.flatnonzero(~table.is_literal)
    for level in table.levels():
        yield _outside_the_class(table, words, level, rows)
        yield _of_an_avoided_class(table, words, level, rows)


def retyped(table: TripleTable, row: int, datatype: Term) -> Repair | None:
    """Only where the text is certainly a value of the datatype, and no tag or markup is lost."""
    subject, predicate, value = found = table.triple(row)
    if not is_literal(value) or datatype_of(value) not in XSD:
        return None
    text = lexical_form(value)
    new = literal(text, datatype)
    if datatype in CHECKED_DATATYPES:
        fits = is_well_formed(new)
    else:
        fits = datatype == XSD.string or (datatype == XSD.anyURI and _is_address(text))
    return Repair(found, (subject, predicate, new), True) if fits else None


def _is_address(text: str) -> bool:
    return "://" in text and len(text.split()) == 1


def _datatypes(table: TripleTable, words: Words, level: Level) -> Anomalies:
    codes, datatypes = table.datatypes, table.graph.literals.datatypes
    # Another check reports the ill-formed literals, and the dates that are strings.
    rows = np.flatnonzero(~(table.is_literal & (codes == _NODE) | table.is_date_string))
    tally, codes = OutcomeCounts.of(level.contexts[rows], codes[rows]), codes[rows]
    # Text among numbers or dates is a defect even where there is much of it.
    is_checked = np.array([one in CHECKED_DATATYPES for one in datatypes])
    is_text = np.array([one == XSD.string for one in datatypes])
    is_untyped = is_text[codes] & is_checked[tally.usual] & (tally.usual_count >= 2 * tally.same)
    is_untyped &= level.by_peers
    odd = np.flatnonzero((tally.is_rare(table.error_rate) | is_untyped) & level.judged[rows])
    rows, codes, tally = rows[odd], codes[odd], tally.at(odd)
    bits = np.maximum(tally.bits, 6) + 2
    # Turtle writes 5 among 4.5 and 5.5 as an integer, which is a decimal too.
    pairs, _, examples = numbered(paired(codes, tally.usual))
    are_akin = [_are_akin(datatypes[codes[at]], datatypes[tally.usual[at]]) for at in examples]
    bits[np.array(are_akin, bool)[pairs]] /= 2

    is_clear = tally.usual_count + tally.same >= (1 - table.error_rate) * tally.trials

    def noun(code: int, many: bool = False) -> str:
        if words_for := _WORDS.get(datatypes[code]):
            return words_for[many]
        return "typed " + words.names.short(datatypes[code])

    def reason(at: int) -> str:
        counts = share(tally.usual_count[at], tally.trials[at])
        more = "" if is_clear[at] else f", and only {tally.same[at]:,} like this"
        return (
            f"The value is {noun(codes[at])};"
            f" {counts} {words.values(rows[at], level)} are {noun(tally.usual[at], True)}{more}."
        )

    def repair(at: int) -> Repair | None:
        return retyped(table, rows[at], datatypes[tally.usual[at]]) if is_clear[at] else None

    causes = paired(level.contexts[rows], codes)
    return Anomalies.on_rows(
        Fault.DATATYPE, table, rows, bits, causes, tally.trials, reason, repair
    )


def _are_akin(one: Term, other: Term) -> bool:
    return one in with_supertypes(other) or other in with_supertypes(one)


def _outside_the_class(table: TripleTable, words: Words, level: Level, rows: NDArray) -> Anomalies:
    """Nearly all the values are of one class, and this one is not."""
    peers, contexts = table.peers, level.contexts[rows]
    sets = peers.set_of[table.values[rows]]
    pairs, counts, examples = numbered(paired(contexts, sets))
    lengths = [len(one) for one in peers.sets]
    classes = np.fromiter((c for one in peers.sets for c in one), np.int32)
    members = ones(
        np.arange(len(lengths)).repeat(lengths), classes, (len(lengths), len(peers.class_sizes))
    )
    trials = np.bincount(contexts)
    held = (ones(contexts, sets, (len(trials), len(lengths))) @ members).tocoo()
    misses = trials[held.row] - held.data
    kept = (misses > 0) & (misses <= table.error_rate * trials[held.row])
    owners, expected, misses = held.row[kept], held.col[kept], misses[kept]
    # For each set of types among a context's values, the surest class that it lacks.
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

    bits = surprise(misses[rules], trials) + 1
    return Anomalies.on_rows(Fault.CLASS, table, rows, bits, pairs[odd], trials, reason)


def _of_an_avoided_class(
    table: TripleTable, words: Words, level: Level, rows: NDArray
) -> Anomalies:
    """The values are of several classes, but hardly ever of this one, though it is large."""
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
    shared = (peers.groups[groups[at]] & peers.groups[tally.usual[at]] for at in examples)
    narrow = set(np.flatnonzero(2 * peers.class_sizes < len(table.nodes)).tolist())
    are_siblings = np.array([bool(one & narrow) for one in shared], bool)[pairs]
    bits = tally.bits * np.where(are_siblings, 0.5, 0.8)
    return Anomalies.on_rows(Fault.CLASS, table, rows, bits, causes, tally.trials, reason)
