"""The places of the triples in Turtle, TriG, N-Triples and N-Quads."""

import re
from collections.abc import Callable

from miner.files.limits import check_nesting
from miner.graph.parsers.blank_nodes import anonymous_labels
from miner.jobs import Job
from miner.model.terms import Term, address_of, literal, unescape
from miner.model.vocabulary import RDF, XSD
from miner.ontology.insertion.layout import Cut
from miner.ontology.insertion.turtle import TOKEN, iri_of
from miner.ontology.removal.places import TextPlace
from miner.ontology.source import OntologyFile

_BARE_LITERALS = {
    XSD.boolean: re.compile("true|false"),
    XSD.integer: re.compile(r"[-+]?[0-9]+"),
    XSD.decimal: re.compile(r"[-+]?[0-9]*\.[0-9]+"),
    XSD.double: re.compile(r"[-+]?[0-9.]+[eE][-+]?[0-9]+"),
}
_ENDS_PROPERTIES = (".", "]", "}", "")


def turtle_places(file: OntologyFile, job: Job) -> TextPlace:
    text = file.document.text
    return TextPlace(0, len(text), children=_Reader(text, file.document.base).statements(job))


class _Reader:
    """A reader of a text that is known to be well formed, which notes where each value stands."""

    def __init__(self, text: str, base: str) -> None:
        self._tokens = TOKEN.finditer(text)
        self._token = next(self._tokens)
        self._word = self._token[1]  # the next one, which is empty at the end
        self._end = 0  # of the word last taken
        self._base = base
        self._prefixes: dict[str, str] = {}
        self._blanks = anonymous_labels()
        self._depth = 0

    def statements(self, job: Job) -> list[TextPlace]:
        statements = []
        while keyword := self._word.lower():
            job.check()
            if keyword in ("@prefix", "prefix"):
                _, prefix, namespace = self._take(), self._take(), self._iri(self._take())
                self._prefixes[prefix[:-1]] = address_of(namespace)
            elif keyword in ("@base", "base"):
                _, self._base = self._take(), address_of(self._iri(self._take()))
            elif keyword in ("@version", "version"):
                self._take()
                self._take()
            elif keyword in (".", "graph", "{", "}"):
                self._take()
            else:
                statements.append(self._statement())
        return statements

    def _statement(self) -> TextPlace:
        """Take the triples of one subject, or else the name of a graph."""
        subject, described = self._node()
        described.is_needed = True
        properties = [] if self._word == "{" else self._properties(subject)
        if self._word not in (*_ENDS_PROPERTIES, "{"):
            self._take()  # the graph of a quad
        if self._word == ".":
            self._take()
        return TextPlace(described.start, self._end, children=[described, *properties])

    def _properties(self, subject: Term) -> list[TextPlace]:
        def property() -> TextPlace:
            start, predicate = self._token.start(1), self._iri(self._take())
            values = self._separated(",", lambda: self._value(subject, predicate))
            return TextPlace(start, self._end, children=values)

        return self._separated(";", property)

    def _separated(self, sign: str, read: Callable[[], TextPlace]) -> list[TextPlace]:
        """Take a list of items. A semicolon may be repeated, and may follow the last."""
        places = []
        while self._word not in _ENDS_PROPERTIES:
            places.append(read())
            if self._word != sign:
                break
            start = self._token.start(1)
            while self._word == sign:
                self._take()
            places[-1].separator = Cut(start, self._end)
        return places

    def _value(self, subject: Term, predicate: Term) -> TextPlace:
        value, place = self._node()
        place.triples.append((subject, predicate, value))
        return place

    def _node(self) -> tuple[Term, TextPlace]:
        """Take a subject or a value, with all that is said inside its brackets."""
        place = TextPlace(self._token.start(1), 0)
        word = self._take()
        if word in ("[", "("):
            self._depth += 1
            check_nesting(self._depth // 2)  # an expression may take a list and a node
            if word == "[":
                node = next(self._blanks)
                place.children = self._properties(node)
            else:
                node = self._list(place)
            self._depth -= 1
            self._take()
        else:
            node = self._term(word)
        place.end = self._end
        return node, place

    def _list(self, place: TextPlace) -> Term:
        """Take the members of a list into its place, and return its first cell."""
        members = []
        while self._word not in (")", ""):
            member, described = self._node()
            described.is_needed = True
            members.append(member)
            place.children.append(described)
        rest = RDF.nil
        for member in reversed(members):
            cell = next(self._blanks)
            place.triples += [(cell, RDF.first, member), (cell, RDF.rest, rest)]
            rest = cell
        return rest

    def _term(self, word: str) -> Term:
        if word.startswith(('"', "'")):
            return self._literal(word)
        if ":" not in word:
            for datatype, pattern in _BARE_LITERALS.items():
                if pattern.fullmatch(word):
                    return literal(word, datatype)
        return word if word.startswith("_:") else self._iri(word)

    def _literal(self, quoted: str) -> Term:
        """Take the language or the datatype that may follow a string."""
        quotes = 3 if quoted.startswith(('"""', "'''")) else 1
        text = unescape(quoted[quotes:-quotes])
        if self._word.startswith("@"):
            return literal(text, language=self._take()[1:])
        if self._word.startswith("^^"):
            return literal(text, self._iri(self._take()[2:] or self._take()))
        return literal(text)

    def _iri(self, word: str) -> Term:
        return iri_of(word, self._base, self._prefixes)

    def _take(self) -> str:
        taken, self._end = self._word, self._token.end()
        self._token = next(self._tokens, self._token)
        self._word = self._token[1]
        return taken
