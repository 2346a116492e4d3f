"""Saving into a large file looks at an excerpt, and writes what a look at the whole would."""

import pytest

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import literal
from miner.model.vocabulary import OWL, RDF, RDFS
from miner.ontology.insertion import excerpt, inserting
from tests.support.graphs import EX
from tests.support.ontologies import planned, written

# The start of each file, a class in it, and its end.
FILES = {
    "a.ttl": (
        f"@prefix : <{EX}> .\nPREFIX owl: <{OWL}>\n\n:p a owl:ObjectProperty .\n\n",
        ':C{0} a owl:Class ;\n  :note "é😀 . {0}" ;\n  :see [ :note "<a>" ] .\n\n# next\n',
        "",
    ),
    "a.nt": (
        f"{EX.p} {RDF.type} {OWL.ObjectProperty} .\n",
        f'{EX["C{0}"]} {RDF.type} {OWL.Class} .\n_:b{{0}} {EX.note} "é😀" .\n',
        "",
    ),
    "a.owl": (
        '<!DOCTYPE r:RDF [<!ENTITY n "a note">]>\n'
        f'<r:RDF xml:base="{EX}" xmlns="{EX}" xmlns:r="{RDF}" xmlns:owl="{OWL}">\n'
        '  <owl:ObjectProperty r:about="p"/>\n',
        '  <owl:Class r:about="C{0}">\n    <note>é😀 &n;</note>\n  </owl:Class> <!-- <b> -->\n',
        "</r:RDF>\n",
    ),
}
SOME = ex.SomeValuesFrom(ex.ObjectProperty(EX.q), ex.Class(EX.C7))
ADDED = [
    ax.SubClassOf(ex.Class(EX.C41), SOME),
    ax.SubClassOf(ex.Class(EX.New), ex.Class(EX.C3)),
    ax.DisjointClasses(frozenset(ex.Class(EX[f"C{number}"]) for number in (1, 2, 59))),
]


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("name", FILES)
def test_an_excerpt_gives_the_same_edit(tmp_path, monkeypatch, name, line_end):
    start, each, end = FILES[name]
    text = (start + "".join(map(each.format, range(60))) + end).replace("\n", line_end)
    path = written(tmp_path / name, text)
    annotations = {ADDED[0]: [(RDFS.comment, literal("why"))]}
    whole = planned(path, *ADDED, annotations=annotations)

    lengths, prove = [], inserting._proved
    monkeypatch.setattr(excerpt, "SMALLEST_EXCERPTED", 0)
    monkeypatch.setattr(excerpt, "SAMPLE_SIZE", 5)
    monkeypatch.setattr(
        inserting,
        "_proved",
        lambda file, *rest: lengths.append(len(file.document.text)) or prove(file, *rest),
    )
    partial = planned(path, *ADDED, annotations=annotations)
    assert max(lengths) < len(text) / 3
    assert partial.diff == whole.diff
    assert (partial.path, partial.content) == (path, whole.content)
