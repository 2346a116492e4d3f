"""Generates an ontology with the dimensions of the Gene Ontology, in RDF/XML or OBO, and data.

Each term has a parent, a label, and a definition and a synonym that both cite a source. Every third
is part of another. 50,000 terms are 817,000 triples in RDF/XML, and 22 MB in OBO.
"""

from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import NamedTuple

OBO = "http://purl.obolibrary.org/obo/"
_WORDS = [
    "binding",
    "transport",
    "membrane",
    "activity",
    "regulation",
    "cellular",
    "protein",
    "complex",
]
_XML_HEAD = f"""<?xml version="1.0"?>
<rdf:RDF xml:base="{OBO}" xmlns="{OBO}" xmlns:owl="http://www.w3.org/2002/07/owl#"
  xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
  xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#"
  xmlns:o="http://www.geneontology.org/formats/oboInOwl#">
<owl:Ontology rdf:about="{OBO}big.owl"/>
<owl:ObjectProperty rdf:about="{OBO}BFO_0000050"/>
"""
_IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"
_NOTES = {"IAO_0000115": f"{OBO}IAO_0000115", "o:hasExactSynonym": f"{_IN_OWL}hasExactSynonym"}


class _Term(NamedTuple):
    number: int
    parent: int | None
    whole: int | None
    words: list[str]

    @property
    def label(self) -> str:
        return f"{self.words[0]} {self.words[1]} {self.number}"

    @property
    def synonym(self) -> str:
        return f"{self.words[2]} {self.number}"


def address(number: int) -> str:
    return f"{OBO}BIG_{number:07}"


def write_rdf_xml(path: Path, size: int) -> None:
    with path.open("w") as file:
        file.write(_XML_HEAD)
        for name in (*_NOTES.values(), f"{_IN_OWL}hasDbXref"):
            file.write(f'<owl:AnnotationProperty rdf:about="{name}"/>\n')
        for term in _terms(size):
            file.writelines(f"{line}\n" for line in _xml_lines(term))
        file.write("</rdf:RDF>\n")


def write_obo(path: Path, size: int) -> None:
    with path.open("w") as file:
        file.write("format-version: 1.2\nontology: big\n")
        for term in _terms(size):
            file.writelines(f"{line}\n" for line in _obo_lines(term))
        file.write("\n[Typedef]\nid: part_of\nname: part of\nxref: BFO:0000050\n")


def write_data(path: Path, mined: int, whole: int) -> None:
    """200 instances of one class, each part of an instance of another."""
    with path.open("w") as file:
        for number in range(200):
            file.write(
                f"<urn:x:{number}> a <{address(mined)}> ; <{OBO}size> {number} ;"
                f" <{OBO}BFO_0000050> <urn:y:{number % 20}> .\n"
                f"<urn:y:{number % 20}> a <{address(whole)}> .\n"
            )


def _terms(size: int) -> Iterator[_Term]:
    random = Random(0)
    for number in range(size):
        parent = random.randint(0, number // 4) if number else None
        whole = random.randrange(number) if number and number % 3 == 0 else None
        yield _Term(number, parent, whole, random.choices(_WORDS, k=30))


def _xml_lines(term: _Term) -> Iterator[str]:
    own = address(term.number)
    texts = (f"{' '.join(term.words[:4])} {term.number}.", term.synonym)
    yield f'<owl:Class rdf:about="{own}">'
    if term.parent is not None:
        yield f'  <rdfs:subClassOf rdf:resource="{address(term.parent)}"/>'
    if term.whole is not None:
        yield "  <rdfs:subClassOf>\n    <owl:Restriction>"
        yield f'      <owl:onProperty rdf:resource="{OBO}BFO_0000050"/>'
        yield f'      <owl:someValuesFrom rdf:resource="{address(term.whole)}"/>'
        yield "    </owl:Restriction>\n  </rdfs:subClassOf>"
    yield f"  <rdfs:label>{term.label}</rdfs:label>"
    yield from (f"  <{tag}>{text}</{tag}>" for tag, text in zip(_NOTES, texts, strict=True))
    yield "</owl:Class>"
    for name, text in zip(_NOTES.values(), texts, strict=True):
        yield f'<owl:Axiom>\n  <owl:annotatedSource rdf:resource="{own}"/>'
        yield f'  <owl:annotatedProperty rdf:resource="{name}"/>'
        yield f"  <owl:annotatedTarget>{text}</owl:annotatedTarget>"
        yield f"  <o:hasDbXref>PMID:{term.number}</o:hasDbXref>\n</owl:Axiom>"


def _obo_lines(term: _Term) -> Iterator[str]:
    yield f"\n[Term]\nid: BIG:{term.number:07}\nname: {term.label}"
    yield f'def: "{" ".join(term.words)} {term.number}." [PMID:{term.number}]'
    yield f'synonym: "{term.synonym}" EXACT [PMID:{term.number}]'
    if term.parent is not None:
        yield f"is_a: BIG:{term.parent:07}"
    if term.whole is not None:
        yield f"relationship: part_of BIG:{term.whole:07}"
