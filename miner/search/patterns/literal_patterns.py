"""The frequent datatypes of weighted literals, with their bounds (Algorithm 2)."""

import re
from collections.abc import Iterator

import numpy as np

from miner.evidence.data_ranges import in_data_range
from miner.graph.index import Graph
from miner.graph.nodesets import distinct
from miner.model import expressions as ex
from miner.model.datatypes import with_supertypes
from miner.model.terms import Term, lexical_form, literal, local_name
from miner.model.texts import DATE
from miner.model.values import value_of
from miner.model.vocabulary import OWL, RDF, RDFS, XSD
from miner.search.patterns.pattern import Pattern, Trait
from miner.search.patterns.weighted import WeightedNodes, Weights

# Narrowest first. Years are integers, and so are the booleans 0 and 1.
_TRIED = (XSD.integer, XSD.decimal, XSD.double, XSD.boolean, XSD.date, XSD.dateTime, XSD.time)
_LEADING_ZERO = re.compile(r"0[0-9]+")
_PROSE_LENGTH = 64  # a text this long is not worth parsing
_NEVER_MINED = {RDFS.Literal, RDF.langString, OWL.real, OWL.rational}
_ORDERED_FAMILIES = {"number", "dateTime", "date"}


def reading_of(strings: list[Term], weights: Weights, threshold: float) -> str:
    """Return a note on the datatype that enough of the strings can be read as, if there is one."""
    texts = list(map(lexical_form, strings))
    best = _best_reading(texts, weights, threshold)
    if not best:
        are_dates = all(map(DATE.fullmatch, texts))
        return "The values are plain strings, but all look like dates." if are_dates else ""
    datatype, readable = best
    how_many = "all"
    if len(readable) < len(texts):
        how_many = f"{len(readable):,} of the {len(texts):,} distinct ones"
    note = f"The values are plain strings, but {how_many} can be read as xsd:{local_name(datatype)}"
    if datatype != XSD.boolean:
        (_, least), (_, greatest) = min(readable), max(readable)
        note += f", from {least} to {greatest}"
    if any(_LEADING_ZERO.fullmatch(text) for _, text in readable):
        return f"{note}. Leading zeros suggest that they are codes."
    return f"{note}."


def _best_reading(
    texts: list[str], weights: Weights, threshold: float
) -> tuple[Term, list[tuple[float, str]]] | None:
    """Return the datatype that reads the most texts, with the magnitude and text of each."""
    short = [text if len(text) < _PROSE_LENGTH else "" for text in texts]
    best, most_read = None, 0
    for datatype in _TRIED:
        values = [value_of(literal(text, datatype)) if text else None for text in short]
        # NaN, which is not equal to itself, does not count as read.
        is_read = np.array([bool(value and value.magnitude == value.magnitude) for value in values])
        if weights[is_read].sum() >= threshold and (not best or is_read.sum() > most_read):
            entries = zip(values, texts, is_read, strict=True)
            readable = [
                (float(value.magnitude), text) for value, text, ok in entries if value and ok
            ]
            best, most_read = (datatype, readable), len(readable)
            if is_read.all():
                break
    return best


def datatype_patterns(graph: Graph, values: WeightedNodes, threshold: float) -> Iterator[Pattern]:
    """Yield each frequent datatype, and its restriction to the extremes that were seen."""
    codes = distinct(graph.literals.datatype_codes(values.nodes))
    written = [graph.literals.datatypes[code] for code in codes if code]
    possible = {upper for term in written for upper in with_supertypes(term)} - _NEVER_MINED
    proofs: set[bytes] = set()
    # Narrowest first: a wider datatype is a pattern only where it covers more values.
    for datatype in sorted(possible, key=lambda term: (-len(with_supertypes(term)), term)):
        inside = in_data_range(graph, values.nodes, ex.Datatype(datatype))
        proof = values.nodes[inside]
        if values.weights[inside].sum() < threshold or proof.tobytes() in proofs:
            continue
        proofs.add(proof.tobytes())
        literals, weights = graph.terms.decode(proof), values.weights[inside]
        note = reading_of(literals, weights, threshold) if datatype == XSD.string else ""
        yield Pattern(ex.Datatype(datatype), proof, note=note)
        if bounded := _with_bounds(datatype, literals):
            yield Pattern(bounded, proof[in_data_range(graph, proof, bounded)], Trait.BOUNDS)


def _with_bounds(datatype: Term, literals: list[Term]) -> ex.DatatypeRestriction | None:
    first = value_of(literals[0])
    if first is None or first.family not in _ORDERED_FAMILIES:
        return None
    values = ((value_of(term), term) for term in literals)
    ordered = [
        (value.magnitude, term)
        for value, term in values
        if value and value.magnitude == value.magnitude  # NaN has no place
    ]
    if not ordered:
        return None
    (_, least), (_, greatest) = min(ordered), max(ordered)
    facets = {(XSD.minInclusive, least), (XSD.maxInclusive, greatest)}
    return ex.DatatypeRestriction(ex.Datatype(datatype), frozenset(facets))
