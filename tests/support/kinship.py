"""A generated family tree, whose aunts are worked out here by plain Python."""

import random
from typing import NamedTuple

from tests.support.graphs import HEADER

ONTOLOGY = f"""{HEADER}
<http://example.org/> a owl:Ontology .
:Person a owl:Class .
:Woman a owl:Class ; rdfs:subClassOf :Person .
:Man a owl:Class ; rdfs:subClassOf :Person .
:Mother a owl:Class ; rdfs:subClassOf :Woman .
:child a owl:ObjectProperty .
:sibling a owl:ObjectProperty .
:spouse a owl:ObjectProperty .
"""
MOTHER = "Mother EquivalentTo Woman and (child some owl:Thing)"
AUNT = (
    "Aunt EquivalentTo Woman and ((sibling some (child some owl:Thing)) or "
    "(spouse some (sibling some (child some owl:Thing))))"
)


class Kinship(NamedTuple):
    ontology: object
    data: object
    aunts: object  # files of one IRI a line
    others: object


def kinship(folder, seed=4):
    chance, people, triples = random.Random(seed), {}, []
    siblings, spouses, parents = {}, {}, set()

    def born(sex):
        people[name := f"p{len(people)}"] = sex
        return name

    def live(person, generations):
        if chance.random() < 0.2:
            return
        spouse = born("Man" if people[person] == "Woman" else "Woman")
        spouses.update({person: spouse, spouse: person})
        size = chance.choice([0, 1, 2, 3]) if generations else 0
        children = [born(chance.choice(["Man", "Woman"])) for _ in range(size)]
        for child in children:
            siblings[child] = set(children) - {child}
            parents.update([person, spouse])
            triples.extend(f":{one} :child :{child} ." for one in (person, spouse))
            live(child, generations - 1)

    for _ in range(25):
        live(born("Woman"), 3)
    for one, sex in people.items():
        triples.append(f":{one} a :{'Mother' if sex == 'Woman' and one in parents else sex} .")
        triples.extend(f":{one} :sibling :{other} ." for other in sorted(siblings.get(one, ())))
    triples.extend(f":{one} :spouse :{other} ." for one, other in spouses.items())
    aunts = {
        one
        for one, sex in people.items()
        if sex == "Woman"
        and parents & {*siblings.get(one, ()), *siblings.get(spouses.get(one), ())}
    }
    files = Kinship(*(folder / name for name in ("kin.ttl", "data.ttl", "aunts.txt", "others.txt")))
    files.ontology.write_text(ONTOLOGY)
    files.data.write_text(HEADER + "\n".join(triples))
    for path, names in ((files.aunts, aunts), (files.others, people.keys() - aunts)):
        path.write_text("".join(f"http://example.org/{one}\n" for one in sorted(names)))
    return files
