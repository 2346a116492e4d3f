"""Data with no ontology, in which one union recurs and only some pairs are seen to be disjoint.

Countries and provinces have cities, and rivers and lakes lie in either.
"""

from tests.support.graphs import HEADER

CLASSES = {"City", "Country", "Province", "River", "MountainLake"}
PROPERTIES = {"hasCity", "locatedIn", "nickName"}


def regions_file(folder):
    lines = [HEADER, ':locatedIn rdfs:label "liegt in"@de .', ':city0 :nickName "Big" .']
    for number in range(120):
        lines.append(f":city{number} a :City .")
    for number in range(30):
        lines.append(f":country{number} a :Country ; :hasCity :city{number} .")
        lines.append(f":province{number} a :Province ; :hasCity :city{number + 30} .")
        place = f":country{number}" if number % 2 else f":province{number}"
        lines.append(f":river{number} a :River ; :locatedIn {place} .")
        lines.append(f":lake{number} a :MountainLake ; :locatedIn {place} .")
    path = folder / "regions.ttl"
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path
