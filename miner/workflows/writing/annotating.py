"""The annotations that record, beside a saved axiom, the evidence for it."""

import re
from datetime import date

from miner.model.candidates import Basis, Candidate
from miner.model.terms import Term, literal
from miner.model.vocabulary import COMMON_PREFIXES, RDFS, Namespace

DCTERMS = Namespace(COMMON_PREFIXES["dcterms"])


def evidence_annotations(candidate: Candidate, source: str) -> list[tuple[Term, Term]]:
    """Return annotations with the counts, the data that they are from, and today's date."""
    counts, annotations = candidate.counts, []
    if counts.known:
        sample = " in a sample" if counts.basis == Basis.SAMPLED else ""
        if counts.knows_exceptions:
            noun = "exception" if counts.exceptions == 1 else "exceptions"
            exceptions = f"{counts.exceptions} {noun}"
        else:
            exceptions = "exceptions unknown"
        text = f"Holds in {counts.confirmations} of {counts.reference} cases{sample}, {exceptions}."
        annotations.append((RDFS.comment, literal(text, language="en")))
    # An address may carry a password or a key, and the ontology may be published.
    if public := re.sub(r"(://)(?:[^/\s]*@)?([^\s?]*)\S*", r"\1\2", source):
        annotations.append((DCTERMS.source, literal(public)))
    return [*annotations, (DCTERMS.date, literal(date.today().isoformat()))]
