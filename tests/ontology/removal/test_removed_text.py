"""The very text that a removal leaves, in each syntax."""

import gzip

import pytest

from miner.jobs import Job
from miner.model.vocabulary import OWL, RDF, RDFS
from miner.workflows.writing.removing import RemovalRefused
from miner.workflows.writing.saving import apply_edit
from tests.support.ontologies import (
    OBO,
    SAMPLES,
    ZOO,
    ZOO_AXIOMS,
    axiom,
    prefix_lines,
    written,
)
from tests.support.removals import old_and_new, only_loses_text, patched, removal

FRAMES = {
    "ttl": prefix_lines("@prefix {}: <{}> .") + "%s\n",
    "trig": prefix_lines("@prefix {}: <{}> .") + "%s\n",
    "nq": "%s\n",
    "rdf": f'<rdf:RDF xml:base="{ZOO}" xmlns:owl="{OWL}" xmlns:rdf="{RDF}" xmlns:rdfs="{RDFS}">\n'
    "%s\n</rdf:RDF>\n",
    "jsonld": f'{{"@context": {{"@vocab": "{RDFS}", "@base": "{ZOO}", "owl": "{OWL}", "id": "@id",'
    '"sub": {"@id": "subClassOf", "@type": "@id"}, "over": {"@reverse": "subClassOf"},'
    '"names": {"@id": "label", "@container": "@language"},'
    '"key": {"@id": "owl:hasKey", "@container": "@list", "@type": "@id"}},\n"@graph": [\n%s\n]}\n',
    "ofn": prefix_lines("Prefix({}:=<{}>)") + "Ontology(<urn:x:o>\n%s\n)\n",
    "omn": prefix_lines("Prefix: {}: <{}>") + "Ontology: <urn:x:o>\n%s\n",
}
AB, AC = "SubClassOf(:A :B)", "SubClassOf(:A :C)"
A_SOME = "SubClassOf(:A ObjectSomeValuesFrom(:p :B))"
LABEL = 'AnnotationAssertion(rdfs:label :A "a"@en)'
SOME = "a owl:Restriction ; owl:onProperty :p ; owl:someValuesFrom :B"
NOTE = "a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf"
QUAD = f"<{ZOO}A> {RDFS.subClassOf} <{ZOO}%s> <urn:x:g> ."

