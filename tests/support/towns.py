"""A small graph without a fault, for tests to plant theirs in."""

import miner
from tests.support.graphs import HEADER

EX = "http://example.org/"
TOWNS, REGIONS = 200, 40


def clean():
    """For each node, its properties with their values, in Turtle."""
    nodes = {}
    for number in range(REGIONS):
        nodes[f"r{number}"] = {
            "a": [":Region"],
            ":motto": [f'"We are number {number}"@en'],
            ":area": [f"{500 + 7 * number}.5"],
            ":hasTown": [f":t{town}" for town in range(number, TOWNS, REGIONS)],
        }
    for number in range(TOWNS):
        nodes[f"t{number}"] = {
            "a": [":Town"],
            ":code": [f'"TW-{number * 37:04}"'],
            ":population": [f"{2000 + 13 * number}"],
            ":founded": [f'"{1700 + number}-03-04"^^xsd:date'],
            ":inRegion": [f":r{number % REGIONS}"],
            ":exchange": [f'"exchange {number % 25}"'],
            ":network": [f'"network {number % 25 % 5}"'],
            ":mayor": [f":m{number}"],
        }
        nodes[f"m{number}"] = {"a": [":Person"], ":age": [f"{30 + number % 40}"]}
    return nodes


def turtle(changes=()):
    """Each change is a node, a property and its new values."""
    nodes = clean()
    for node, link, *values in changes:
        nodes.setdefault(node, {})[link] = values
    lines = [
        f"{node if node[0] == '_' else ':' + node} {link} {value} ."
        for node, said in nodes.items()
        for link, values in said.items()
        for value in values
    ]
    return HEADER + "\n".join(lines)


def written(folder, changes=()):
    path = folder / "towns.ttl"
    path.write_text(turtle(changes), encoding="utf-8")
    return path


def suspects(folder, changes=(), **options):
    return miner.Miner(written(folder, changes)).suspects(**options)


def short(found):
    return [(one.node.removeprefix(EX), one.property.removeprefix(EX), one.kind) for one in found]
