"""Graphs of random records, in which conditional rules are planted among decoys."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random

BASE = "http://example.org/planted#"
_HEAD = f"""@prefix : <{BASE}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
"""
_KINDS, _VALUES_OF_A_KIND = 6, 30
_PROPERTIES = ("one", "one", "one", "several", "several", "several", "keyword", "keyword", "text")
_CONCLUSIONS = ("some", "only", "max", "value", "text")
_STYLES = {"some": "one", "only": "several", "max": "several", "value": "keyword", "text": "text"}
_DECOY_STRENGTH = 0.7

Values = list[tuple[int, int]]  # each is a kind, and a number within it


@dataclass(frozen=True)
class Property:
    name: str
    style: str
    weights: tuple[float, ...]  # of its kinds of value
    presence: float

    def draw(self, random: Random) -> Values:
        if random.random() >= self.presence:
            return []
        count = random.choice((1, 2, 2, 3)) if self.style == "several" else 1
        kinds = random.choices(range(_KINDS), self.weights, k=count)
        return [(kind, random.randrange(_VALUES_OF_A_KIND)) for kind in kinds]

    def term(self, kind: int, number: int) -> str:
        literals = {"keyword": f'"word{kind}"', "text": f'"{kind}{number:03}"'}
        return literals.get(self.style, f":{self.name}_{kind}_{number}")

    def having(self, kind: int, word: str = "some") -> str:
        """In Manchester syntax."""
        if self.style in ("keyword", "text"):
            test = f'value "word{kind}"' if self.style == "keyword" else "some rdfs:Literal"
        else:
            test = "max 1" if word == "max" else f"{word} {self.name}Kind{kind}"
        return f"{self.name} {test}"


@dataclass(frozen=True)
class Rule:
    owner: str
    condition: Property
    given: int
    conclusion: Property
    wanted: int
    demand: str
    strength: float  # below 1 for a decoy

    def __str__(self) -> str:
        then = self.conclusion.having(self.wanted, self.demand)
        return f"{self.owner} and {self.condition.having(self.given)} SubClassOf {then}"

    def apply(self, record: dict[Property, Values], random: Random) -> None:
        kinds = [kind for kind, _ in record[self.condition]]
        is_met = bool(kinds) if self.condition.style == "text" else self.given in kinds
        if is_met and random.random() < self.strength:
            values = record[self.conclusion] or [(0, random.randrange(_VALUES_OF_A_KIND))]
            limited = values[:1] if self.demand == "max" else [(self.wanted, n) for _, n in values]
            record[self.conclusion] = limited


class World:
    """Each class has two subclasses and 18 properties. Half of those can be conclusions.

    Beside the rules there are tendencies that hold for about three quarters, and for each class two
    properties that come together only because one subclass has both.
    """

    def __init__(self, seed: int, classes: int = 10, rules_each: int = 2) -> None:
        random = Random(seed)
        self.properties: dict[str, list[Property]] = {}
        self.rules: list[Rule] = []
        self._decoys: list[Rule] = []
        for number in range(classes):
            owner = f"Record{number}"
            own = self.properties[owner] = [
                Property(
                    f"p{number}x{place}",
                    style,
                    tuple(random.uniform(1, 3) for _ in range(_KINDS)),
                    random.uniform(0.1, 0.4) if style == "text" else random.choice((0.7, 0.9, 1)),
                )
                for place, style in enumerate(_PROPERTIES * 2)
            ]
            causes, effects = own[: len(_PROPERTIES)], own[len(_PROPERTIES) :]
            for place, demand in enumerate(random.sample(_CONCLUSIONS, rules_each + 2)):
                effect = random.choice([one for one in effects if one.style == _STYLES[demand]])
                effects.remove(effect)
                cause, is_rule = random.choice(causes), place < rules_each
                given, wanted = random.randrange(_KINDS), random.randrange(_KINDS)
                strength = 1 if is_rule else _DECOY_STRENGTH
                rule = Rule(owner, cause, given, effect, wanted, demand, strength)
                (self.rules if is_rule else self._decoys).append(rule)

    def write_ontology(self, path: Path) -> Path:
        lines = [f"<{BASE[:-1]}> a owl:Ontology ."]
        for owner, properties in self.properties.items():
            families = [(owner, 2)]
            for one in properties:
                is_link = one.style in ("one", "several")
                lines.append(f":{one.name} a owl:{'Object' if is_link else 'Datatype'}Property .")
                families += [(f"{one.name}Kind", _KINDS)] * is_link
            for family, count in families:
                lines.append(f":{family} a owl:Class .")
                stem = family + "s" * (family == owner)
                lines += [
                    f":{stem}{kind} a owl:Class ; rdfs:subClassOf :{family} ."
                    for kind in range(count)
                ]
        path.write_text(_HEAD + "\n".join(lines))
        return path

    def write_data(
        self, path: Path, seed: int, noise: float, sizes: tuple[int, int], with_rules: bool = True
    ) -> Path:
        """With the chance `noise`, a record's values of a property are drawn anew or lost."""
        path.write_text(_HEAD + "\n".join(self._lines(Random(seed), noise, sizes, with_rules)))
        return path

    def _lines(
        self, random: Random, noise: float, sizes: tuple[int, int], with_rules: bool
    ) -> Iterator[str]:
        for owner, properties in self.properties.items():
            rules = [one for one in self._decoys + self.rules * with_rules if one.owner == owner]
            for one in (one for one in properties if one.style in ("one", "several")):
                for kind in range(_KINDS):
                    for number in range(_VALUES_OF_A_KIND):
                        yield f"{one.term(kind, number)} a :{one.name}Kind{kind} ."
            for number in range(random.randint(*sizes)):
                node, subclass = f":{owner}_{number}", random.randrange(2)
                record = {one: one.draw(random) for one in properties}
                for rule in rules:
                    rule.apply(record, random)
                yield f"{node} a :{owner}s{subclass} ."
                for name in ("start", "end") * subclass:
                    if random.random() >= noise:
                        yield f'{node} :{name}{owner} "{random.randrange(10**6)}" .'
                for one, values in record.items():
                    if random.random() < noise:
                        values = one.draw(random) * (random.random() < 0.5)
                    yield from (f"{node} :{one.name} {one.term(*value)} ." for value in values)
