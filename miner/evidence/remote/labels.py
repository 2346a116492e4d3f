"""The labels of an endpoint's terms, each asked for once."""

from collections.abc import Iterable, Sequence

from miner.graph.endpoint.faults import QueryFailed, QueryRefused
from miner.graph.endpoint.querier import Querier, batches, distinct
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Statement
from miner.model.terms import Term, Triple, is_iri
from miner.model.vocabulary import is_reserved
from miner.syntax.names import LABEL_PROPERTIES, user_language
from miner.syntax.sparql.literals import has_language
from miner.syntax.sparql.logic import TRUE, any_of, where
from miner.syntax.sparql.terms import can_be_written, values

_TERMS_AT_ONCE = 300
_FEW_TERMS = 20
_SECONDS = 10


class Labels:
    """A label that cannot be had is no fault: the local name shows instead."""

    def __init__(self) -> None:
        self.known: dict[Term, list[Triple]] = {}
        # Some endpoints have hundreds of languages, so long lists get only these.
        self.languages = {user_language().partition("-")[0], "en"}

    def add_language(self, language: str, querier: Querier) -> list[Triple]:
        """Asks again for the labels of every term so far."""
        if (primary := language.partition("-")[0]) in self.languages:
            return []
        wider = Labels()
        wider.languages = self.languages | {primary}
        wider.fetch(list(self.known), querier)
        self.languages, self.known = wider.languages, self.known | wider.known
        return [triple for triples in wider.known.values() for triple in triples]

    def fetch(self, terms: Iterable[Term], querier: Querier) -> None:
        wanted = sorted(
            term
            for term in set(terms) - self.known.keys()
            if is_iri(term) and not is_reserved(term) and can_be_written(term)
        )
        likely = any_of('(LANG(?label) = "")', has_language("?label", self.languages))

        def ask(batch: Sequence[Term]) -> None:
            named = f"{values('?term', batch)} {values('?p', LABEL_PROPERTIES)} ?term ?p ?label ."
            pattern = where(named, TRUE if len(batch) <= _FEW_TERMS else likely)
            found: dict[Term, list[Triple]] = {term: [] for term in batch}
            try:
                columns = ["?term", "?p", "?label"]
                rows = querier.within(_SECONDS).rows(distinct(" ".join(columns), pattern), columns)
            except QueryFailed as error:
                if isinstance(error, QueryRefused) and len(batch) > _FEW_TERMS:
                    raise  # to be halved
                rows = []
            for row in rows:
                found[row["term"]].append((row["term"], row["p"], row["label"]))
            self.known |= found

        if wanted:
            list(querier.in_batches(ask, batches(wanted, _TERMS_AT_ONCE)))


def terms_shown(statement: Statement) -> Iterable[Term]:
    """The classes, properties and individuals that a statement names."""
    if not isinstance(statement, sh.Shape):
        for part in ax.parts(statement):
            match part:
                case ex.HasValue(_, value):
                    yield value
                case ex.OneOf(members):
                    yield from members
        yield from (entity.iri for entity in ax.signature(statement))
        return
    yield from (target.term for target in statement.targets)
    for shape in sh.walk(statement):
        if isinstance(shape, sh.Shape):
            yield from [shape.path] if isinstance(shape.path, str) else ()
            for constraint in shape.constraints:
                match constraint:
                    case sh.Class(term) | sh.HasValue(term):
                        yield term
                    case sh.In(members):
                        yield from members
