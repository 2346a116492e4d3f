"""The classes of the ontology and the data as a tree, whatever cycles the hierarchy has."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass

from miner.model.terms import Term, is_iri, local_name
from miner.model.vocabulary import OWL
from miner.syntax.names import Names
from miner.workflows.workspace import Workspace

_MOST_SIBLINGS = 2_000
_FOLDER_SIZE = 500


@dataclass(frozen=True)
class Outline:
    """How the user wants the tree."""

    text: str = ""
    only_populated: bool = False
    by_size: bool = False


@dataclass(eq=False)
class Node:
    """One place of a class in the tree. A class has a place under each of its parents."""

    term: Term
    parent: Node | None = None
    row: int = 0
    children: list[Node] | None = None

    def path(self) -> list[Term]:
        """From this class up to its root."""
        terms, node = [], self
        while node.parent:
            terms.append(node.term)
            node = node.parent
        return terms


class ClassTree:
    def __init__(self, workspace: Workspace, sizes: Mapping[Term, int], outline: Outline) -> None:
        ontology, names = workspace.ontology, workspace.names
        self._hierarchy = workspace.data.hierarchy if workspace.data else ontology.hierarchy
        everything = set(filter(is_iri, [*ontology.classes, *workspace.data_classes])) - {OWL.Thing}
        self.total = len(everything)
        labels = {term: names.label(term).casefold() for term in everything}
        populated, text = set(workspace.data_classes), outline.text.strip().casefold()
        self.matches = {
            term
            for term in everything
            if (text in labels[term] or text in local_name(term).casefold())
            and (term in populated or not outline.only_populated)
        }
        shown = self._with_ancestors(self.matches, everything)
        by_label = sorted(sorted(shown), key=labels.__getitem__)
        if outline.by_size:
            by_label.sort(key=lambda term: -sizes.get(term, 0))
        self._rank = {term: rank for rank, term in enumerate(by_label)}
        self._below: dict[Term, list[Term]] = {}
        self._first_parent: dict[Term, Term] = {}
        self._find_roots(by_label)
        self.folders: dict[Term, str] = {}  # their keys stand where a class would, with captions
        self._fold_long_lists(names)
        self.root = Node("")

    def children(self, node: Node) -> list[Node]:
        """Made when first asked for. A class is never listed below itself."""
        if node.children is None:
            path = node.path()
            terms = (term for term in self._below.get(node.term, ()) if term not in path)
            node.children = [Node(term, node, row) for row, term in enumerate(terms)]
        return node.children

    def has_children(self, node: Node) -> bool:
        return node.term in self._below and not set(node.path()).issuperset(self._below[node.term])

    def node_of(self, term: Term) -> Node | None:
        """The first place of a class, if the tree shows it."""
        node = self.root
        for step in self.path_to(term):
            node = next(child for child in self.children(node) if child.term == step)
        return node if node.parent else None

    def path_to(self, term: Term) -> list[Term]:
        """From a root down to the class; empty if the tree does not show it."""
        path = []
        while term in self._first_parent:
            path.append(term)
            term = self._first_parent[term]
        return path[::-1]

    def _with_ancestors(self, terms: Iterable[Term], known: Container[Term]) -> set[Term]:
        found = set(terms)
        frontier = list(found)
        while frontier:
            for parent in self._hierarchy.parents(frontier.pop()):
                if parent in known and parent not in found:
                    found.add(parent)
                    frontier.append(parent)
        return found

    def _find_roots(self, ordered: list[Term]) -> None:
        has_parent = set()
        for term in ordered:
            for parent in self._hierarchy.parents(term):
                if parent in self._rank:
                    self._below.setdefault(parent, []).append(term)
                    has_parent.add(term)
        roots = [term for term in ordered if term not in has_parent]
        self._reach_from(roots)
        for term in ordered:
            # A cycle with nothing above it is entered at its first class.
            if term not in self._first_parent and self._is_on_top(term):
                roots.append(term)
                self._reach_from([term])
        self._below[""] = sorted(roots, key=self._rank.__getitem__)

    def _fold_long_lists(self, names: Names) -> None:
        """Qt lays out every unfolded row, and nobody scrolls through tens of thousands."""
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
        above = self._with_ancestors([term], self._rank)
        return above <= self._hierarchy.descendants(term)

    def _reach_from(self, roots: list[Term]) -> None:
        self._first_parent.update(dict.fromkeys(roots, ""))
        frontier = list(roots)
        for term in frontier:
            for child in self._below.get(term, ()):
                if child not in self._first_parent:
                    self._first_parent[child] = term
                    frontier.append(child)
