"""What someone who browses asks of an endpoint. No question may take long."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from miner.evidence.lookup import UNTYPED, End, Ends, Lookup, is_address
from miner.evidence.remote.labels import Labels
from miner.evidence.remote.spelling import RemoteSpelling
from miner.graph.endpoint.faults import QueryFailed
from miner.graph.endpoint.querier import Querier, batches, distinct, whole_number
from miner.graph.endpoint.server import Server
from miner.jobs import Job
from miner.model import expressions as ex
from miner.model.terms import Term, Triple, address_of, is_iri, lexical_form, local_name
from miner.model.texts import searchable
from miner.model.vocabulary import RDF
from miner.syntax.sparql.terms import can_be_written, quoted, values, written

_SECONDS = 8
_PREDICATES_AT_ONCE = 50
_MOST_CLASSES = 100
_SAMPLE = 5_000


class ServerLookup(Lookup):
    def __init__(
        self,
        server: Server,
        spelling: RemoteSpelling,
        predicates: Mapping[Term, bool],
        labels: Labels,
    ) -> None:
        self._server, self._spelling = server, spelling
        self._predicates, self._labels = predicates, labels

    def property_sizes(self, properties: Sequence[Term], job: Job) -> Iterator[tuple[Term, int]]:
        """It ends where the server first takes too long."""
        size = max(1, min(_PREDICATES_AT_ONCE, self._server.page - 1))
        with suppress(QueryFailed):
            for batch in batches(properties, size):
                triples = distinct("?s ?p ?o", f"{values('?p', batch)} ?s ?p ?o .")
                yield from self._querier(job).counts_by("?p", f"{{ {triples} }}").items()

    def members(self, term: Term, limit: int, job: Job) -> list[Term]:
        pattern = self._spelling.patterns().members(ex.Class(term), "?s")
        return self._querier(job).terms("?s", pattern, limit)

    def ends(self, property: Term, job: Job) -> Ends:
        pairs = f"?s {written(property)} ?o ."
        try:
            return Ends(*self._ends(pairs, job))
        except QueryFailed:
            first = f"{{ SELECT ?s ?o WHERE {{ {pairs} }} LIMIT {_SAMPLE} }}"
            return Ends(*self._ends(first, job), _SAMPLE)

    def mentions(self, node: Term, limit: int, job: Job) -> list[Triple]:
        if not can_be_written(node):
            return []
        select = distinct("?s ?p", f"?s ?p {written(node)} .")
        rows = self._querier(job).rows(select, ["?s", "?p"], limit)
        return [(row["s"], row["p"], node) for row in rows]

    def named(
        self, text: str, properties: Sequence[Term], limit: int, job: Job
    ) -> Iterator[list[tuple[Term, str]]]:
        """Whole labels come first, since a server finds those without reading all the others."""
        wanted = text.lower().replace("_", " ")
        used = [one for one in properties if one in self._predicates]

        def has_text(variable: str) -> str:
            return f'CONTAINS(REPLACE(LCASE(STR({variable})), "_", " "), {quoted(wanted)})'

        if used:
            tags = ["", *(f"@{tag}" for tag in sorted(self._labels.languages))]
            spellings = sorted({text, text.lower(), text.title()})
            whole = " ".join(quoted(one) + tag for one in spellings for tag in tags)
            labelled = f"{values('?p', used)} ?s ?p ?name ."
            for pattern in (
                f"VALUES ?name {{ {whole} }} {labelled}",
                f"{labelled} FILTER(isLiteral(?name) && {has_text('?name')})",
            ):
                rows = self._querier(job).reply(f"{distinct('?s ?name', pattern)} LIMIT {limit}")
                yield [(row["s"], lexical_form(row["name"])) for row in rows if is_iri(row["s"])]
        typed = f"?s {written(self._spelling.type_property)} ?t ."
        pattern = f"{typed} FILTER(isIRI(?s) && {has_text('?s')})"
        name_of = address_of if is_address(text) else local_name
        named = ((node, name_of(node)) for node in self._querier(job).terms("?s", pattern, limit))
        yield [(node, name) for node, name in named if searchable(text) in searchable(name)]

    def fetch_language(self, language: str, job: Job) -> list[Triple]:
        return self._labels.add_language(language, Querier(self._server, job))

    def _querier(self, job: Job) -> Querier:
        return Querier(self._server, job).within(_SECONDS)

    def _ends(self, pairs: str, job: Job) -> tuple[End, End]:
        querier = self._querier(job)
        return self._end(pairs, "?s", querier), self._end(pairs, "?o", querier)

    def _end(self, pairs: str, node: str, querier: Querier) -> End:
        def largest(pattern: str) -> dict[Term, int]:
            kinds = distinct(f"{node} ?c", pattern)
            rows = querier.reply(
                f"SELECT ?c (COUNT(*) AS ?n) WHERE {{ {{ {kinds} }} }} GROUP BY ?c "
                f"ORDER BY DESC(?n) LIMIT {_MOST_CLASSES}"
            )
            # Before RDF 1.1, a text with a language had no datatype.
            return {row.get("c", RDF.langString): whole_number(row.get("n")) for row in rows}

        typed = f"{pairs} {node} {written(self._spelling.type_property)} ?c . FILTER(isIRI(?c))"
        literal = f"{pairs} FILTER(isLiteral({node})) BIND(DATATYPE({node}) AS ?c)"
        datatypes = largest(literal) if node == "?o" else {}
        total = querier.count(node, pairs)
        untyped = total - querier.count(node, typed) - sum(datatypes.values())
        by_class = largest(typed) | datatypes | {UNTYPED: untyped}
        return End(total, {term: size for term, size in by_class.items() if size > 0})
