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


def reading_of(strings: list[Term], weights: Weights, threshold: float) -> str:
    """Names the datatype that most of the weight can be read as, if that is enough of it."""
    texts = list(map(lexical_form, strings))
    short = [text if len(text) < 64 else "" for text in texts]  # prose is not worth parsing
    best: tuple[Term, list[tuple[float, str]]] | None = None
    for datatype in _TRIED:
        values = [value_of(literal(text, datatype)) if text else None for text in short]
        is_read = np.array([bool(one and one.magnitude == one.magnitude) for one in values])
        if weights[is_read].sum() >= threshold and (not best or is_read.sum() > len(best[1])):
            pairs = zip(values, texts, is_read, strict=True)
            best = datatype, [(float(one.magnitude), text) for one, text, ok in pairs if one and ok]
            if is_read.all():
                break
    if not best:
        is_dates = all(map(DATE.fullmatch, texts))
        return "The values are plain strings, but all look like dates." * is_dates
    datatype, read = best
    many = (
        "all" if len(read) == len(texts) else f"{len(read):,} of the {len(texts):,} distinct ones"
    )
    bounds = "" if datatype == XSD.boolean else f", from {min(read)[1]} to {max(read)[1]}"
    is_padded = any(_LEADING_ZERO.fullmatch(text) for _, text in read)
    return (
        f"The values are plain strings, but {many} can be read as xsd:{local_name(datatype)}"
        f"{bounds}.{' Leading zeros suggest that they are codes.' * is_padded}"
    )


_NEVER_MINED = {RDFS.Literal, RDF.langString, OWL.real, OWL.rational}
_ORDERED_FAMILIES = {"number", "dateTime", "date"}


def datatype_patterns(graph: Graph, values: WeightedNodes, threshold: float) -> Iterator[Pattern]:
    codes = distinct(graph.literals.datatype_codes(values.nodes))
    written = [graph.literals.datatypes[code] for code in codes if code]
    possible = {upper for one in written for upper in with_supertypes(one)} - _NEVER_MINED
    proofs: set[bytes] = set()
    # Narrowest first: a wider datatype is a pattern only where it covers more values.
    for datatype in sorted(possible, key=lambda one: (-len(with_supertypes(one)), one)):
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
    facets = {(XSD.minInclusive, min(ordered)[1]), (XSD.maxInclusive, max(ordered)[1])}
    return ex.DatatypeRestriction(ex.Datatype(datatype), frozenset(facets))
