"""The places of the triples in JSON-LD.

What a value means depends on its context. So each is copied into a *probe*, a node of its own under
the same context, and the parser says which triples the probes give.
"""

import json
from collections import defaultdict
from collections.abc import Callable
from itertools import count, pairwise
from typing import Any, NamedTuple

from miner.files.contexts import ContextFinder
from miner.graph.parsers.json_contexts import with_contexts
from miner.graph.parsing import parse_text
from miner.jobs import Job
from miner.model.terms import Term, Triple, is_blank
from miner.ontology.insertion.json_ld import Entry, as_list, entries_at
from miner.ontology.insertion.layout import Cut
from miner.ontology.removal.places import TextPlace
from miner.ontology.source import OntologyFile, request_for
from miner.syntax.triple_index import TripleIndex

_PROBE = "urn:x-axiomine-probe:"
_STANDS_FOR = f"{_PROBE}subject"  # links a probe to the node that its value was taken from
_MAPS = {"@index", "@id", "@type", "@graph"}  # containers whose keys are no properties


class _Scope(NamedTuple):
    """The contexts in force at a node, and the probes that are read under them."""

    contexts: list[Any]
    definitions: dict[str, Any]
    probes: list[dict[str, Any]]

    def meaning(self, key: str) -> str:
        """Return the keyword that a key is an alias of, or else the key."""
        definition = self.definitions.get(key)
        alias = definition.get("@id") if isinstance(definition, dict) else definition
        return alias if isinstance(alias, str) and alias.startswith("@") else key

    def containers(self, key: str) -> list[Any]:
        definition = self.definitions.get(key)
        return as_list(definition.get("@container", [])) if isinstance(definition, dict) else []


def json_ld_places(file: OntologyFile, job: Job) -> TextPlace:
    return _Builder(file, job).root()


