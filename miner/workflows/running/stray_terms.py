"""Finding the terms that the data uses, and that the ontology lacks or deprecates."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from difflib import SequenceMatcher

from miner.evidence.dataset import Dataset
from miner.jobs import Job
from miner.model import expressions as ex
from miner.model.axioms import SubClassOf
from miner.model.stray_terms import DEPRECATED, UNDECLARED, StrayTerm
from miner.model.terms import Term, local_name, namespace_of
from miner.model.vocabulary import AXIOMINE, SH, is_reserved
from miner.workflows.workspace import Workspace

_SHORTEST_MISSPELT = 4  # shorter names are too often one letter apart
_LEAST_LIKENESS = 0.8


def stray_terms(workspace: Workspace, job: Job) -> list[StrayTerm]:
    """Return the terms that are out of step: the near misses, the deprecated, and then the rest."""
    ontology, data = workspace.ontology, workspace.dataset
    if not ontology.entities:
        return []
    job.progress("Comparing the terms")
    properties = (ontology.entities - ontology.classes) | ontology.annotation_properties
    known = (ontology.entities | properties) - ontology.deprecated
    typing = {data.typing.type_property, data.typing.subclass_property}

    def suspects(used: Collection[Term]) -> list[Term]:
        return [
            term for term in used if not (term in known or term in typing or _is_built_in(term))
        ]

    strays = []
    for kind, declared, uses in (
        ("class", ontology.classes, _instances(suspects(workspace.data_classes), data, job)),
        ("property", properties, _triples(suspects(workspace.data_properties), data, job)),
    ):
        spellings = _Spellings(declared - ontology.deprecated if uses else ())
        for term, number in uses.items():
            if term in ontology.deprecated:
                strays.append(StrayTerm(term, kind, DEPRECATED, number))
            else:
                strays.append(StrayTerm(term, kind, UNDECLARED, number, spellings.nearest(term)))
    return sorted(strays, key=lambda stray: (not stray.resembles, stray.problem, stray.term))


def _is_built_in(term: Term) -> bool:
    """Tell whether the term is of a language, as are those of shapes that the data file holds."""
    return is_reserved(term) or term in SH or term in AXIOMINE


def _instances(classes: list[Term], data: Dataset, job: Job) -> dict[Term, int | None]:
    """Count the instances of the classes. One that only its subclasses give any is not in use."""
    if whole := data.whole:
        sizes = {term: len(whole.typed.asserted_instances(term)) for term in classes}
        return {term: size for term, size in sizes.items() if size}
    asked = [SubClassOf(ex.Class(term), ex.Class(term)) for term in classes]
    return {
        term: counts.reference if counts.known else None
        for term, counts in zip(classes, data.count(asked, job), strict=True)
        if counts.reference or not counts.known
    }


def _triples(properties: list[Term], data: Dataset, job: Job) -> dict[Term, int | None]:
    sizes = dict(data.lookup().property_sizes(properties, job))
    return {term: sizes.get(term) for term in properties}


class _Spellings:
    """Finds the term whose name is the same as another's, or a slip of the keyboard away.

    Two such names are equal once each has lost at most one letter, so no pairs are compared.
    """

    def __init__(self, terms: Collection[Term]) -> None:
        self._terms = defaultdict[str, list[Term]](list)
        for term in terms:
            for variant in _variants(_plain_name(term)):
                self._terms[variant].append(term)

    def nearest(self, term: Term) -> Term | None:
        name = _plain_name(term)
        near = {other for variant in _variants(name) for other in self._terms.get(variant, ())}
        ranked = [
            (-likeness, namespace_of(other) != namespace_of(term), other)
            for other in near
            if (likeness := _likeness(name, _plain_name(other))) >= _LEAST_LIKENESS
        ]
        return min(ranked)[-1] if ranked else None


def _plain_name(term: Term) -> str:
    return re.sub(r"[_-]", "", local_name(term).casefold())


def _variants(name: str) -> Iterator[str]:
    """Yield the name, and the name without each letter. Another digit makes another term."""
    yield name
    if len(name) >= _SHORTEST_MISSPELT:
        for place, character in enumerate(name):
            if not character.isdigit():
                yield name[:place] + name[place + 1 :]


def _likeness(name: str, other: str) -> float:
    """Return how alike two names are, from 0 to 1. Letters that changed places are near enough."""
    ratio = SequenceMatcher(None, name, other).ratio()
    return max(ratio, _LEAST_LIKENESS) if sorted(name) == sorted(other) else ratio
