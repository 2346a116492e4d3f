"""The frequent datatypes of weighted literals, with their bounds (Algorithm 2)."""

from collections.abc import Iterator

from miner.evidence.data_ranges import in_data_range
from miner.graph.index import Graph
from miner.graph.nodesets import distinct
from miner.model import expressions as ex
from miner.model.datatypes import with_supertypes
from miner.model.terms import Term
from miner.model.values import value_of
from miner.model.vocabulary import OWL, RDF, RDFS, XSD
from miner.search.patterns.pattern import Pattern, Trait
from miner.search.patterns.plain_literals import reading_of
from miner.search.patterns.weighted import WeightedNodes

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
