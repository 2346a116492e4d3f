"""Checks on what a survey recommends, each against something that had no part in choosing it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

import numpy as np

from miner.evidence.local import LocalDataset
from miner.evidence.typed_graph import TypedGraph
from miner.graph.index import Graph
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model.candidates import Candidate, Statement, Tolerance
from miner.model.claims import named_pair
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term, is_blank
from miner.reports.shapes_graph.exporting import shapes_turtle
from miner.review.reasons import Hidden
from miner.search.survey.surveying import SurveySettings
from miner.syntax.display import kind_name
from miner.workflows.running.methods import SURVEY
from miner.workflows.running.runs import run_method
from miner.workflows.workspace import Workspace


def reviewed_survey(workspace: Workspace, error_rate: float = 0.05) -> list[Candidate]:
    run = run_method(SURVEY, SurveySettings(), workspace, Tolerance(error_rate), Job())
    return list(run.candidates)


def recommended(candidates: Iterable[Candidate], kind: str | None = None) -> list[Candidate]:
    return [one for one in candidates if one.review.recommended and kind in (None, one.kind)]


class Violations(NamedTuple):
    results: int
    nodes: frozenset[Term]


class Validator:
    """pySHACL, given only the data and an exported shapes graph."""

    def __init__(self, workspace: Workspace) -> None:
        import rdflib

        rdflib.NORMALIZE_LITERALS = False
        self._workspace = workspace
        self._labels: dict[str, rdflib.BNode] = {}
        text = "".join(f"{s} {p} {o} .\n" for s, p, o in workspace.dataset.graph)
        self._data = rdflib.Graph().parse(data=text, format="nt", bnode_context=self._labels)

    def found(self, candidates: Sequence[Candidate]) -> Violations:
        import pyshacl
        import rdflib

        shapes = rdflib.Graph().parse(data=shapes_turtle(candidates, self._workspace.names))
        report = pyshacl.validate(self._data, shacl_graph=shapes, inplace=True)[1]
        results = list(report.objects(None, rdflib.SH.result))
        blanks = {node: f"_:{label}" for label, node in self._labels.items()}
        nodes = (report.value(result, rdflib.SH.focusNode) for result in results)
        return Violations(len(results), frozenset(blanks.get(node) or node.n3() for node in nodes))

    def counted(self, candidates: Sequence[Candidate]) -> Violations:
        data = self._workspace.dataset
        missed = [one for one in candidates if one.shape and one.counts.misses]
        nodes = (node for one in missed for node in data.witnesses(one.statement, Job()).misses)
        return Violations(sum(one.counts.misses for one in missed), frozenset(nodes))


class HeldOut(NamedTuple):
    shares: list[tuple[str, float]]  # of each recommendation with trials there: its kind and share
    untried: int

    def holding(self, least: float, kind: str | None = None) -> tuple[int, int]:
        """How many hold in at least this share of their trials, and of how many."""
        shares = [share for one, share in self.shares if kind in (None, one)]
        return sum(share >= least for share in shares), len(shares)


def held_out(workspace: Workspace, seed: int = 0) -> HeldOut:
    """Mines on what is said of a random half of the nodes, and counts on the other half.

    Of the other half, the search sees only the links with its own half and the types at their ends.
    """
    whole = workspace.dataset.typed
    nodes = np.random.default_rng(seed).permutation(whole.individuals)
    first, second = (np.sort(half) for half in np.array_split(nodes, 2))
    known, typing = set(whole.graph.terms.decode(first)), whole.typing
    links = [
        (subject, predicate, value)
        for subject, predicate, value in whole.graph
        if predicate != typing.type_property
        and (subject in known or value in known or predicate == typing.subclass_property)
    ]
    seen = known.union(*((subject, value) for subject, _, value in links))
    types = [
        (node, typing.type_property, name)
        for node, name in whole.graph.pairs(typing.type_property)
        if node in seen
    ]
    graph = Graph.of(links + types)
    half = TypedGraph(graph, typing, workspace.ontology.hierarchy).scoped_to(
        graph.terms.nodes(known)
    )
    chosen = recommended(reviewed_survey(replace(workspace, data=LocalDataset(half))))
    counts = LocalDataset(whole.scoped_to(second)).count([one.statement for one in chosen], Job())
    tried = [
        (kind_name(one.statement), counted.share)
        for one, counted in zip(chosen, counts, strict=True)
        if counted.reference
    ]
    return HeldOut(tried, len(chosen) - len(tried))


class Recovery(NamedTuple):
    total: int
    following: int  # from the recommended inclusions alone
    asked: int  # only once the questions are counted as equivalences

    @property
    def share(self) -> float:
        return (self.following + self.asked) / self.total


def recovered_inclusions(
    truth: Iterable[tuple[Term, Term]], candidates: Sequence[Candidate]
) -> Recovery:
    """By reachability alone, without the reasoner that the review used."""
    chosen, asked = set(), set()
    for one in candidates:
        if pair := named_pair(one.statement):
            ways = [pair] if isinstance(one.statement, ax.SubClassOf) else permutations(pair)
            if one.review.recommended:
                chosen.update(ways)
            elif one.review.hidden_as == Hidden.QUESTION:
                asked.update(permutations(pair))
    wanted = list(truth)
    following, reachable = (
        sum(upper in hierarchy.ancestors(lower) for lower, upper in wanted)
        for hierarchy in (Hierarchy(chosen), Hierarchy(chosen | asked))
    )
    return Recovery(len(wanted), following, reachable - following)


def inclusion_shares(data: LocalDataset, least: int) -> dict[tuple[Term, Term], float]:
    """For classes of `least` or more instances: the share of one that is in another, by sets."""
    members: dict[Term, set[Term]] = {}
    for node, name in data.graph.pairs(data.typing.type_property):
        if not is_blank(name):
            members.setdefault(name, set()).add(node)
    large = {name: nodes for name, nodes in members.items() if len(nodes) >= least}
    return {
        (lower, upper): len(large[lower] & large[upper]) / len(large[lower])
        for lower, upper in permutations(large, 2)
    }


class WithoutAnIndex:
    """The same data as review sees it on a server: with names and a hierarchy, but no arrays."""

    whole = None

    def __init__(self, data: LocalDataset) -> None:
        self._data = data

    def overview(self, statements: object) -> None:
        return None

    def __getattr__(self, name: str) -> object:
        return getattr(self._data, name)


def with_and_without_an_index(workspace: Workspace) -> tuple[set[Statement], set[Statement]]:
    """The axioms that are recommended among the same candidates."""
    candidates = reviewed_survey(workspace)
    blind = replace(workspace, data=WithoutAnIndex(workspace.dataset))
    again = blind.reviewer(Tolerance()).review(candidates, Job())
    first, second = (
        {one.statement for one in recommended(found, "axiom")} for found in (candidates, again)
    )
    return first, second
