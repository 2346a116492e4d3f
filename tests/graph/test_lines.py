"""The reader of N-Triples and N-Quads, against pyoxigraph."""

import random
import re

import pyoxigraph
import pytest
from hypothesis import given
from hypothesis import strategies as st

from miner.errors import InputError, LimitError
from miner.files import compression, limits
from miner.graph.loading import load_graph
from miner.graph.parsers.line_grammar import parse_line
from miner.jobs import Job
from miner.model.terms import literal
from tests.support.rdf_files import XSD, E, loaded, numbered_lines, written

GOOD = f"<{E}s> <{E}p> <{E}o> .\n"


def by_oxigraph(text, **options):
    quads = pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_QUADS, **options)
    return {(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads}


def spellings(character):
    escapes = [f"\\U{ord(character):08x}", literal(character)[1:-1]]
    if ord(character) < 0x10000:
        escapes += [f"\\u{ord(character):04X}", f"\\u{ord(character):04x}"]
    return st.sampled_from(escapes if character in '"\\\n\r' else [*escapes, character])


texts = st.lists(
    (
        st.sampled_from(" .\"\\\t\n\r<>@^#'\0\x7f\x85\u2028\ufffeé😀")
        | st.characters(codec="utf-8")
    ).flatmap(spellings),
    max_size=6,
).map("".join)
iris = st.sampled_from([f"<{E}a>", f"<{E}\\u0061>", f"<{E}é#.>", "<urn:x>", f"<{E}{'y' * 150}>"])
nodes = iris | st.sampled_from(["_:a", "_:a.b", "_:1-"])
suffixes = ["", "@en", "@EN-gb", "@ar--rtl", f"^^<{XSD}string>", f"^^<{XSD}int>", "^^<a:\\u0062>"]
literals = st.builds('"{}"{}'.format, texts, st.sampled_from(suffixes))
gaps = st.sampled_from([" ", " ", " ", " ", "\t", "  "])
endings = st.sampled_from([" .\n"] * 5 + [".\n", " .\r\n", " .\r", "\t.\n\n", " . # a .\n"])
graph_names = st.sampled_from(["", "", f" <{E}g>", " _:g"])
lines = st.tuples(nodes, gaps, iris, gaps, nodes | literals, graph_names, endings).map("".join)


@given(st.lists(lines, max_size=12), st.sampled_from([16, 100, 2**20]))
def test_every_spelling_is_read_as_oxigraph_reads_it(tmp_path, statements, block_size):
    text = GOOD + "".join(statements)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compression, "BLOCK_SIZE", max(block_size, len(GOOD)))
        assert loaded(written(tmp_path / "data.nq", text)) == (by_oxigraph(text), [])


@pytest.mark.parametrize("graph", ["", f" <{E}g>"])
def test_mutated_lines_are_read_rightly_or_skipped(tmp_path, monkeypatch, graph):
    monkeypatch.setattr(limits, "MAX_BAD_LINE_PERCENTAGE", 100)
    chance = random.Random(1)
    values = [f"<{E}o>", '"a b"', '"a\\n\\u00e9"@en-gb', f'"1"^^<{XSD}int>', "_:b1"]
    mutants = []
    for number in range(3000):
        line = list(f"<{E}s{number}> <{E}p> {chance.choice(values)}{graph} .")
        for _ in range(chance.randint(1, 2)):
            place = chance.randrange(len(f"<{E}s{number}"), len(line))
            line[place : place + chance.randint(0, 1)] = chance.choice(["", *' \t"<>\\._:@^#u\0A'])
        mutants.append("".join(line) + "\n")
    # RDF 1.1 allowed a colon in the label of a blank node, and pyoxigraph does not.
    mutants = [line for line in mutants if not re.search(r"_:[\w.]*:", line)]
    path = written(tmp_path / "data.nq", GOOD * 200 + "".join(mutants))
    triples, warnings = loaded(path)
    expected, bad = by_oxigraph(GOOD), 0
    for line in mutants:
        try:
            expected |= by_oxigraph(line)
        except SyntaxError:
            try:  # we also take relative IRIs, and IRIs that only the IRI standard forbids
                expected.add(triple := parse_line(line[:-1], path.as_uri())[0])
                assert by_oxigraph(" ".join([*triple, "."]), lenient=True) == {triple}
                assert by_oxigraph(line, lenient=True)
            except InputError:
                bad += 1
    assert triples == expected
    assert 500 < bad < 2500
    assert warnings[0] == f"{path}: skipped {bad:,} bad lines; the first 50 follow"


