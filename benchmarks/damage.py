"""What reasoners find that axioms do to an ontology and its data: the guarantee's oracle."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import inf

import owlrl
import rdflib
from owlrl.Namespaces import ERRNS

from miner.jobs import Job
from miner.model import axioms as ax
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term, Triple
from miner.model.vocabulary import OWL
from miner.ontology.ontology import named_inclusions
from miner.ontology.reasoning import hermit
from miner.syntax.owl.rdf_writer import axiom_triples

_LINE = re.compile(r"^(SubClassOf|EquivalentClasses)\((.*)\)$", re.MULTILINE)


def classified(
    triples: Iterable[Triple], axioms: Iterable[ax.Axiom], seconds: float = inf
) -> Hierarchy | None:
    """Return the class hierarchy that HermiT infers, or None if there is an inconsistency."""
    if (output := hermit.ask(triples, axioms, "--classify", Job(), seconds)) is None:
        return None
    edges: list[tuple[Term, Term]] = []
    for keyword, arguments in _LINE.findall(output):
        classes = re.findall("<[^>]*>", arguments)
        if keyword == "EquivalentClasses":  # a circle through all of them
            classes.append(classes[0])
        edges += pairwise(classes)
    return Hierarchy(edges)


def is_consistent_in_rl(triples: Iterable[Triple], axioms: Iterable[ax.Axiom]) -> bool:
    """Tell whether the rules of OWL 2 RL find no contradiction."""
    everything = [*triples, *(triple for axiom in axioms for triple in axiom_triples(axiom))]
    text = "".join(f"{subject} {predicate} {value} .\n" for subject, predicate, value in everything)
    graph = rdflib.Graph().parse(data=text, format="nt")
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    return (None, ERRNS.error, None) not in graph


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
