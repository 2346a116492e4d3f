"""A small ontology and its data, with known irregularities, for tests of the window.

Each of 40 books has a title and an author, except that book 0 has no author. The 30 novels are
books too, which only the data shows. The ontology does not declare Publisher.
"""

from typing import NamedTuple

import pytest

from tests.support.graphs import HEADER

ONTOLOGY = f"""{HEADER}
<http://example.org/library> a owl:Ontology .

# A comment that must survive.
:Work a owl:Class .
:Book a owl:Class ; rdfs:subClassOf :Work .
:Novel a owl:Class .
:Poem a owl:Class ; rdfs:subClassOf :Work .
:Person a owl:Class ; owl:disjointWith :Work .
:author a owl:ObjectProperty ; rdfs:label "written by" .
:publisher a owl:ObjectProperty .
:title a owl:DatatypeProperty ; rdfs:domain :Work .
"""
HAS_AUTHOR = "'written by' some Person"
HAS_TITLE = "title some xsd:string"
HAS_PUBLISHER = "publisher some Publisher"
# The rows that mining Book gives for those patterns.
AUTHOR_ROW = "Book, 'written by': at least one Person"
TITLE_ROW = "Book, title: at least one xsd:string"
PUBLISHER_ROW = "Book, publisher: at least one Publisher"


def data_text():
    lines = [HEADER, ":press a :Publisher .", ":house a :Publisher ."]
    for number in range(40):
        publisher = ":press" if number % 2 else ":house"
        lines.append(f':book{number} a :Book ; :title "T{number}" ; :publisher {publisher} .')
        lines.append(f":person{number} a :Person .")
        if number:
            lines.append(f":book{number} :author :person{number} .")
        if number >= 10:
            lines.append(f":book{number} a :Novel .")
    return "\n".join(lines) + "\n"


class Library(NamedTuple):
    ontology: object
    data: object


@pytest.fixture
def library(tmp_path):
    files = Library(tmp_path / "library.ttl", tmp_path / "books.ttl")
    files.ontology.write_text(ONTOLOGY, encoding="utf-8")
    files.data.write_text(data_text(), encoding="utf-8")
    return files
