"""What a run remembers of names, so that it reads the same without the ontology or the data."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cache
from operator import attrgetter
from typing import Any

from miner.model.candidates import Candidate
from miner.model.hierarchy import Hierarchy, Typing
from miner.model.terms import Term, Triple, is_iri, literal
from miner.model.vocabulary import RDF, RDFS
from miner.reports.run_file import Run
from miner.syntax.names import Names


def with_names(run: Run, names: Names) -> Run:
    """Return the run with the prefixes, labels and superclasses of the terms that it mentions."""
    terms = _terms_in(run.candidates)
    return replace(
        run,
        prefixes=names.prefixes,
        labels=names.given_labels(terms),
        homonyms=sorted(filter(names.is_homonym, terms)),
        superclasses=_nearest_above(terms, names.hierarchy),
    )


def names_of(run: Run) -> Names:
    """Return the names that a run remembers."""
    edges = ((lower, upper) for lower, uppers in run.superclasses.items() for upper in uppers)
    typing = Typing(
        str(run.settings.get("type_property") or RDF.type),
        asserted_only=bool(run.settings.get("asserted_only")),
    )
    names = Names(run.prefixes, directory=_Remembered(Hierarchy(edges), typing))
    names.add_labels((term, RDFS.label, literal(label)) for term, label in run.labels.items())
    names.add_homonyms(run.homonyms)
    return names


@dataclass
class _Remembered:
    """The directory behind a stored run's names. It has no data to look anything up in."""

    hierarchy: Hierarchy
    typing: Typing

    def known_labels(self, term: Term) -> Iterable[Triple]:
        return ()

    def nodes_named(self, name: str, language: str) -> Iterable[Term]:
        return ()


def _terms_in(candidates: Iterable[Candidate]) -> set[Term]:
    """Return the IRIs and blank nodes anywhere in the statements, whatever values hold them."""
    waiting: list[Any] = []
    for candidate in candidates:
        review = candidate.review
        waiting += (candidate.statement, candidate.shape, review.about, review.because)
    texts: set[str] = set()
    seen: set[int] = set()  # many shapes share one long list of subclasses
    for value in waiting:  # which grows
        if type(value) is str:
            texts.add(value)
        elif value and id(value) not in seen:
            seen.add(id(value))
            kind: type = type(value)
            waiting += _parts_of(kind)(value)
    return {
        text for text in texts if text.startswith("_:") or (text.endswith(">") and is_iri(text))
    }


@cache
def _parts_of(kind: Any) -> Callable[[Any], Iterable[object]]:
    """Return a function that gives the members or the fields of a value of this type."""
    if issubclass(kind, frozenset | tuple):
        return iter
    if not is_dataclass(kind) or not (names := [field.name for field in fields(kind)]):
        return lambda _: ()
    return attrgetter(names[0], *names)  # of one name alone it would give no tuple


def _nearest_above(terms: set[Term], hierarchy: Hierarchy) -> dict[Term, list[Term]]:
    """Return each term's nearest superclasses among these terms, leaving out its equivalents."""
    above = {
        term: {
            upper
            for upper in hierarchy.ancestors(term) & terms
            if term not in hierarchy.ancestors(upper)
        }
        for term in terms
        if hierarchy.parents(term)
    }
    return {
        term: sorted(uppers.difference(*(above.get(upper, ()) for upper in uppers)))
        for term, uppers in sorted(above.items())
        if uppers
    }