# In each text, «this» is what goes and ⟨this⟩ is what comes.
CUTS = [
    ("ttl", ":A rdfs:subClassOf «:B , »:C , :D .", AB),
    ("ttl", ":A rdfs:subClassOf :C,« :B,» :D.", AB),
    ("ttl", ":A rdfs:subClassOf :C« ,\n    :B» ;\n  a owl:Class .", AB),
    ("ttl", ":A rdfs:subClassOf «:B ,\n    »:C .", AB),
    ("ttl", ":A «rdfs:subClassOf :B ;\n  »a owl:Class .", AB),
    ("ttl", ":A a owl:Class ;\n«  rdfs:subClassOf :B ;;\n»  rdfs:subClassOf :C ;\n.", AB),
    ("ttl", ":A a owl:Class ;\n«  rdfs:subClassOf :B ;\n».", AB),
    ("ttl", ":A a owl:Class« ;\n  rdfs:subClassOf :B, :C» .", AB, AC),
    ("ttl", ":A a owl:Class «;»⟨.⟩ # why; not\n«  rdfs:subClassOf :B .\n»:B a owl:Class .", AB),
    ("ttl", ":A a owl:Class ;\n  «rdfs:subClassOf :B ; »# why\n  rdfs:subClassOf :C .", AB),
    ("ttl", ":A :size 1«; rdfs:subClassOf :B»⟨ ⟩.", AB),
    ("ttl", ":p a rdf:Property«, owl:FunctionalProperty» .", "FunctionalObjectProperty(:p)"),
    ("ttl", "# A\n«:A rdfs:subClassOf :B .\n»# B", AB),
    ("ttl", ":B a owl:Class .\n«\n:A rdfs:subClassOf :B .\n»\n:C a owl:Class .", AB),
    ("ttl", f":A a owl:Class« ; rdfs:subClassOf :B» .\n«<{ZOO}A> rdfs:subClassOf :B .\n»#", AB),
    ("ttl", "«:A owl:disjointWith :B .\n:B owl:disjointWith :A .\n»#", "DisjointClasses(:A :B)"),
    ("ttl", "«[] a owl:AllDisjointClasses ; rdfs:label 'x' ; owl:members (:C :A :B) .\n»#",
     "DisjointClasses(:A :B :C)"),
    ("ttl", "«:A owl:disjointWith :B, :C .\n:C owl:disjointWith :B .\n»#",
     "DisjointClasses(:A :B :C)"),
    ("ttl", f":A rdfs:subClassOf :C«, [ {SOME} ]» .", A_SOME),
    ("ttl", f"«:A rdfs:subClassOf _:r .\n_:r {SOME} .\n»#", A_SOME),
    ("ttl", f"«:A rdfs:subClassOf _:r .\n»:C rdfs:subClassOf _:r .\n_:r {SOME} .", A_SOME),
    ("ttl", f"«:A rdfs:subClassOf _:r .\n»_:r {SOME} ; rdfs:subClassOf :C .", A_SOME),
    ("ttl", f"[ {SOME} ] rdfs:subClassOf «:A, »:C .", "SubClassOf(ObjectSomeValuesFrom(:p :B) :A)"),
    ("ttl", f"«[ {SOME} ; rdfs:subClassOf :A ] .\n»#",
     "SubClassOf(ObjectSomeValuesFrom(:p :B) :A)"),
    ("ttl", f"«:A rdfs:subClassOf [ {SOME} ] .\n[ {NOTE} ; owl:annotatedTarget [ {SOME} ] ] .\n»"
     f":A rdfs:subClassOf :C .\n[ {NOTE} ; owl:annotatedTarget :C ; rdfs:label 'x' ] .", A_SOME),
    ("ttl", f"«:A rdfs:subClassOf :B .\n_:n {NOTE} ; owl:annotatedTarget :B ; rdfs:label 'x' .\n"
     "[] a owl:Annotation ; owl:annotatedSource _:n ; owl:annotatedProperty rdfs:label ;"
     " owl:annotatedTarget 'x' ; rdfs:comment 'y' .\n»#", AB),
    ("ttl", ":A rdfs:label 'a',« '''\\u0061'''@EN,» \"a\"@fr, 'a; b.'^^xsd:token, 1.5 .", LABEL),
    ("ttl", ":A a owl:Class« ; owl:deprecated true» .",
     'AnnotationAssertion(owl:deprecated :A "true"^^xsd:boolean)'),
    ("ttl", f":A a owl:Class«, owl:Restriction ; {SOME[20:]}» .",
     "EquivalentClasses(:A ObjectSomeValuesFrom(:p :B))"),
    ("ttl", ":p a owl:ObjectProperty«, owl:TransitiveProperty» .", "TransitiveObjectProperty(:p)"),
    ("ttl", "«:A a owl:Class .\n»#", "Declaration(Class(:A))"),
    ("trig", ":g { :A a owl:Class« ; rdfs:subClassOf :B» }\nGRAPH :h { :C a owl:Class . }", AB),
    ("nq", f"«{QUAD % 'B'}\n»{QUAD % 'C'}", AB),
    ("rdf", '<owl:Class rdf:ID="A">\n  «<rdfs:subClassOf rdf:resource="#B"/> »<!-- é -->\n'
     "</owl:Class>", AB),
    ("rdf", '«<rdf:Description rdf:about="#A">\n  <rdfs:subClassOf rdf:resource="#B"/>\n'
     "</rdf:Description>\n»<!-- -->", AB),
    ("rdf", '<owl:Class rdf:ID="A" xml:lang="en"« rdfs:label="a"» rdfs:comment="a"/>', LABEL),
    ("rdf", '<owl:Class rdf:ID="A">«<rdfs:subClassOf><owl:Class rdf:about="#B"/></rdfs:subClassOf>»'
     '</owl:Class><owl:Class rdf:ID="B"/>', AB),
    ("rdf", '<owl:Class rdf:ID="C"><owl:unionOf rdf:parseType="Collection">'
     '<rdf:Description rdf:about="#A">«<rdfs:subClassOf rdf:resource="#B"/>»</rdf:Description>'
     '<owl:Class rdf:ID="B"/></owl:unionOf></owl:Class>', AB),
    ("rdf", '<«owl:TransitiveProperty»⟨rdf:Description⟩ rdf:ID="p">'
     f'<rdf:type rdf:resource="{OWL}ObjectProperty"/></«owl:TransitiveProperty»⟨rdf:Description⟩>',
     "TransitiveObjectProperty(:p)"),
    ("jsonld", '{"id": "#A", "sub": [«"#B", »"#C"]}', AB),
    ("jsonld", '{\n  "id": "#A",\n  "label": "a"«,\n  "subClassOf": [{"id": "#B"}]»\n}', AB),
    ("jsonld", '{"id": "#B", "label": "b"}«,\n{"id": "#A", "sub": "#B"}»', AB),
    ("jsonld", '{"id": "#A", "names": {"fr": "a"«, "en": "a"»}}', LABEL),
    ("jsonld", '{"id": "#B", "label": "b"«, "over": {"id": "#A"}»}', AB),
    ("jsonld", '{"id": "#A",« "key": ["#p", "#q"],» "label": "a"}', "HasKey(:A (:p :q) ())"),
    ("jsonld", '{"id": "#C", "sub": {"id": "#A"«, "sub": "#B"»}}', AB),
    ("ofn", f'«SubClassOf(Annotation(rdfs:label "x") :A\n  :B)\n{AB}\n»{AC} # c', AB),
    ("ofn", "«EquivalentClasses(:C :A :B)\n»#", "EquivalentClasses(:A :B :C)"),
    ("omn", "Class: A\n  SubClassOf: «B, »C", AB),
    ("omn", 'Class: A\n  SubClassOf:\n    C«,\n    Annotations: rdfs:label "x", rdfs:label "y" B»',
     AB),
    ("omn", "Class: A\n«  SubClassOf:\n    B,\n    C\n»  DisjointWith: D", AB, AC),
    ("omn", "Class: A\n«  SubClassOf: B\n»Class: B\n«  SuperClassOf: A\n»#", AB),
    ("omn", "«Class: A\n  SubClassOf: B\n»Class: B", AB, "Declaration(Class(:A))"),
    ("omn", "Class: A\n«DisjointClasses: A, B, C\n»Class: B", "DisjointClasses(:A :B :C)"),
    ("omn", 'Annotations: «rdfs:label "x", »rdfs:label "y"\nClass: A',
     'AnnotationAssertion(rdfs:label <urn:x:o> "x")'),
]  # fmt: skip
REFUSALS = [
    ("ttl", ":A rdfs:subClassOf :C . :C rdfs:subClassOf :B .", AB, "does not state it"),
    ("ttl", "[] a owl:AllDisjointClasses ; owl:members (:A :B :C) .", "DisjointClasses(:A :B)",
     "only as a part of “.*A.*B.*C.*”; remove or replace that"),
    ("ttl", ":p a owl:TransitiveProperty .", "TransitiveObjectProperty(:p)",
     "it is the only declaration of :p"),
    ("ttl", f":q a owl:ObjectProperty ; rdfs:subPropertyOf :p . :A rdfs:subClassOf [ {SOME} ] .",
     "SubObjectPropertyOf(:q :p)", "which kind of property :p is; declare that first"),
    ("ttl", ":p a rdf:Property, owl:SymmetricProperty .", "SymmetricObjectProperty(:p)",
     "it is the only declaration of :p"),
    ("ttl", ":A a owl:Class ; rdfs:subClassOf :B .", "Declaration(Class(:A))",
     "only declaration of :A, which other statements use"),
    ("ttl", f":A rdfs:subClassOf [ {SOME} ; rdfs:subClassOf :C ] .", A_SOME, "a blank node that"),
    ("rdf", '<owl:Class rdf:ID="A"><rdfs:subClassOf><owl:Class rdf:ID="B"/></rdfs:subClassOf>'
     "</owl:Class>", AB, "also holds the only declaration of .*B"),
    ("jsonld", '{"id": "#A", "sub": {"id": "#B", "label": "b"}}', AB, "a statement about .*B"),
    ("ofn", "EquivalentClasses(:A :B :C)", "EquivalentClasses(:A :B)", "can only go whole"),
    ("omn", "Class: A SubClassOf: B", "Declaration(Class(:A))", "heading of a frame"),
]  # fmt: skip


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("case", CUTS, ids=lambda case: case[0])
def test_only_the_statement_and_its_punctuation_go(tmp_path, case, line_end):
    suffix, marked, *axioms = case
    old, new = old_and_new((FRAMES[suffix] % marked).replace("\n", line_end))
    edit = removal(written(tmp_path / f"a.{suffix}", old), *axioms)
    assert edit.content.decode() == new
    assert patched(old, edit.diff) == new


