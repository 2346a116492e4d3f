"""Parsing any syntax to triples of terms, with literals as they are written."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, filterfalse
from typing import TYPE_CHECKING, TypeAlias

from miner.errors import InputError
from miner.files.compression import BLOCK_SIZE
from miner.files.sniffing import Syntax
from miner.files.text import whole_text
from miner.graph.parsers.blank_nodes import BlankLabels
from miner.graph.parsers.request import ParseRequest, SpacedIris
from miner.graph.parsers.skipped import LISTED_AT_MOST
from miner.graph.parsers.term_grammar import CANONICAL, fault_in
from miner.jobs import Job
from miner.model.terms import Term, Triple
from miner.model.vocabulary import OWL, RDF, RDFS, is_reserved

if TYPE_CHECKING:
    from miner.graph.parsers.oxigraph import Quads

Batch: TypeAlias = "list[Triple] | Quads"

_BATCH_SIZE = 5_000
_MOST_ENDINGS_TRIED = 20
_MERGE_CONFLICT = re.compile(r"^<{7} ", re.MULTILINE)
BUILT_IN_REMARKS = frozenset(
    [RDFS.label, RDFS.comment, RDFS.seeAlso, RDFS.isDefinedBy, OWL.versionInfo, RDF.reifies]
)


def parse_rdf(
    text: str,
    syntax: Syntax,
    source: object = None,
    base: str | None = None,
    job: Job | None = None,
) -> tuple[list[Triple], dict[str, str]]:
    """Return the triples of all graphs, and the prefixes. Any fault is an error."""
    if not syntax.is_rdf:
        raise InputError(f"this is in {syntax}, where RDF is expected", source)
    return parse_text(text, ParseRequest(syntax, source, base or "", job or Job()))


def parse_text(
    text: str,
    request: ParseRequest,
    skipped: list[InputError] | None = None,
    labels: BlankLabels | None = None,
) -> tuple[list[Triple], dict[str, str]]:
    """Return the triples and the prefixes of a text in any syntax, those of OWL and OBO included.

    Documents that are parsed with the same `labels` share no blank node.

    Given `skipped`, a bad value that no axiom can depend on loses its triple and is no error. The
    first few such faults are put there. A space in an IRI, or a literal as a subject, is then no
    error either.
    """

    def skip(reason: str, line: int | None) -> None:
        if skipped is not None and len(skipped) < LISTED_AT_MOST:
            skipped.append(InputError(reason, request.source, line))

    spaced = None if skipped is None else SpacedIris()
    request = replace(request, spaced=spaced, skip=None if skipped is None else skip)
    checker = _TermChecker(text, request, skipped, labels or BlankLabels())
    triples: list[Triple] = []
    try:
        for batch in _batches(text.removeprefix("\ufeff"), request):
            request.job.check()
            triples += checker.checked(batch)
    except InputError:
        if conflict := _MERGE_CONFLICT.search(text):
            reason = "a merge conflict starts here; resolve it first"
            raise InputError.at(reason, text, conflict.start(), request.source) from None
        raise
    if spaced and request.source:
        for warning in spaced.warnings(request.source):
            request.job.warn(warning)
    return triples, request.prefixes


class _TermChecker:
    """A checker of one document's triples, which looks at each distinct term only once."""

    def __init__(
        self,
        text: str,
        request: ParseRequest,
        skipped: list[InputError] | None,
        labels: BlankLabels,
    ) -> None:
        self._text = text
        self._request = request
        self._skipped = skipped
        self._labels = labels
        self._terms: dict[str, Term] = {}  # by what the parser gave
        self._reported: set[str] = set()

    def checked(self, batch: list[Triple]) -> Iterator[Triple]:
        """Return the triples with their blank nodes labelled, after mending what may be mended."""
        written = list(chain.from_iterable(batch))
        try:
            self._learn(written)
        except InputError:
            spaced = self._request.spaced
            mended = map(spaced.mended, batch) if spaced else batch
            written = [term for triple in mended if self._is_kept(triple) for term in triple]
            self._learn(written)
        terms = map(self._terms.__getitem__, written)
        return zip(terms, terms, terms, strict=True)

    def _learn(self, written: list[str]) -> None:
        """Record the terms that are new, or none of them if one is bad."""
        new = [term for term in dict.fromkeys(written) if term not in self._terms]
        if bad := next(filterfalse(CANONICAL.fullmatch, new), None):
            raise _located(bad, self._text, self._request.source)
        self._terms.update(
            {term: self._labels.new(term) if term[0] == "_" else term for term in new}
        )

    def _is_kept(self, triple: Triple) -> bool:
        """Tell whether a triple stays, and report the value of one that is skipped."""
        _, predicate, value = triple
        if self._skipped is None or value in self._terms or not _is_bad_remark(predicate, value):
            return True
        if len(self._skipped) < LISTED_AT_MOST and value not in self._reported:
            self._reported.add(value)
            self._skipped.append(_located(value, self._text, self._request.source))
        return False


