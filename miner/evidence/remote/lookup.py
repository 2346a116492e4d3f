"""What someone who browses asks of an endpoint. No question may take long."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress

from miner.evidence.lookup import UNTYPED, End, Ends, Lookup, is_address
from miner.evidence.remote.catalogue import Catalogue
from miner.evidence.remote.labels import Labels
from miner.evidence.remote.spelling import RemoteSpelling
from miner.graph.endpoint.faults import GivenUp, QueryFailed
from miner.graph.endpoint.patience import WHOLE_GRAPH
from miner.graph.endpoint.querier import Querier, batches, distinct, whole_number
from miner.graph.endpoint.server import Server
from miner.jobs import Job
from miner.model import expressions as ex
from miner.model.terms import (
    Term,
    Triple,
    address_of,
    is_iri,
    lexical_form,
    local_name,
    namespace_of,
)
from miner.model.texts import searchable
from miner.model.vocabulary import RDF
from miner.syntax.names import LABEL_PROPERTIES
from miner.syntax.sparql.logic import either, exists, where
from miner.syntax.sparql.terms import can_be_written, quoted, values, written

_SECONDS = 8
_PREDICATES_AT_ONCE = 50
_MOST_CLASSES = 100
_NAMESPACES = 20
_SAMPLE = 5_000


class ServerLookup(Lookup):
    """The `Lookup` of an endpoint."""

    def __init__(
        self,
        server: Server,
        spelling: RemoteSpelling,
        catalogue: Catalogue,
        labels: Labels,
    ) -> None:
        self._server, self._spelling = server, spelling
        self._catalogue, self._labels = catalogue, labels

    def property_sizes(self, properties: Sequence[Term], job: Job) -> Iterator[tuple[Term, int]]:
        """Yield each predicate with its number of triples, until the server takes too long."""
        size = max(1, min(_PREDICATES_AT_ONCE, self._server.page - 1))
        with suppress(QueryFailed):
            for batch in batches(() if self._catalogue.is_first_look else properties, size):
                triples = distinct("?s ?p ?o", f"{values('?p', batch)} ?s ?p ?o .")
                with self._server.patience.trying(WHOLE_GRAPH):
                    sizes = self._querier(job).counts_by("?p", f"{{ {triples} }}")
                yield from sizes.items()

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
        """Yield the nodes with the text in a label or in their IRI, each with that name.

        Whole labels come first, since a server finds those without reading all the others.
        """
        wanted = text.lower().replace("_", " ")
        used = list(properties)
        if self._catalogue.has_all_properties:
            used = [property for property in used if property in self._catalogue.properties]

        def has_text(variable: str) -> str:
            return f'CONTAINS(REPLACE(LCASE(STR({variable})), "_", " "), {quoted(wanted)})'

        def labels(pattern: str) -> list[tuple[Term, str]]:
            rows = self._querier(job).reply(f"{distinct('?s ?name', pattern)} LIMIT {limit}")
            return [(row["s"], lexical_form(row["name"])) for row in rows if is_iri(row["s"])]

        labelled = f"{values('?p', used)} ?s ?p ?name ."
        if used:
            yield labels(f"{self._spellings(text)} {labelled}")
        typed = f"?s {written(self._spelling.type_property)} ?t ."
        name_of = address_of if is_address(text) else local_name
        with suppress(GivenUp), self._server.patience.trying(WHOLE_GRAPH):
            if used:
                yield labels(f"{labelled} FILTER(isLiteral(?name) && {has_text('?name')})")
            pattern = f"{typed} FILTER(isIRI(?s) && {has_text('?s')})"
            named = (
                (node, name_of(node)) for node in self._querier(job).terms("?s", pattern, limit)
            )
            yield [(node, name) for node, name in named if searchable(text) in searchable(name)]

    def unlisted_classes(self, text: str, job: Job) -> list[Term]:
        catalogue = self._catalogue
        if catalogue.has_all_types:
            return []
        matching = [f"{self._spellings(text)} {values('?p', LABEL_PROPERTIES)} ?c ?p ?name ."]
        if guesses := self._guessed_iris(text):
            matching.append(values("?c", guesses))
        is_used = exists(f"?s {written(self._spelling.type_property)} ?c .")
        pattern = where(either(matching), is_used)
        classes = self._querier(job).joining_in_order().terms("?c", pattern, _MOST_CLASSES)
        self._labels.fetch(classes, Querier(self._server, job))
        return list(filter(is_iri, classes))

    def _guessed_iris(self, text: str) -> list[Term]:
        """Return the text as an IRI, or as a local name in each of the commonest namespaces."""
        uses = Counter(map(namespace_of, [*self._catalogue.types, *self._catalogue.properties]))
        bases = [""] if is_address(text) else [base for base, _ in uses.most_common(_NAMESPACES)]
        guesses = [f"<{base}{name}>" for base in bases for name in {text, text.title()}]
        return sorted(guess for guess in guesses if ":" in guess and can_be_written(guess))

    def _spellings(self, text: str) -> str:
        """Return a VALUES clause that binds ?name to the likely spellings of a whole label."""
        tags = ["", *(f"@{tag}" for tag in sorted(self._labels.languages))]
        spellings = sorted({text, text.lower(), text.title()})
        literals = (quoted(spelling) + tag for spelling in spellings for tag in tags)
        return f"VALUES ?name {{ {' '.join(literals)} }}"

    def fetch_language(self, language: str, job: Job) -> list[Triple]:
        return self._labels.add_language(language, Querier(self._server, job))

    def some_values(self, property: Term, limit: int, job: Job) -> list[Term]:
        if not can_be_written(property):
            return []
        select = f"SELECT ?o WHERE {{ ?s {written(property)} ?o . }} LIMIT {limit}"
        try:
            return [row["o"] for row in self._querier(job).reply(select)]
        except QueryFailed:
            return []

    def known_values(self, node: Term, property: Term) -> list[Term]:
        return [value for _, _, value in self._labels.known_by(property).get(node, ())]

    def known_subjects(self, property: Term, values: Sequence[Term]) -> list[Term]:
        known = self._labels.known_by(property).copy()  # another thread may add to it
        return [node for triples in known.values() for node, _, value in triples if value in values]

    def fetch_values(self, property: Term, job: Job) -> list[Triple]:
        return self._labels.choose(property, Querier(self._server, job))

    def _querier(self, job: Job) -> Querier:
        return Querier(self._server, job).within(_SECONDS)

    def _ends(self, pairs: str, job: Job) -> tuple[End, End]:
        querier = self._querier(job)
        return self._end(pairs, "?s", querier), self._end(pairs, "?o", querier)

    def _end(self, pairs: str, node: str, querier: Querier) -> End:
        """Count the nodes that the pattern `pairs` binds to the variable `node`, by class."""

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
