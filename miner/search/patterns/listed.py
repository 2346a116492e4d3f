"""Nodes that the user lists, in the index."""

from collections.abc import Collection

from miner.errors import InputError
from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import NodeSet, contains, intersect
from miner.jobs import Job
from miner.model.terms import Term
from miner.syntax.quantities import counted


def listed_nodes(typed: TypedGraph, terms: Collection[Term], noun: str, job: Job) -> NodeSet:
    """Return the listed nodes that the data has, and warn of the others.

    Those are most likely misspelt, and would skew every share. `noun` names a node in messages.
    """
    if not terms:
        raise InputError(f"no {noun} is given")
    nodes = intersect(typed.nodes_for(terms), typed.individuals)
    unnamed = set(terms).difference(typed.graph.terms.decode(nodes))  # but perhaps by an alias
    if absent := sorted(
        term for term in unnamed if not contains(nodes, typed.nodes_for([term])).any()
    ):
        if not len(nodes):
            raise InputError(f"no {noun} is in the data; the first is {absent[0]}")
        job.warn(
            f"Left out, as not in the data: {counted(len(absent), noun)}, such as {absent[0]}."
        )
    return nodes
