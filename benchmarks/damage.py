"""What HermiT finds that axioms do to an ontology and its data: the guarantee's oracle."""

import re
import tempfile
import time
from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import inf
from pathlib import Path

from miner.jobs import Job
from miner.model import axioms as ax
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term, Triple
from miner.model.vocabulary import OWL
from miner.ontology.ontology import named_inclusions
from miner.ontology.reasoning import hermit

_LINE = re.compile(r"^(SubClassOf|EquivalentClasses)\((.*)\)$", re.MULTILINE)


def classified(
    triples: Iterable[Triple], axioms: Iterable[ax.Axiom], seconds: float = inf
) -> Hierarchy | None:
    """Return the class hierarchy that HermiT infers, or None if there is an inconsistency."""
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "ontology.nt"), Path(folder, "result.txt")
        hermit.write_input(source, triples, axioms)
        command = hermit.command(source, "--classify")
        status = hermit.run_java(command, result, Job(), time.monotonic() + seconds)
        output = result.read_text(encoding="utf-8")
    if "Inconsistent ontology" in output:
        return None
    if status:
        raise hermit.ReasonerError(output[:400])
    edges: list[tuple[Term, Term]] = []
    for keyword, arguments in _LINE.findall(output):
        classes = re.findall("<[^>]*>", arguments)
        if keyword == "EquivalentClasses":  # a circle through all of them
            classes.append(classes[0])
        edges += pairwise(classes)
    return Hierarchy(edges)


def unannounced(
    before: Hierarchy, after: Hierarchy, axioms: Sequence[ax.Axiom]
) -> set[tuple[Term, Term]]:
    """Return the new inclusions that the axioms do not state. An emptied class is under Nothing."""
    stated = Hierarchy(edge for axiom in axioms for edge in named_inclusions(axiom))
    expected, empty = before | stated, before.descendants(OWL.Nothing)
    emptied = after.descendants(OWL.Nothing) - empty
    moved = {
        (lower, upper)
        for lower in {lower for lower, _ in after.edges} - empty - emptied
        for upper in after.ancestors(lower) - expected.ancestors(lower) - {OWL.Thing}
    }
    return moved | {(term, OWL.Nothing) for term in emptied}
