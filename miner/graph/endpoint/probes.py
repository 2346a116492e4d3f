"""Cheap questions with known answers, which show what a server gets wrong or makes up."""

from collections import defaultdict

from miner.errors import EndpointError
from miner.graph.endpoint.addresses import WITHOUT_INFERENCE
from miner.graph.endpoint.client import TRIVIAL_QUERY_SECONDS, Client, TimeBudget
from miner.graph.endpoint.faults import ServerLost
from miner.graph.endpoint.replies import Row
from miner.jobs import Job
from miner.model.terms import datatype_of, is_iri, is_literal, lexical_form
from miner.model.vocabulary import OWL, RDF, RDFS, XSD
from miner.syntax.sparql.dialect import Dialect
from miner.syntax.sparql.logic import either
from miner.syntax.sparql.terms import can_be_written

_SAME_TERM = (
    'SELECT ?a WHERE { VALUES (?a ?b) { (1 1) (2 2.0) ("x" "y") } FILTER(sameTerm(?a, ?b)) }'
)
_INTEGER = "SELECT ?a WHERE { VALUES ?a { 1 } }"
_OUTER_VARIABLE = (
    "SELECT ?a WHERE { VALUES ?a { 1 2 3 } FILTER(EXISTS { VALUES ?b { 2 } FILTER(?a < ?b) }) }"
)
_PATH_SECONDS = 3
_MOST_REACHED = 500
# No file states these, but RDFS or OWL inference does.
_ONLY_INFERRED = (
    f"{RDFS.Class} {RDFS.subClassOf} {RDFS.Class}",
    f"{RDF.type} {RDFS.subPropertyOf} {RDF.type}",
    f"{OWL.Nothing} {RDFS.subClassOf} {OWL.Nothing}",
    f"{RDFS.subClassOf} {RDF.type} {OWL.TransitiveProperty}",
)
_STATED_OR_INFERRED = f"{RDF.type} {RDF.type} {RDF.Property}"


def dialect_of(client: Client, page: int, job: Job) -> Dialect:
    """Find out which parts of SPARQL the server gets right."""

    def gives_one(query: str) -> bool:
        return [lexical_form(row.get("a", '""')) for row in _rows(client, query, job)] == ["1"]

    integers = [term for row in _rows(client, _INTEGER, job) for term in row.values()]
    return Dialect(
        same_term=gives_one(_SAME_TERM),
        integers=not any(is_literal(term) and datatype_of(term) == XSD.int for term in integers),
        outer_variables=gives_one(_OUTER_VARIABLE),
        repeated_paths=_follows_paths(client, min(page, _MOST_REACHED), job),
    )


def switch_off_inference(client: Client, job: Job) -> None:
    """Ask a server that infers triples to leave them out, and warn if some remain.

    Inferred triples confirm whatever the ontology already says.
    """
    triples = (_STATED_OR_INFERRED, *_ONLY_INFERRED)
    pattern = either(f"{triple} . BIND({place} AS ?sign)" for place, triple in enumerate(triples))

    def signs() -> set[str]:
        rows = _rows(client, f"SELECT ?sign WHERE {{ {pattern} }}", job)
        return {lexical_form(row["sign"]) for row in rows if "sign" in row}

    if not (before := signs()):
        return
    client.parameters = WITHOUT_INFERENCE
    if _rows(client, _INTEGER, job) and (after := signs()) < before:
        job.warn("The server infers triples. It is asked to leave them out of every count.")
    else:
        client.parameters, after = {}, before
    if after - {"0"}:  # sign 0 is the triple that a file may also state
        job.warn(
            "The server seems to hold inferred triples, which confirm whatever its ontology "
            "says. If you can, choose a graph or an endpoint without them."
        )


def _follows_paths(client: Client, most: int, job: Job) -> bool:
    """Tell whether the server answers repeated paths rightly, as far as one node shows.

    From that node, `+` and `*` must reach what single steps reach, and each node once.
    """
    sample = _rows(client, "SELECT ?s ?p ?o WHERE { ?s ?p ?o } LIMIT 100", job, _PATH_SECONDS)
    links = [
        row for row in sample if all(is_iri(term) and can_be_written(term) for term in row.values())
    ]
    subjects = {(row["s"], row["p"]) for row in links}
    links.sort(key=lambda row: (row["o"], row["p"]) not in subjects)  # a chain shows more
    if not links:
        return True
    start, link = links[0]["s"], links[0]["p"]
    ways = {"one": link, "next": f"{link}+/{link}", "plus": f"{link}+", "star": f"{link}*"}
    pattern = either(f"{start} {path} ?{name} ." for name, path in ways.items())
    rows = _rows(client, f"SELECT * WHERE {{ {pattern} }} LIMIT {most}", job, _PATH_SECONDS)
    reached = defaultdict(list)
    for row in rows:
        for name, node in row.items():
            reached[name].append(node)
    closure = {*reached["one"], *reached["next"]}
    return len(rows) >= most or (
        bool(closure)
        and sorted(reached["plus"]) == sorted(closure)
        and sorted(reached["star"]) == sorted({start, *closure})
    )


def _rows(
    client: Client, query: str, job: Job, seconds: float = TRIVIAL_QUERY_SECONDS
) -> list[Row]:
    """Return the rows of a query, or no rows if the server cannot answer it."""
    try:
        return client.select(query, job, TimeBudget(seconds))
    except ServerLost:
        raise
    except EndpointError:
        return []
