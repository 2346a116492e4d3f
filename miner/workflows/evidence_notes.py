"""The annotations that tell what a saved axiom rests on."""

import re
from datetime import date

from miner.model.candidates import Basis, Candidate
from miner.model.terms import Term, literal
from miner.model.vocabulary import COMMON_PREFIXES, RDFS, Namespace

DCTERMS = Namespace(COMMON_PREFIXES["dcterms"])


def evidence_annotations(candidate: Candidate, source: str) -> list[tuple[Term, Term]]:
    """The counts, the data that they are from, and today's date."""
    counts, notes = candidate.counts, []
    if counts.known:
        sample = " in a sample" if counts.basis == Basis.SAMPLED else ""
        exceptions = f"{counts.exceptions} exception{'s' * (counts.exceptions != 1)}"
        exceptions = exceptions if counts.knows_exceptions else "exceptions unknown"
        text = f"Holds in {counts.confirmations} of {counts.reference} cases{sample}, {exceptions}."
        notes.append((RDFS.comment, literal(text, language="en")))
    # An address may carry a password or a key, and the ontology may be published.
    public = re.sub(r"(://)(?:[^/\s]*@)?([^\s?]*)\S*", r"\1\2", source)
    notes += [(DCTERMS.source, literal(public))] if public else []
    return [*notes, (DCTERMS.date, literal(date.today().isoformat()))]
