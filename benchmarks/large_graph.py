"""A typed graph of any size that is shaped like an extract of an encyclopaedia.

Classes form a tree and differ widely in size. An entity has its class and that class's ancestors as
types, a label, and the properties of each of its types. Links prefer popular targets, and a few
values are missing, repeated or of the wrong class. Entities are written one after another.

    python -m benchmarks.large_graph FILE TRIPLES
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from miner.model.vocabulary import RDF, RDFS, XSD, Namespace

ONTOLOGY = Namespace("http://example.org/ontology/")
RESOURCE = Namespace("http://example.org/resource/")
TOP_CLASSES, SUBCLASSES, PROPERTIES_OF_A_CLASS = 8, 6, 3
ERROR_RATE = 0.01
_ENTITIES_IN_A_BATCH = 5_000
_KINDS = ("link", "link", "link", "integer", "date", "decimal", "text")


@dataclass(frozen=True)
class _Property:
    term: str
    kind: str
    target: int
    presence: float
    repetition: float


def class_term(number: int) -> str:
    """Class 0 is the largest. The first TOP_CLASSES have no superclass."""
    return ONTOLOGY[f"Class{number}"]


def write_large_graph(path: Path, triples: int, seed: int = 1, classes: int = 300) -> Path:
    """Writes N-Triples: whole entities, until there are about this many distinct triples."""
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(_Generator(triples, seed, classes).text())
    return path


class _Generator:
    def __init__(self, triples: int, seed: int, classes: int) -> None:
        self._random = random = np.random.default_rng(seed)
        self._lineages = [_lineage(number) for number in range(classes)]
        self._properties = [
            [
                _Property(
                    ONTOLOGY[f"property{(owner * PROPERTIES_OF_A_CLASS + place) % 3000}"],
                    _KINDS[random.integers(len(_KINDS))],
                    int(random.integers(min(classes, 40))),
                    random.choice([1, 1, 0.98, 0.7, 0.2]),
                    random.choice([0, 0, 0.02, 0.5]),
                )
                for place in range(PROPERTIES_OF_A_CLASS)
            ]
            for owner in range(classes)
        ]
        shares = 1 / (np.arange(classes) + 3)
        shares /= shares.sum()
        of_a_type = [1 + sum(p.presence * (1 + p.repetition) for p in o) for o in self._properties]
        sizes = [1 + sum(of_a_type[owner] for owner in lineage) for lineage in self._lineages]
        entities = max(round((triples - classes + TOP_CLASSES) / (shares @ sizes)), 1)
        self._class_of = random.choice(classes, entities, p=shares)
        self._members = [np.flatnonzero(self._class_of == number) for number in range(40)]

    def text(self) -> Iterator[str]:
        for number, lineage in enumerate(self._lineages):
            for parent in lineage[1:2]:
                yield f"{class_term(number)} {RDFS.subClassOf} {class_term(parent)} .\n"
        for start in range(0, len(self._class_of), _ENTITIES_IN_A_BATCH):
            chances = self._chances()
            batch = self._class_of[start : start + _ENTITIES_IN_A_BATCH].tolist()
            for entity, own_class in enumerate(batch, start):
                subject = _entity(entity)
                facts = dict.fromkeys(self._facts(entity, own_class, chances))
                yield "".join([f"{subject} {fact} .\n" for fact in facts])

    def _chances(self) -> Iterator[float]:
        while True:
            yield from self._random.random(10_000).tolist()

    def _facts(self, entity: int, own_class: int, chances: Iterator[float]) -> Iterator[str]:
        yield f'{RDFS.label} "Entity number {entity}"@en'
        for owner in self._lineages[own_class]:
            yield f"{RDF.type} {class_term(owner)}"
            for one in self._properties[owner]:
                if next(chances) < one.presence:
                    for _ in range(1 + (next(chances) < one.repetition)):
                        yield f"{one.term} {self._value(one, next(chances), next(chances))}"

    def _value(self, one: _Property, chance: float, error: float) -> str:
        match one.kind:
            case "integer":
                return f'"{int(10 ** (6 * chance))}"^^{XSD.integer}'
            case "decimal":
                return f'"{chance * 1000:.3f}"^^{XSD.decimal}'
            case "date":
                day = int(chance * 200 * 336)
                date = f"{1820 + day // 336}-{day // 28 % 12 + 1:02}-{day % 28 + 1:02}"
                return f'"{date}"^^{XSD.date}'
            case "text":
                return f'"A few words on matter {int(chance * len(self._class_of))}"'
        members = self._members[one.target]
        if error < ERROR_RATE or not len(members):
            return _entity(int(chance * len(self._class_of)))
        return _entity(members.item(int(chance**3 * len(members))))


def _entity(number: int) -> str:
    return RESOURCE[f"Entity_{number}"]


def _lineage(number: int) -> list[int]:
    if number < TOP_CLASSES:
        return [number]
    return [number, *_lineage((number - TOP_CLASSES) // SUBCLASSES)]


if __name__ == "__main__":
    write_large_graph(Path(sys.argv[1]), int(sys.argv[2]))