@pytest.mark.parametrize(("suffix", "text", "gone", "reason"), REFUSALS)
def test_what_cannot_go_safely_is_refused_in_one_line(tmp_path, suffix, text, gone, reason):
    path = written(tmp_path / f"a.{suffix}", FRAMES[suffix] % text)
    with pytest.raises(RemovalRefused, match=reason) as refusal:
        removal(path, gone)
    assert refusal.value.statement == axiom(gone) and "\n" not in str(refusal.value)


def test_the_refusal_names_the_one_at_fault_among_several(tmp_path):
    text = f"{AB} EquivalentClasses(:A :D :E) {AC}"
    with pytest.raises(RemovalRefused) as refusal:
        removal(
            written(tmp_path / "a.ofn", FRAMES["ofn"] % text), AB, AC, "EquivalentClasses(:A :D)"
        )
    assert refusal.value.statement == axiom("EquivalentClasses(:A :D)")


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("gone", sorted(ZOO_AXIOMS, key=str), ids=["range", "named", "some"])
def test_each_axiom_goes_from_each_syntax(tmp_path, name, gone):
    path = written(tmp_path / name, SAMPLES[name])
    assert apply_edit(removal(path, gone), Job()).axioms == ZOO_AXIOMS - {gone}
    assert only_loses_text(SAMPLES[name], path.read_bytes().decode())


