import pytest

from miner.jobs import Job
from miner.ontology.opening import open_ontology
from tests.support.rdf_files import E, loaded, written

COUNT = 300
FACT = f"<{E}sN> <{E}p> <{E}o>"
REIFIES = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies>"
XML = (
    f'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="{E}" '
    'rdf:version="1.2">\n{}</rdf:RDF>'
)
NODE = f'<rdf:Description rdf:about="{E}sN">{{}}</rdf:Description>'
VALUE = f'<p rdf:resource="{E}o"/>'
FILES = {
    "annotated.ttl": ("@version '1.2' .\n{}", FACT + f" {{| <{E}by> 1 |}} ."),
    "quoted.ttl": ("{}", f"<< {FACT} >> <{E}by> 1 ; <{E}at> 2 . {FACT} ."),
    "named.trig": ('VERSION "1.2"\n<a:g> {{\n{}}}', f"{FACT} ~ <{E}rN> ."),
    "terms.nt": ('VERSION "1.2"\n{}', f"{FACT} .\n_:rN {REIFIES} <<( {FACT} )>> ."),
    "star.nt": ("{}", f'<< {FACT} >> <{E}by> "me" .\n{FACT} .'),
    "terms.nq": ("{}", f"_:rN {REIFIES} <<( {FACT} )>> <a:g> .\n{FACT} <a:g> ."),
    "annotated.rdf": (XML, NODE.format(VALUE.replace("/>", ' rdf:annotationNodeID="rN"/>'))),
    "terms.rdf": (XML, NODE.format(f'{VALUE}<q rdf:parseType="Triple">{NODE.format(VALUE)}</q>')),
}


def annotated(folder, name):
    whole, each = FILES[name]
    lines = (each.replace("sN", f"s{n}").replace("rN", f"r{n}") + "\n" for n in range(COUNT))
    return written(folder / name, whole.format("".join(lines)))


@pytest.mark.parametrize("name", FILES)
def test_the_asserted_triples_load_with_one_warning(tmp_path, name):
    triples, (warning,) = loaded(annotated(tmp_path, name))
    facts = {(f"<{E}s{n}>", f"<{E}p>", f"<{E}o>") for n in range(COUNT)}
    assert {triple for triple in triples if triple[0][0] == "<"} == facts
    assert "RDF 1.2" in warning and f"{COUNT} statements" in warning


def test_several_files_share_the_warning(tmp_path):
    for name in ("annotated.ttl", "terms.nt"):
        annotated(tmp_path, name)
    (warning,) = loaded(tmp_path)[1]
    assert f"{2 * COUNT} statements" in warning


def test_an_ontology_warns_once_too(tmp_path):
    open_ontology(annotated(tmp_path, "annotated.ttl"), job := Job())
    assert len(job.warnings) == 1 and "RDF 1.2" in job.warnings[0]
