"""Misses that a class or a property accounts for are no errors."""

import pyshacl
import pytest
import rdflib

from miner.reports.shapes_graph.exporting import shapes_turtle
from tests.support.reviewing import Advice, many

NODES = many(":n# a :Node ; :root :r0 ; :position # .", 200) + many(":o# a :Other .", 100)
REQUIRED = "Node: root minCount 1"


def violating(advice, folder, more=""):
    """Return the nodes that pySHACL faults by the recommended shapes which mention `root`."""
    shapes = [advice.found[text] for text in advice.recommended("shape") if "root" in text]
    graph = rdflib.Graph().parse(data=shapes_turtle(shapes, advice.workspace.names))
    data = rdflib.Graph().parse(data=(folder / "data.ttl").read_text(encoding="utf-8") + more)
    report = pyshacl.validate(data, shacl_graph=graph)[1]
    return {node.rsplit("/", 1)[1] for node in report.objects(None, rdflib.SH.focusNode)}


@pytest.mark.parametrize(
    ("roots", "why"),
    [
        (":r# a :Node ; :isTop true .", "have isTop"),
        (":r# a :Node, :Top .", "5 of 5 instances of Top"),
        (":r# a :Node . :o# :lists :r# .", "are values of lists"),
    ],
)
def test_the_rule_is_offered_with_its_exception(tmp_path, roots, why):
    advice = Advice(tmp_path, NODES + many(roots, 5))
    assert advice.reason(REQUIRED) == "with explained misses"
    assert why in advice.found[REQUIRED].review.explanation
    assert len([title for title in advice.rows if "root some" in title and " or " in title]) == 1
    assert violating(advice, tmp_path) == set()
    assert violating(advice, tmp_path, ":stray a :Node .") == {"stray"}


def test_misses_with_nothing_in_common_are_errors_that_the_shape_reports(tmp_path):
    advice = Advice(tmp_path, NODES + many(":r# a :Node ; :position # .", 5))
    assert advice.reason(REQUIRED) == "recommended"
    assert violating(advice, tmp_path) == {f"r{number}" for number in range(5)}
