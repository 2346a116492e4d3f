"""A small atlas with its ontology, in which tests plant changes."""

from typing import NamedTuple

EX = "http://example.org/"
PREFIXES = f"""\
@prefix : <{EX}> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
DECLARATIONS = f"""\
<{EX}> a owl:Ontology .
:Place a owl:Class . :Settlement a owl:Class ; rdfs:subClassOf :Place .
:Country a owl:Class ; rdfs:subClassOf :Place .
:City a owl:Class ; rdfs:subClassOf :Settlement .
:Village a owl:Class ; rdfs:subClassOf :Settlement .
:Colony a owl:Class ; owl:deprecated true .
:carCode a owl:DatatypeProperty . :area a owl:DatatypeProperty . :capital a owl:ObjectProperty .
"""
STATEMENTS = """\
:Country rdfs:subClassOf
  [ a owl:Restriction ; owl:onProperty :carCode ; owl:someValuesFrom xsd:string ] .
:capital a owl:FunctionalProperty ; rdfs:range :City .
:City owl:disjointWith :Country .
:CountryShape a sh:NodeShape ; sh:targetClass :Country ;
  sh:property [ sh:path :area ; sh:minCount 1 ; sh:maxCount 1 ; sh:datatype xsd:integer ] .
"""
COUNTRIES = 54


def facts():
    """The data, as a statement a line."""
    lines = []
    for number in range(COUNTRIES):
        country = f":country{number}"
        lines += [
            f"{country} a :Country .",
            f'{country} :carCode "C{number}" .',
            f"{country} :area {1000 + number} .",
            f"{country} :capital :city{number} .",
            f":city{number} a :City .",
        ]
    return lines


def without(lines, predicate, numbers):
    starts = tuple(f":country{number} :{predicate} " for number in numbers)
    return [line for line in lines if not line.startswith(starts)]


class Atlas(NamedTuple):
    ontology: object
    data: object

    @classmethod
    def written(cls, folder, statements=STATEMENTS):
        atlas = cls(folder / "atlas.ttl", folder / "atlas-data.ttl")
        atlas.ontology.write_text(PREFIXES + DECLARATIONS + statements)
        atlas.set_data(facts())
        return atlas

    @property
    def options(self):
        return "--ontology", self.ontology, "--data", self.data

    def set_data(self, lines):
        self.data.write_text(PREFIXES + "\n".join(lines) + "\n")