class _Builder:
    """A builder of the places of one file, which fills in their triples last."""

    def __init__(self, file: OntologyFile, job: Job) -> None:
        self._text = file.document.text
        self._job = job
        self._request = request_for(file.document, file.syntax, None, job)
        self._scopes = [_Scope([], {}, [])]
        self._probed: list[TextPlace] = []
        self._labels = (f"_:x-axiomine-node{number}" for number in count())

    def root(self) -> TextPlace:
        start, end = len(self._text) - len(self._text.lstrip()), len(self._text)
        whole = Entry("", json.loads(self._text), start, start, end)
        root = self._graph(whole, self._scopes[0])
        self._fill_in()
        return root

    def _graph(self, entry: Entry, scope: _Scope) -> TextPlace:
        """Return the place of one node or an array of nodes, which stays even if it is emptied."""
        if isinstance(entry.value, list):
            nodes = self._inside(entry, lambda item: self._node(item, scope)[1])
        else:
            nodes = self._node(entry, scope)[1].children
        return TextPlace(entry.start, entry.end, children=nodes, is_needed=True)

    def _node(self, entry: Entry, scope: _Scope) -> tuple[str, TextPlace]:
        """Return the id of a node, which is made up if it has none, and its place."""
        self._job.check()
        if not isinstance(entry.value, dict):
            return "", TextPlace(entry.start, entry.end)
        if "@context" in entry.value:
            scope = self._narrowed(scope, entry.value["@context"])
        names = (value for key, value in entry.value.items() if scope.meaning(key) == "@id")
        name = next(names, next(self._labels))
        members = self._inside(entry, lambda member: self._member(member, name, scope))
        return name, TextPlace(entry.start, entry.end, children=members)

    def _member(self, member: Entry, subject: str, scope: _Scope) -> TextPlace:
        key, meaning, containers = (
            member.key,
            scope.meaning(member.key),
            scope.containers(member.key),
        )
        if meaning in ("@id", "@context", "@index"):
            return TextPlace(member.start, member.end)
        if meaning in ("@graph", "@included"):
            return self._graph(member, scope)

        def probed(entry: Entry, value: Any, nodes: list[TextPlace]) -> TextPlace:
            probe = f"{_PROBE}{len(self._probed)}"
            scope.probes.append({"@id": probe, _STANDS_FOR: {"@id": subject}, key: value})
            self._probed.append(TextPlace(entry.start, entry.end, children=nodes))
            return self._probed[-1]

        def value(entry: Entry) -> TextPlace:
            nodes: list[TextPlace] = []
            return probed(entry, self._by_reference(entry, scope, nodes), nodes)

        def in_language(entry: Entry) -> TextPlace:
            return probed(entry, {entry.key: entry.value}, [])

        if isinstance(member.value, list) and "@list" not in containers:
            return TextPlace(member.start, member.end, children=self._inside(member, value))
        if isinstance(member.value, dict) and "@language" in containers:
            return TextPlace(member.start, member.end, children=self._inside(member, in_language))
        if meaning in ("@reverse", "@nest") or not _MAPS.isdisjoint(containers):
            return probed(member, member.value, [])
        return value(member)

    def _by_reference(self, entry: Entry, scope: _Scope, nodes: list[TextPlace]) -> Any:
        """Return a value with only the id of each node in it, whose place is added to `nodes`."""
        if isinstance(entry.value, list):
            items = entries_at(self._text, entry.value_start)
            return [self._by_reference(item, scope, nodes) for item in items]
        if not isinstance(entry.value, dict):
            return entry.value
        meanings = set(map(scope.meaning, entry.value))
        if "@value" in meanings or meanings == {"@id"}:
            return entry.value
        if meanings & {"@list", "@set"}:
            members = entries_at(self._text, entry.value_start)
            return {member.key: self._by_reference(member, scope, nodes) for member in members}
        name, place = self._node(entry, scope)
        place.is_needed = True
        nodes.append(place)
        return {"@id": name}

    def _inside(self, entry: Entry, place_of: Callable[[Entry], TextPlace]) -> list[TextPlace]:
        """Return the places of an object's members or an array's items, with their commas."""
        places = list(map(place_of, entries_at(self._text, entry.value_start)))
        for place, following in pairwise(places):
            comma = self._text.index(",", place.end, following.start)
            place.separator = Cut(comma, comma + 1)
        return places

    def _narrowed(self, outer: _Scope, context: Any) -> _Scope:
        """Return the scope inside a node that has a context of its own."""
        finder = self._request.contexts or ContextFinder(self._job)
        whole = with_contexts(json.dumps({"@context": context}), self._request.base, finder, None)
        contexts = as_list(json.loads(whole)["@context"])
        definitions = dict(outer.definitions)
        for part in contexts:
            definitions = definitions | part if isinstance(part, dict) else {}
        self._scopes.append(_Scope([*outer.contexts, *contexts], definitions, []))
        return self._scopes[-1]

    def _fill_in(self) -> None:
        """Parse the probes, and give each place the triples of its probe."""
        graphs = [{"@context": scope.contexts, "@graph": scope.probes} for scope in self._scopes]
        triples, _ = parse_text(json.dumps(graphs, ensure_ascii=False), self._request, [])
        index = TripleIndex(triples)
        reversed_to = defaultdict(list)  # the triples of reverse properties
        for triple in triples:
            if triple[2].startswith(f"<{_PROBE}"):
                reversed_to[triple[2]].append(triple)
        for number, place in enumerate(self._job.stoppable(self._probed)):
            probe = f"<{_PROBE}{number}>"
            if node := index.value(probe, f"<{_STANDS_FOR}>"):
                place.triples = [
                    (
                        node if subject == probe else subject,
                        predicate,
                        node if value == probe else value,
                    )
                    for subject, predicate, value in _described(probe, index) + reversed_to[probe]
                    if predicate != f"<{_STANDS_FOR}>"
                ]


def _described(probe: Term, index: TripleIndex) -> list[Triple]:
    """Return the triples of a probe, and those of the lists in its value."""
    triples, nodes, seen = [], [probe], {probe}
    for node in nodes:  # which grows
        for predicate, values in index.about(node).items():
            triples += [(node, predicate, value) for value in values]
            fresh = [value for value in values if is_blank(value) and value not in seen]
            seen.update(fresh)
            nodes += fresh
    return triples
