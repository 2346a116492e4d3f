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
    """The labels that have been fetched so far.

    A label that cannot be had is no fault: the local name shows instead.
    """

    def __init__(self, properties: Sequence[Term] = LABEL_PROPERTIES) -> None:
        self._properties = properties
        self._chosen: Labels | None = None  # those by the user's own label property
        self.known: dict[Term, list[Triple]] = {}
        # Some endpoints have hundreds of languages, so long lists get only these.
        self.languages = {user_language().partition("-")[0], "en"}

    def add_language(self, language: str, querier: Querier) -> list[Triple]:
        """Fetch the labels of every term so far again, with this language too, and return them."""
        if (primary := language.partition("-")[0]) in self.languages:
            return []
        wider = Labels()
        wider.languages = self.languages | {primary}
        wider.fetch(list(self.known), querier)
        self.languages, self.known = wider.languages, self.known | wider.known
        return [triple for triples in wider.known.values() for triple in triples]

    def choose(self, property: Term, querier: Querier) -> list[Triple]:
        """Fetch this property too, for every term so far and to come, and return what is new.

        It replaces the one that was chosen before.
        """
        if not (property and can_be_written(property)):
            self._chosen = None
            return []
        chosen = self._chosen
        if not chosen or (chosen._properties, chosen.languages) != ([property], self.languages):
            chosen = Labels([property])
            chosen.languages = self.languages
            self._chosen = chosen
        missing = self.known.keys() - chosen.known.keys()
        chosen.fetch(missing, querier)
        return [triple for term in missing for triple in chosen.known.get(term, ())]

    def known_by(self, property: Term) -> dict[Term, list[Triple]]:
        """Return what has been fetched of a property, which is nothing unless it is chosen."""
        chosen = self._chosen
        return chosen.known if chosen and property in chosen._properties else {}

    def fetch(self, terms: Iterable[Term], querier: Querier) -> None:
        """Fetch the labels of those terms that have not been asked about."""
        terms = list(terms)
        if chosen := self._chosen:
            chosen.fetch(terms, querier)
        wanted = sorted(
            term
            for term in set(terms) - self.known.keys()
            if is_iri(term) and not is_reserved(term) and can_be_written(term)
        )
        likely = any_of('(LANG(?label) = "")', has_language("?label", self.languages))

        def ask(batch: Sequence[Term]) -> None:
            named = f"{values('?term', batch)} {values('?p', self._properties)} ?term ?p ?label ."
            pattern = where(named, TRUE if len(batch) <= _FEW_TERMS else likely)
            labels: dict[Term, list[Triple]] = {term: [] for term in batch}
            try:
                columns = ["?term", "?p", "?label"]
                rows = querier.within(_SECONDS).rows(distinct(" ".join(columns), pattern), columns)
            except QueryFailed as error:
                if isinstance(error, QueryRefused) and len(batch) > _FEW_TERMS:
                    raise  # to be halved
                rows = []
            for row in rows:
                labels[row["term"]].append((row["term"], row["p"], row["label"]))
            self.known |= labels

        if wanted:
            list(querier.in_batches(ask, batches(wanted, _TERMS_AT_ONCE)))


def terms_shown(statement: Statement) -> Iterable[Term]:
    """Return the classes, properties and individuals that a statement names."""
    return _in_shape(statement) if isinstance(statement, sh.Shape) else _in_axiom(statement)


def _in_axiom(axiom: ax.Axiom) -> Iterable[Term]:
    for part in ax.parts(axiom):
        match part:
            case ex.HasValue(_, value):
                yield value
            case ex.OneOf(members):
                yield from members
    yield from (entity.iri for entity in ax.signature(axiom))


def _in_shape(outermost: sh.Shape) -> Iterable[Term]:
    yield from (target.term for target in outermost.targets)
    for shape in sh.walk(outermost):
        if not isinstance(shape, sh.Shape):
            continue
        if isinstance(shape.path, str):
            yield shape.path
        for constraint in shape.constraints:
            match constraint:
                case sh.Class(term) | sh.HasValue(term):
                    yield term
                case sh.In(members):
                    yield from members
