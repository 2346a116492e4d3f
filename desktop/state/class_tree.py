"""The classes of the ontology and the data as a tree, whatever cycles the hierarchy has."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field

from miner.model.terms import Term, is_iri, local_name
from miner.model.vocabulary import OWL
from miner.workflows.workspace import Workspace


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
    children: list[Node] = field(default_factory=list)  # those that the view has asked for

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
        self.root = Node("")

    def __len__(self) -> int:
        return len(self._rank)

    def below(self, node: Node) -> list[Term]:
        """The classes under a place, without those that would repeat its path."""
        children = self._below.get(node.term, [])
        if node.parent is None or not children:
            return children
        path = node.path()
        if not any(node.term in self._hierarchy.parents(upper) for upper in path):
            return children
        return [child for child in children if child not in path]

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
