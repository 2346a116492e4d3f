"""One small graph in every RDF syntax, and loading it from bytes."""

import pyoxigraph

from miner.graph.loading import load_graph
from miner.jobs import Job
from tests.support.graphs import ntriples

E, XSD = "http://example.org/", "http://www.w3.org/2001/XMLSchema#"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
TRIPLES = {
    (f"<{E}Zürich>", TYPE, f"<{E}City>"),
    (f"<{E}Zürich>", f"<{E}name>", '"Zürich"@de-ch'),
    (f"<{E}Zürich>", f"<{E}motto>", '"a \\"€\\" . b\\nc"'),
    (f"<{E}Zürich>", f"<{E}area>", f'"087.880"^^<{XSD}decimal>'),
    (f"<{E}Zürich>", f"<{E}mayor>", "_:m"),
    ("_:m", f"<{E}age>", f'"+05"^^<{XSD}int>'),
}
_TURTLE = """:Zürich a :City ; :name "Zürich"@de-CH ; :motto 'a "€" . b\\nc' ;
  :area 087.880 ; :mayor _:m .
_:m :age "+05"^^xsd:int .
"""
_PREFIXES = f"# a comment {{\n@prefix : <{E}> .\nPREFIX xsd: <{XSD}>\n"
DOCUMENTS = {
    "N-Triples": ntriples(sorted(TRIPLES)),
    "N-Quads": ntriples(sorted(TRIPLES)).replace(" .\n", f" <{E}g> .\n"),
    "Turtle": _PREFIXES + _TURTLE,
    "TriG": f"{_PREFIXES}:g {{\n{_TURTLE}}}\n",
    "RDF/XML": f"""<?xml version="1.0"?>
<!-- it's <old> -->
<!DOCTYPE rdf:RDF [ <!ENTITY xsd '{XSD}'> <!ENTITY int "&xsd;int"> ]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="{E}" xml:base="{E}x/y">
  <City rdf:about="../Zürich">
    <name xml:lang="de-CH">Zürich</name>
    <motto>a <![CDATA["€"]]> . b
c</motto>
    <area rdf:datatype="&xsd;decimal">087.880</area>
    <mayor><rdf:Description rdf:nodeID="m">
      <age rdf:datatype="&int;">+05</age>
    </rdf:Description></mayor>
  </City>
</rdf:RDF>
""",
    "JSON-LD": f"""{{"@context": {{"@vocab": "{E}", "xsd": "{XSD}"}},
 "@id": "{E}Zürich", "@type": "City", "not a term": 1,
 "name": {{"@value": "Zürich", "@language": "de-CH"}}, "motto": "a \\"€\\" . b\\nc",
 "area": {{"@value": "087.880", "@type": "xsd:decimal"}},
 "mayor": {{"@id": "_:m", "age": {{"@value": "+05", "@type": "xsd:int"}}}}}}
""",
}


def written(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def loaded(*paths, graphs=()):
    """The set of triples, and the warnings."""
    job = Job()
    return set(load_graph(paths, job, graphs)), job.warnings


def numbered_lines(count):
    return "".join(f'<{E}s{n // 3}> <{E}p{n % 7}> "value {n}" .\n' for n in range(count))


def canonical_quads(triples):
    """With blank nodes named by their place in the graph, to compare graphs."""
    quads = pyoxigraph.parse(ntriples(triples), pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)
    dataset = pyoxigraph.Dataset(quads)
    dataset.canonicalize(pyoxigraph.CanonicalizationAlgorithm.UNSTABLE)
    return set(map(str, dataset))
