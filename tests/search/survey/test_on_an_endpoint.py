"""A whole survey of a real server, against the same survey of the file."""

import json

from miner.syntax.statements import id_of
from tests.support.commands import axiomine
from tests.support.graphs import HEADER, dataset_of, triples_of
from tests.support.servers import oxigraph
from tests.support.surveyed import staff, surveyed


def test_a_sample_that_takes_in_every_instance_finds_what_the_file_does(tmp_path):
    def counts(source, *options):
        output = tmp_path / "run.json"
        result = axiomine("survey", "--data", source, *options, "-o", output)
        assert result.status == 0, result.err
        candidates = json.loads(output.read_text(encoding="utf-8"))["candidates"]
        return {one["id"]: (one["reference"], one["confirmations"]) for one in candidates}

    data = tmp_path / "staff.ttl"
    turtle = staff() + "".join(f':company{n} :taxCode "TX.{n:04}" .' for n in range(40))
    data.write_text(HEADER + turtle, encoding="utf-8")
    with oxigraph(tmp_path) as server:
        server.load(triples_of(turtle))
        sampled = counts(server.address, "--way", "sample")
    # Review adds restatements where it can count them, which on a server it cannot.
    on_the_file = counts(data)
    searched = {id_of(one.statement) for one in surveyed(dataset_of(turtle))}
    assert searched <= sampled.keys()
    assert {key: sampled[key] for key in searched} == {key: on_the_file[key] for key in searched}
