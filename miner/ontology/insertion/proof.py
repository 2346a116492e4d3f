"""Comparing sets of triples whatever their blank nodes are called."""

from collections import defaultdict
from collections.abc import Callable, Collection
from hashlib import blake2b

from miner.jobs import Job
from miner.model.terms import Term, Triple, is_blank


def fingerprints(triples: Collection[Triple], job: Job) -> set[Triple]:
    """Return the triples with each blank node named by a hash of all that is said of it."""
    name = fingerprinter(triples, job)
    return {
        (name(subject), predicate, name(value))
        for subject, predicate, value in job.stoppable(triples)
    }


def fingerprinter(triples: Collection[Triple], job: Job) -> Callable[[Term], Term]:
    """Return a function that gives a blank node of the triples its hash, and keeps other terms."""
    about = defaultdict(set)
    for subject, predicate, value in job.stoppable(triples):
        if is_blank(subject):
            about[subject].add((predicate, value))
    names: dict[Term, Term] = {}
    entered: set[Term] = set()

    def name(term: Term) -> Term:
        return names.get(term, "_:") if is_blank(term) else term

    for root in job.stoppable(about):
        pending = [root]  # not recursion, since a list is as deep as it is long
        while pending:
            node = pending[-1]
            if node not in entered:
                entered.add(node)
                pending += sorted({value for _, value in about[node] if value in about} - entered)
            elif pending.pop() not in names:
                content = sorted(f"{predicate} {name(value)}" for predicate, value in about[node])
                names[node] = f"_:{blake2b(ascii(content).encode(), digest_size=16).hexdigest()}"
    return name