def parse_blocks(blocks: Iterable[bytes], request: ParseRequest) -> Iterator[Batch]:
    """Yield batches of triples, whose terms are canonical if they are terms at all."""
    if request.syntax == Syntax.RDF_XML:
        from miner.graph.parsers.rdf_xml import rdf_xml_triples

        batches = rdf_xml_triples(blocks, request)
    elif request.syntax.is_rdf:
        from miner.graph.parsers.oxigraph import oxigraph_triples

        yield from oxigraph_triples(blocks, request)
        return
    else:
        batches = _owl_triples(whole_text(blocks, request.source, request.job), request)
    for batch in batches:
        yield batch if request.graphs.takes("") else []


def _batches(text: str, request: ParseRequest) -> Iterator[list[Triple]]:
    if not request.syntax.is_rdf:
        return _owl_triples(text, request)
    content = text.encode(errors="surrogatepass")
    starts = range(0, len(content), BLOCK_SIZE)
    return map(
        list, parse_blocks((content[start : start + BLOCK_SIZE] for start in starts), request)
    )


def _owl_triples(text: str, request: ParseRequest) -> Iterator[list[Triple]]:
    """Yield, in batches, the triples of an ontology that is written in OBO or a syntax of OWL."""
    from miner.syntax.obo.reader import OboReader
    from miner.syntax.owl.documents import document_triples

    if request.syntax == Syntax.OBO:
        reader = OboReader(text, request.source, request.base, request.job, request.axiom_notes)
        yield from reader.batches()
        request.prefixes.update(reader.prefixes)
        return
    triples, declared = document_triples(
        text, request.syntax, request.source, request.base, request.job
    )
    request.prefixes.update(declared)
    for start in range(0, len(triples), _BATCH_SIZE):
        yield triples[start : start + _BATCH_SIZE]


def _is_bad_remark(predicate: Term, value: str) -> bool:
    """Tell whether a value is bad, but in a place where no axiom can depend on it."""
    if CANONICAL.fullmatch(value) or "\n" in value:  # an IRI left open swallows whole lines
        return False
    return predicate in BUILT_IN_REMARKS or not is_reserved(predicate)


def _located(term: str, text: str, source: object) -> InputError:
    """Return the error for a bad term, with its line if the term can be found in the text.

    It is looked for by its end, since its start may be a prefix or the base.
    """
    if term.startswith("<<"):
        position = text.find("<<")
    else:
        pieces = re.split(r'(?=[/#"])', term.strip("<>"))
        starts = range(min(len(pieces), _MOST_ENDINGS_TRIED))
        endings = ("".join(pieces[start:]).lstrip('/#"@') for start in starts)
        position = next((text.find(ending) for ending in endings if ending and ending in text), -1)
    line = text.count("\n", 0, position) + 1 if position >= 0 else None
    return InputError(fault_in(term), source, line)