@pytest.mark.parametrize(("encoding", "pack"), [("utf-16", bytes), ("utf-8-sig", gzip.compress)])
def test_the_encoding_and_the_compression_stay(tmp_path, encoding, pack):
    old, path = SAMPLES["zoo.ofn"], tmp_path / "zoo.ofn"
    path.write_bytes(pack(old.encode(encoding)))
    content = removal(path, "DataPropertyRange(:age xsd:integer)").content
    unpacked = content if pack is bytes else gzip.decompress(content)
    assert unpacked == old.replace("DataPropertyRange(:age xsd:integer)\n", "").encode(encoding)


@pytest.mark.parametrize("widen", [-1, 30])
def test_a_wrong_cut_is_caught(tmp_path, monkeypatch, widen):
    def wrong(cut, _):
        return cut._replace(end=cut.end + widen)

    monkeypatch.setattr("miner.ontology.removal.places._widened", wrong)
    path = written(tmp_path / "a.ofn", FRAMES["ofn"] % f"{AB}\n{AC:29}")
    with pytest.raises(RemovalRefused, match="could not be proved"):
        removal(path, AB)


def test_obo_and_read_only_files_are_refused(tmp_path):
    obo = "<http://purl.obolibrary.org/obo/ZOO_%d>"
    with pytest.raises(RemovalRefused, match="not removed from files in OBO"):
        removal(written(tmp_path / "a.obo", OBO), f"SubClassOf({obo % 2} {obo % 1})")
    (path := written(tmp_path / "a.ofn", FRAMES["ofn"] % AB)).chmod(0o444)
    with pytest.raises(RemovalRefused, match="read-only"):
        removal(path, AB)
