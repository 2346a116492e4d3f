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
from miner.ontology.annotations import LABELS, Fit, fit_of, is_synonym
from miner.syntax.names import PROPERTY_KINDS, Kind
from miner.workflows.workspace import Workspace

MOST_HITS = 100

_MOST_INDIVIDUALS = 5_000
_MOST_FROM_A_SERVER = 200
_SHORTEST_FOR_A_SERVER = 3
_TYPING_SECONDS = 0.4  # a server is asked only once the user pauses
_FACTS_IN_A_NAME = 3  # of a blank node


class Hit(NamedTuple):
    """An entity in a list: a result of the search, or an individual of a class."""

    term: Term
    kind: Kind
    label: str
    other_name: str = ""  # by which it was found, if not by the one shown


def learn_labels(terms: Iterable[Term], workspace: Workspace, job: Job) -> None:
    """Make sure that the workspace can name these terms.

    A blank node has no label, so it is described by a few facts. An endpoint has to be asked for
    the labels of individuals.
    """
    if workspace.data and (whole := workspace.data.whole):
        from miner.reports.blank_names import blank_names  # which loads scipy

        terms, names = list(terms), workspace.names
        names.add_descriptions(blank_names(terms, whole.typed, names, _FACTS_IN_A_NAME))
    if workspace.data and workspace.source.is_endpoint:
        wanted = sorted(set(filter(is_iri, terms)))
        workspace.data.labels(wanted, job)
        workspace.names.forget_shown(wanted)


def individuals_of(term: Term, workspace: Workspace, job: Job) -> tuple[list[Hit], bool]:
    """Return a class's individuals in the ontology and the data, and whether they are all."""
    data = workspace.data
    most = _MOST_FROM_A_SERVER if data and not data.whole else _MOST_INDIVIDUALS
    members = workspace.ontology.individuals_of(term, most + 1)
    if data:
        members = list(dict.fromkeys([*members, *data.lookup().members(term, most + 1, job)]))
    learn_labels(members[:most], workspace, job)
    label = workspace.names.caption
    hits = [Hit(member, Kind.INDIVIDUAL, label(member)) for member in job.stoppable(members[:most])]
    hits.sort(key=lambda hit: (not is_iri(hit.term), _in_natural_order(hit.label)))
    return _told_apart(hits), len(members) <= most


def search(text: str, workspace: Workspace, job: Job) -> Iterator[list[Hit]]:
    """Yield ever fuller lists of hits, best first. The data answers later than the ontology."""
    finder, data = _Search(text, workspace), workspace.data
    finder.among_entities(job)
    yield finder.best()
    if data is None or (data.whole is None and len(finder.text) < _SHORTEST_FOR_A_SERVER):
        return
    if data.whole is None:
        job.wait(_TYPING_SECONDS)
        for term in workspace.learn_classes(finder.text, job):
            finder.weigh(term, address_of(term) if is_address(finder.text) else local_name(term))
            yield finder.best()
    naming = [*LABELS, *filter(is_synonym, workspace.data_properties)]
    if workspace.label_property:
        naming.append(workspace.label_property)
    for batch in data.lookup().named(finder.text, naming, MOST_HITS, job):
        learn_labels((term for term, _ in batch), workspace, job)
        for term, name in batch:
            finder.weigh(term, name)
        yield finder.best()


def _in_natural_order(label: str) -> str:
    """Return a key that sorts the numbers in labels by value, so room 9 comes before room 10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(12), label.casefold())


def _told_apart(hits: list[Hit]) -> list[Hit]:
    """Return the hits, with the end of its IRI added to each that shares its label."""
    uses = Counter((hit.kind, hit.label) for hit in hits)
    return [
        hit._replace(other_name="/".join(address_of(hit.term).rstrip("/").split("/")[-2:]))
        if uses[hit.kind, hit.label] > 1 and is_iri(hit.term)
        else hit
        for hit in hits
    ]


class _Match(NamedTuple):
    """A name by which a term was found. The better of two matches sorts first."""

    fit: Fit
    is_other_name: bool  # it is not the label that is shown
    length: int
    name: str


class _Search:
    """The state of one search: the text, and the best match so far of each term."""

    def __init__(self, text: str, workspace: Workspace) -> None:
        self._workspace, self._names = workspace, workspace.names
        self.text = " ".join(text.split()).removeprefix("<").removesuffix(">")
        prefix, colon, rest = self.text.partition(":")
        if colon and prefix in self._names.prefixes and not rest.startswith("//"):
            self.text = self._names.prefixes[prefix] + rest
        self._wanted = searchable(self.text)
        self._in_use = {*workspace.data_classes, *workspace.data_properties}
        self._matches: dict[Term, _Match] = {}

    def among_entities(self, job: Job) -> None:
        """Weigh the ontology's entities and the data's classes and properties."""
        ontology, names = self._workspace.ontology, self._names
        declared = ontology.search(self.text, MOST_HITS)
        known = frozenset().union(*map(names.entities, (Kind.CLASS, *PROPERTY_KINDS)))
        relabelled = names.label_source.in_ontology() if names.label_source else ()
        for term in job.stoppable([*declared, *known - ontology.entities, *relabelled]):
            self.weigh(term, address_of(term) if is_address(self.text) else local_name(term))
        for term in declared:
            job.check()
            if term in self._matches:
                continue
            for property, value in ontology.annotations(term):
                if is_literal(value) and (property in LABELS or is_synonym(property)):
                    self.weigh(term, lexical_form(value))

    def weigh(self, term: Term, other_name: str) -> None:
        """Match a term's label and another of its names against the text, and keep the best."""
        for name, is_other_name in ((self._names.label(term), False), (other_name, True)):
            if (fit := fit_of(searchable(name), self._wanted)) != Fit.NONE:
                match = _Match(fit, is_other_name, len(name), name)
                self._matches[term] = min(match, self._matches.get(term, match))

    def best(self) -> list[Hit]:
        """Return the best hits: whole names, then classes and properties, then individuals."""

        def rank(term: Term) -> tuple[object, ...]:
            match = self._matches[term]
            return (
                match.fit != Fit.WHOLE,
                self._names.kind_of(term) == Kind.INDIVIDUAL,
                match.fit,
                term not in self._in_use,
                match.name != self.text,
                match.is_other_name,
                match.length,
                match.name,
                term,
            )

        best_terms = heapq.nsmallest(MOST_HITS, self._matches, key=rank)
        return _told_apart([self._hit(term) for term in best_terms])

    def _hit(self, term: Term) -> Hit:
        match, label = self._matches[term], self._names.label(term)
        label_suffices = (
            not match.is_other_name
            or is_address(self.text)
            or searchable(match.name) == searchable(label)
        )
        return Hit(term, self._names.kind_of(term), label, "" if label_suffices else match.name)
