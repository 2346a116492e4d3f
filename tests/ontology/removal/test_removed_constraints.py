"""Taking single constraints out of shapes, however the file has gathered them."""

import pytest

from miner.jobs import Job
from miner.model.candidates import Candidate, Counts
from miner.model.shape_parts import parts_of
from miner.syntax.names import Names
from miner.syntax.shacl.reader import parse_shape
from miner.workflows.writing.removing import RemovalRefused
from miner.workflows.writing.saving import apply_edit
from miner.workflows.writing.saving_shapes import ShapesToSave
from tests.support.ontologies import prefix_lines, written
from tests.support.removals import old_and_new, removal

HEADER = prefix_lines("@prefix {}: <{}> .") + "@prefix sh: <http://www.w3.org/ns/shacl#> .\n"
S = ":S sh:targetClass :A"
REQUIRED = "sh:property [ sh:path :p ; sh:minCount 1 ]"


def shape(constraints):
    return parse_shape(f"{HEADER}[] sh:targetClass :A ; {constraints} .")


@pytest.mark.parametrize(
    ("marked", "gone"),
    [
        (f"{S} ; sh:property [ sh:path :p ;« sh:minCount 1 ;» sh:maxCount 1 ] .", REQUIRED),
        (f"{S}« ; sh:property [ sh:path :p ; sh:name 'p' ; sh:minCount 1 ]» .", REQUIRED),
        (f"{S} ; sh:closed true ; sh:property [ sh:path :p« ; sh:minCount 1» ] .", REQUIRED),
        (f"{S} ; sh:property :P . :P sh:path :p« ; sh:minCount 1» .", REQUIRED),
        (f"{S}« ; sh:property :P» . :T sh:property :P . :P sh:path :p ; sh:minCount 1 .", REQUIRED),
        (f"{S} ; sh:path :p« ; sh:minCount 1» . :T sh:targetClass :B ; {REQUIRED} .", REQUIRED),
        (f"[] sh:targetClass :A ; sh:node [ sh:class :B« ; {REQUIRED}» ] .", REQUIRED),
        (f":A a owl:Class, sh:NodeShape« ; {REQUIRED}» .", REQUIRED),
        (f"{S} ; sh:class :B« ; sh:pattern 'a' ; sh:flags 'i'» .", "sh:flags 'i'; sh:pattern 'a'"),
        (f"{S} ;« sh:or ([sh:class :B] [sh:class :C]) ;» sh:class :B .",
         "sh:or ([sh:class :C] [sh:class :B])"),
        (f"{S} ;« sh:closed true ; sh:ignoredProperties (:q) ;» {REQUIRED} .",
         "sh:closed true ; sh:ignoredProperties (:p :q)"),
        (f"{S} ; sh:property [ sh:path [sh:inversePath :p] ; sh:class :B« ;"
         " sh:qualifiedValueShape [sh:class :C] ; sh:qualifiedMinCount 1» ] .",
         "sh:property [ sh:path [sh:inversePath :p] ; sh:qualifiedMinCount 1 ;"
         " sh:qualifiedValueShape [sh:class :C] ]"),
    ],
)  # fmt: skip
def test_only_the_constraint_goes(tmp_path, marked, gone):
    old, new = old_and_new(HEADER + marked)
    assert removal(written(tmp_path / "a.ttl", old), shape(gone)).content.decode() == new


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (f"{S}, :B ; {REQUIRED} .", "other targets too"),
        (f"{S} ; sh:property :P . :T sh:property :P . :P sh:path :p; sh:minCount 1; sh:class :B .",
         "a shape that others use too"),
        (f"{S} ; sh:property [ sh:path :p ; sh:minCount 2 ] .", "does not state it"),
    ],
)  # fmt: skip
def test_a_constraint_stays_if_others_would_lose_it_or_it_is_absent(tmp_path, text, reason):
    with pytest.raises(RemovalRefused, match=reason):
        removal(written(tmp_path / "a.ttl", HEADER + text), shape(REQUIRED))


def test_a_constraint_is_replaced(tmp_path):
    old, new = (f"sh:property [ sh:path :p ; sh:minCount 1 ; sh:maxCount {most} ]" for most in "12")
    path = written(tmp_path / "a.ttl", f"{HEADER}{S} ;\n  {old} .\n")
    to_save = ShapesToSave([Candidate(shape(new), Counts(), shape=shape(new))], Names())
    after = apply_edit(removal(path, shape(old), shapes=to_save), Job())
    assert set().union(*map(parts_of, after.shapes)) == parts_of(shape(new))
