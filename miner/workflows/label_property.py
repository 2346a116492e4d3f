"""Naming things by a property that the user chooses, and the properties that would serve."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from miner.evidence.dataset import Dataset
from miner.jobs import Job
from miner.model.terms import (
    Term,
    datatype_of,
    is_iri,
    is_literal,
    lexical_form,
    literal,
    local_name,
)
from miner.model.texts import DATE, is_tagged, mostly
from miner.model.vocabulary import XSD, is_reserved
from miner.ontology.ontology import Ontology
from miner.syntax.names import Kind, Names

_MOST_TRIED = 60  # properties, since each costs a query
_SAMPLE = 30  # values of each
_LONGEST_NAME = 100
_TEXT_TYPES = (XSD.string, XSD.normalizedString, XSD.token, XSD.Name, XSD.NCName)
_NAMING_WORD = re.compile(r"name|label|title|caption", re.IGNORECASE)


class LabelProperty:
    """The values of one property in the ontology and the data, as a `LabelSource` for `Names`."""

    def __init__(self, property: Term, ontology: Ontology, data: Dataset | None) -> None:
        self.property = property
        self._lookup = data.lookup() if data else None
        self._in_ontology = _stated(property, ontology)

    def labels_of(self, term: Term) -> list[Term]:
        in_data = self._lookup.known_values(term, self.property) if self._lookup else []
        return [*self._in_ontology.get(term, ()), *in_data]

    def nodes_named(self, name: str, language: str) -> list[Term]:
        labels = [literal(name, language=tag) for tag in ("", "en", language)]
        return self._lookup.known_subjects(self.property, labels) if self._lookup else []

    def in_ontology(self) -> Iterable[Term]:
        return filter(is_iri, self._in_ontology)


class Offer(NamedTuple):
    """A property that could name things, with some of the names that it gives."""

    property: Term
    examples: list[str]


def naming_properties(
    ontology: Ontology, data: Dataset | None, names: Names, used: Iterable[Term], job: Job
) -> list[Offer]:
    """Return the properties whose values are mostly short texts, the likeliest names first.

    `used` are the predicates of the data.
    """
    used = frozenset(used)

    def promise(property: Term) -> tuple[bool, bool, int, Term]:
        name = local_name(property)
        return not _NAMING_WORD.search(name), property not in used, len(name), property

    with_literals = names.entities(Kind.DATA_PROPERTY) | ontology.annotation_properties
    # An ontology need not declare its annotation properties.
    with_literals |= {property for _, property, value in ontology.outline if is_literal(value)}
    likely = sorted((term for term in with_literals if not is_reserved(term)), key=promise)
    offers = []
    for property in job.stoppable(likely[:_MOST_TRIED]):
        values = []
        if data and property in used:
            values = data.lookup().some_values(property, _SAMPLE, job)
        values += islice((labels[0] for labels in _stated(property, ontology).values()), _SAMPLE)
        if mostly(_could_be_a_name, values):
            examples = map(lexical_form, filter(_could_be_a_name, values))
            offers.append(Offer(property, list(dict.fromkeys(examples))))
    return offers


def _stated(property: Term, ontology: Ontology) -> dict[Term, list[Term]]:
    """Return the values that the ontology's files give each term for a property."""
    values = defaultdict(list)
    for file in ontology.files:
        for term, value in file.store.pairs(property):
            values[term].append(value)
    return dict(values)


def _could_be_a_name(value: Term) -> bool:
    """Tell whether a value is a short text, unlike a number, a date, an address or prose."""
    if not is_literal(value) or not (is_tagged(value) or datatype_of(value) in _TEXT_TYPES):
        return False
    text = lexical_form(value)
    has_letters = any(map(str.isalpha, text))
    is_other = "://" in text or DATE.fullmatch(text) or text.lower() in ("true", "false")
    return has_letters and len(text) <= _LONGEST_NAME and not is_other
