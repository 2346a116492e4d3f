"""The instances of a class as SHACL means them, and the focus nodes of targets."""

from functools import cached_property
from typing import assert_never

from miner.errors import InputError
from miner.evidence.shapes.nodes import Nodes
from miner.evidence.shapes.sparql import SparqlEngine
from miner.evidence.typed_graph import TypedGraph
from miner.graph.memo import Memo
from miner.graph.nodesets import NodeSet, union
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.hierarchy import Hierarchy, Typing
from miner.model.terms import Term


class Targets:
    """Finds the nodes that targets and sh:class stand for, and remembers them."""

    def __init__(
        self, typed: TypedGraph, nodes: Nodes, follow_typing: bool, sparql: SparqlEngine | None
    ) -> None:
        self._sparql = sparql
        self._typed = typed
        self._graph = typed.graph
        self._nodes = nodes
        self._follow_typing = follow_typing
        self._typing = typed.typing if follow_typing else Typing()
        self._memo = Memo(64 << 20)

    def focus_nodes(self, targets: frozenset[sh.Target], job: Job) -> NodeSet:
        return self._memo.get(targets, lambda: self._typed.in_scope(self._reached(targets, job)))

    def instances(self, term: Term) -> NodeSet:
        """Return the instances of the class and of its subclasses."""

        def gather() -> NodeSet:
            below = self._hierarchy.descendants(term)
            if len(below) > 1:
                below &= self._populated
            return union(self.holders(self._typing.type_property, subclass) for subclass in below)

        return self._memo.get(term, gather)

    def holders(self, predicate: Term, value: Term) -> NodeSet:
        """Return the subjects that have this value for the predicate."""
        return self._memo.get((predicate, value), lambda: self._graph.holders(predicate, value))

    @cached_property
    def _populated(self) -> frozenset[Term]:
        types = self._graph.relation(self._typing.type_property).range
        return frozenset(self._graph.terms.decode(types))

    @cached_property
    def _hierarchy(self) -> Hierarchy:
        """The hierarchy that SHACL follows. Unlike the named one, it runs through blank nodes."""
        if self._typing.asserted_only:
            return Hierarchy()
        stated = Hierarchy(self._graph.pairs(self._typing.subclass_property))
        return stated | self._typed.hierarchy if self._follow_typing else stated

    def _reached(self, targets: frozenset[sh.Target], job: Job) -> NodeSet:
        listed = (target.term for target in targets if target.kind == sh.TargetKind.NODE)
        reached = [self._nodes.ids_of(listed)]
        for target in targets:
            match target.kind:
                case sh.TargetKind.CLASS:
                    reached.append(self.instances(target.term))
                case sh.TargetKind.SUBJECTS_OF:
                    reached.append(self._graph.relation(target.term).domain)
                case sh.TargetKind.OBJECTS_OF:
                    reached.append(self._graph.relation(target.term).range)
                case sh.TargetKind.SPARQL:
                    if not self._sparql or not target.query:
                        raise InputError("SPARQL targets are run only when validating")
                    reached.append(self._nodes.ids_of(self._sparql.selected(target.query, job)))
                case kind if kind is not sh.TargetKind.NODE:
                    assert_never(kind)
        return union(reached)
