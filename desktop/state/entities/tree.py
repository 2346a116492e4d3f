"""The classes or properties of the ontology and the data as a tree, whatever cycles they have."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass

from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term
from miner.model.vocabulary import OWL, is_reserved
from miner.syntax.names import Kind, Names
from miner.workflows.projects.edits import PendingEdits
from miner.workflows.workspace import Workspace

_ROOT = ""  # stands where a term would, for the unseen node above the top terms
_MOST_SIBLINGS = 2_000
_FOLDER_SIZE = 500


@dataclass(frozen=True)
class Outline:
    """The user's options for the tree: whether to hide unused terms, and to sort by size."""

    only_populated: bool = False
    by_size: bool = False


@dataclass(eq=False)
class Node:
    """One place of a term in the tree. A term has a place under each of its parents."""

    term: Term
    parent: Node | None = None
    row: int = 0
    children: list[Node] | None = None

    def path(self) -> list[Term]:
        """Return the terms from this one up to the top of the tree."""
        terms, node = [], self
        while node.parent:
            terms.append(node.term)
            node = node.parent
        return terms


def populated_of(workspace: Workspace, kind: Kind) -> frozenset[Term]:
    """Return the classes or the properties that the data uses."""
    if kind == Kind.CLASS:
        return frozenset(workspace.data_classes)
    used = workspace.names.entities(kind).intersection(workspace.data_properties)
    return frozenset(term for term in used if not is_reserved(term))


def hierarchy_of(workspace: Workspace, kind: Kind) -> Hierarchy:
    if kind != Kind.CLASS:
        return workspace.ontology.property_hierarchy
    return workspace.data.hierarchy if workspace.data else workspace.ontology.hierarchy


def _terms_of(workspace: Workspace, kind: Kind) -> frozenset[Term]:
    """Return all the terms of a kind that a tree may list."""
    terms, ontology = workspace.names.entities(kind), workspace.ontology
    if kind == Kind.CLASS:
        return terms - {OWL.Thing}
    terms -= ontology.annotation_properties - ontology.entities
    return frozenset(term for term in terms if not is_reserved(term))


class EntityTree:
    """The terms of one kind, arranged by their hierarchy.

    `matches` are the terms that the outline asks for, and the tree shows them with their ancestors.
    A very long list of siblings is split into `folders`.
    """

    def __init__(
        self,
        workspace: Workspace,
        kind: Kind,
        sizes: Mapping[Term, int],
        outline: Outline,
        edits: PendingEdits | None = None,
    ) -> None:
        names, everything = workspace.names, _terms_of(workspace, kind)
        edits = edits or PendingEdits()
        self._hierarchy = edits.applied_to(hierarchy_of(workspace, kind), kind)
        self.names = names
        self.total = len(everything)
        labels = {term: names.label(term).casefold() for term in everything}
        self.matches = everything
        if outline.only_populated:
            self.matches &= populated_of(workspace, kind).union(edits.declared)
        shown = self._with_ancestors(self.matches, everything)
        by_label = sorted(sorted(shown), key=labels.__getitem__)
        if outline.by_size:
            by_label.sort(key=lambda term: -sizes.get(term, 0))
        self._rank = {term: rank for rank, term in enumerate(by_label)}
        self._below: dict[Term, list[Term]] = {}
        self._first_parent: dict[Term, Term] = {}
        self._find_roots(by_label)
        self.folders: dict[Term, str] = {}  # their keys stand where a term would, with captions
        self._fold_long_lists(names)
        self.root = Node(_ROOT)

    def children(self, node: Node) -> list[Node]:
        """Return a node's children, made on first use. A term is never listed below itself."""
        if node.children is None:
            path = node.path()
            terms = (term for term in self._below.get(node.term, ()) if term not in path)
            node.children = [Node(term, node, row) for row, term in enumerate(terms)]
        return node.children

    def has_children(self, node: Node) -> bool:
        return node.term in self._below and not set(node.path()).issuperset(self._below[node.term])

    def node_of(self, term: Term) -> Node | None:
        """Return the first place of a term, if the tree shows it."""
        node = self.root
        for step in self.path_to(term):
            node = next(child for child in self.children(node) if child.term == step)
        return node if node.parent else None

    def path_to(self, term: Term) -> list[Term]:
        """Return the terms from the top down to this one, or none if the tree does not show it."""
        path = []
        while term in self._first_parent:
            path.append(term)
            term = self._first_parent[term]
        return path[::-1]

    def _with_ancestors(self, terms: Iterable[Term], known: Container[Term]) -> set[Term]:
        reached = set(terms)
        frontier = list(reached)
        while frontier:
            for parent in self._hierarchy.parents(frontier.pop()):
                if parent in known and parent not in reached:
                    reached.add(parent)
                    frontier.append(parent)
        return reached

    def _find_roots(self, ordered: list[Term]) -> None:
        """Link each term to its parents, and put those without any at the top."""
        has_parent = set()
        for term in ordered:
            for parent in self._hierarchy.parents(term):
                if parent in self._rank:
                    self._below.setdefault(parent, []).append(term)
                    has_parent.add(term)
        roots = [term for term in ordered if term not in has_parent]
        self._reach_from(roots)
        for term in ordered:
            # A cycle with nothing above it is entered at its first term.
            if term not in self._first_parent and self._is_on_top(term):
                roots.append(term)
                self._reach_from([term])
        self._below[_ROOT] = sorted(roots, key=self._rank.__getitem__)

    def _fold_long_lists(self, names: Names) -> None:
        """Split each very long list of siblings into folders.

        Qt lays out every unfolded row, and nobody scrolls through tens of thousands.
        """
        for parent, terms in list(self._below.items()):
            if len(terms) <= _MOST_SIBLINGS:
                continue
            self._below[parent] = []
            for start in range(0, len(terms), _FOLDER_SIZE):
                folder, inside = f"{parent} {start}", terms[start : start + _FOLDER_SIZE]
                self.folders[folder] = f"{names.label(inside[0])} … {names.label(inside[-1])}"
                self._below[parent].append(folder)
                self._below[folder], self._first_parent[folder] = inside, parent
                for term in inside:
                    if self._first_parent[term] == parent:
                        self._first_parent[term] = folder

    def _is_on_top(self, term: Term) -> bool:
        """Tell whether all of a term's ancestors are in a cycle with it."""
        above = self._with_ancestors([term], self._rank)
        return above <= self._hierarchy.descendants(term)

    def _reach_from(self, roots: list[Term]) -> None:
        """Give each term below these roots its first parent, breadth first."""
        self._first_parent.update(dict.fromkeys(roots, _ROOT))
        frontier = list(roots)
        for term in frontier:
            for child in self._below.get(term, ()):
                if child not in self._first_parent:
                    self._first_parent[child] = term
                    frontier.append(child)