def test_bad_lines_are_counted_and_listed(tmp_path):
    bad = [
        (f"<{E}s> <{E}p> <{E}a b> .", f"'{E}a b' is not an IRI: it contains ' '"),
        (f'"x" <{E}p> <{E}o> .', 'expected a subject, found \'"x" <'),
        (f"<{E}s> _:p <{E}o> .", "expected a predicate"),
        (f'<{E}s> <{E}p> "a\\qb" .', "expected an object"),
        (f'<{E}s> <{E}p> "\\uD800" .', "\\uD800 is not a character"),
        (f'<{E}s> <{E}p> "a"@e_n .', "'e_n' is not a language tag"),
        (f"<{E}s> <{E}p> <{E}o>", "expected a full stop, found nothing"),
        (f"<{E}s> <{E}p> <<( <{E}s> <{E}p> <{E}o> .", "expected an object"),
    ]
    text = "".join(f"{GOOD}# fine\r\n{line}\n" for line, _ in bad)
    path = written(tmp_path / "dump.nt", text + GOOD)
    graph = load_graph([path], job := Job())
    assert len(graph) == 1
    assert len(graph.terms) == 3
    assert job.warnings[0] == f"{path}: skipped 8 bad lines"
    for number, (warning, (_, reason)) in enumerate(zip(job.warnings[1:], bad, strict=True), 1):
        assert warning.startswith(f"{path}, line {3 * number}: {reason}")


def test_line_numbers_run_on_over_blocks(tmp_path, monkeypatch):
    text = (numbered_lines(30) + "oops\n").replace("\n", "\r\n")
    path = written(tmp_path / "dump.nt", text)
    for size in range(100, 160):
        monkeypatch.setattr(compression, "BLOCK_SIZE", size)
        assert ", line 31: " in loaded(path)[1][1]


def test_a_stray_byte_costs_one_line_of_a_utf8_dump(tmp_path):
    content = f'<{E}s> <{E}p> "é ü" .\n'.encode() + f'<{E}s> <{E}p> "é" .\n'.encode("latin-1")
    triples, warnings = loaded(written(tmp_path / "dump.nt", content))
    assert triples == {(f"<{E}s>", f"<{E}p>", '"é ü"')}
    assert "line 2: byte 0xE9 is not UTF-8" in warnings[1]


def test_too_many_bad_lines_are_an_error(tmp_path):
    assert len(loaded(written(tmp_path / "a.nt", numbered_lines(950) + "x\n" * 50))[0]) == 950
    with pytest.raises(LimitError, match=r"line 950: .* 51 of 1,000 statements are bad"):
        loaded(written(tmp_path / "b.nt", numbered_lines(949) + "x\n" * 51))


def test_what_other_programs_write_is_understood(tmp_path):
    text = f'{GOOD}\ufeff<#a> <{E}p> "\\uD83D\\uDE00 \\\\uD83D" .\n<{E}s><{E}p><{E}100%>.'
    path = written(tmp_path / "data.nt", text)
    assert loaded(path) == (
        {
            *by_oxigraph(GOOD),
            (f"<{path.as_uri()}#a>", f"<{E}p>", '"😀 \\\\uD83D"'),
            (f"<{E}s>", f"<{E}p>", f"<{E}100%>"),
        },
        [],
    )


@pytest.mark.parametrize("before", [1, 500])
@pytest.mark.parametrize(
    "turtle", [f"@prefix : <{E}> .\n:s :p 1, _:x .", f"<{E}s>\n  <{E}p> 1 ;\n  <{E}p> _:x ."]
)
def test_turtle_that_begins_like_ntriples_is_read_as_turtle(tmp_path, before, turtle):
    text = f"_:x <{E}p> <{E}o> .\n" + numbered_lines(before) + turtle
    triples, warnings = loaded(written(tmp_path / "data", text))
    assert (len(triples), warnings) == (before + 3, [])
    assert {(f"<{E}s>", f"<{E}p>", "_:x"), ("_:x", f"<{E}p>", f"<{E}o>")} < triples
