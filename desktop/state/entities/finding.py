"""Finding entities of any kind by any of their names, and the individuals of a class."""

import heapq
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from miner.evidence.lookup import is_address
from miner.jobs import Job
from miner.model.terms import Term, address_of, is_iri, is_literal, lexical_form, local_name
from miner.model.texts import searchable
from miner.ontology.annotations import LABELS, is_synonym
from miner.syntax.names import PROPERTY_KINDS, Kind
from miner.workflows.workspace import Workspace

MOST_HITS = 100

_MOST_INDIVIDUALS = 5_000
_MOST_FROM_A_SERVER = 200
_SHORTEST_FOR_A_SERVER = 3
_TYPING_SECONDS = 0.4  # a server is asked only once she pauses
_UNFIT = 4
_FACTS_IN_A_NAME = 3


class Hit(NamedTuple):
    term: Term
    kind: Kind
    label: str
    other_name: str = ""  # by which it was found, if not by the one shown


def learn_labels(terms: Iterable[Term], workspace: Workspace, job: Job) -> None:
    """An endpoint has to be asked for the labels of individuals, and blank nodes have none."""
    if workspace.data and (whole := workspace.data.whole):
        from miner.reports.blank_names import blank_names  # which loads scipy

        terms, names = list(terms), workspace.names
        names.descriptions |= blank_names(terms, whole.typed, names, _FACTS_IN_A_NAME)
    if workspace.data and workspace.source.is_endpoint:
        wanted = sorted(set(filter(is_iri, terms)))
        workspace.data.labels(wanted, job)
        workspace.names.look_again(wanted)


def individuals_of(term: Term, workspace: Workspace, job: Job) -> tuple[list[Hit], bool]:
    """Those of the ontology and the data, and whether they are all."""
    data = workspace.data
    most = _MOST_FROM_A_SERVER if data and not data.whole else _MOST_INDIVIDUALS
    found = workspace.ontology.individuals_of(term, most + 1)
    if data:
        found = list(dict.fromkeys([*found, *data.lookup().members(term, most + 1, job)]))
    learn_labels(found[:most], workspace, job)
    label = workspace.names.caption
    hits = [Hit(one, Kind.INDIVIDUAL, label(one)) for one in job.stoppable(found[:most])]
    hits.sort(key=lambda hit: (not is_iri(hit.term), _in_natural_order(hit.label)))
    return _told_apart(hits), len(found) <= most


def search(text: str, workspace: Workspace, job: Job) -> Iterator[list[Hit]]:
    """Ever fuller lists, best first: the data is slower to answer than the ontology."""
    found, data = _Search(text, workspace), workspace.data
    found.among_entities(job)
    yield found.best()
    if data is None or (data.whole is None and len(found.text) < _SHORTEST_FOR_A_SERVER):
        return
    if data.whole is None:
        job.wait(_TYPING_SECONDS)
        for term in workspace.learn_classes(found.text, job):
            found.weigh(term, address_of(term) if is_address(found.text) else local_name(term))
            yield found.best()
    naming = [*LABELS, *filter(is_synonym, workspace.data_properties)]
    for some in data.lookup().named(found.text, naming, MOST_HITS, job):
        learn_labels((term for term, _ in some), workspace, job)
        for term, name in some:
            found.weigh(term, name)
        yield found.best()


def _in_natural_order(label: str) -> str:
    """So that room 9 comes before room 10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(12), label.casefold())


def _told_apart(hits: list[Hit]) -> list[Hit]:
    """Individuals may share a label, so the ends of their IRIs are shown too."""
    uses = Counter((hit.kind, hit.label) for hit in hits)
    return [
        hit._replace(other_name="/".join(address_of(hit.term).rstrip("/").split("/")[-2:]))
        if uses[hit.kind, hit.label] > 1 and is_iri(hit.term)
        else hit
        for hit in hits
    ]


class _Search:
    def __init__(self, text: str, workspace: Workspace) -> None:
        self._workspace, self._names = workspace, workspace.names
        self.text = " ".join(text.split()).removeprefix("<").removesuffix(">")
        prefix, colon, rest = self.text.partition(":")
        if colon and prefix in self._names.prefixes and not rest.startswith("//"):
            self.text = self._names.prefixes[prefix] + rest
        self._wanted = searchable(self.text)
        self._words = self._wanted.split()
        self._in_use = {*workspace.data_classes, *workspace.data_properties}
        self._found: dict[Term, tuple[int, bool, int, str]] = {}

    def among_entities(self, job: Job) -> None:
        ontology, names = self._workspace.ontology, self._names
        declared = ontology.search(self.text, MOST_HITS)
        known = frozenset().union(*map(names.entities, (Kind.CLASS, *PROPERTY_KINDS)))
        for term in job.stoppable([*declared, *known - ontology.entities]):
            self.weigh(term, address_of(term) if is_address(self.text) else local_name(term))
        for term in declared:
            job.check()
            for property, value in () if term in self._found else ontology.annotations(term):
                if is_literal(value) and (property in LABELS or is_synonym(property)):
                    self.weigh(term, lexical_form(value))

    def weigh(self, term: Term, other_name: str) -> None:
        for name, is_other in ((self._names.label(term), False), (other_name, True)):
            if (fit := self._fit(searchable(name))) < _UNFIT:
                rank = (fit, is_other, len(name), name)
                self._found[term] = min(rank, self._found.get(term, rank))

    def best(self) -> list[Hit]:
        """A whole name first; among the rest, classes and properties before individuals."""

        def rank(term: Term) -> tuple[object, ...]:
            fit, is_other, length, name = self._found[term]
            is_individual = self._names.kind_of(term) == Kind.INDIVIDUAL
            is_idle, is_recased = term not in self._in_use, name != self.text
            return fit > 0, is_individual, fit, is_idle, is_recased, is_other, length, name, term

        return _told_apart(list(map(self._hit, heapq.nsmallest(MOST_HITS, self._found, key=rank))))

    def _hit(self, term: Term) -> Hit:
        _, is_other, _, name = self._found[term]
        label = self._names.label(term)
        is_told = not is_other or is_address(self.text) or searchable(name) == searchable(label)
        return Hit(term, self._names.kind_of(term), label, "" if is_told else name)

    def _fit(self, name: str) -> int:
        if not all(word in name for word in self._words):
            return _UNFIT
        wanted = self._wanted
        return [name == wanted, name.startswith(wanted), f" {wanted}" in name, True].index(True)
