"""Graphs to survey: one with planted regularities, and seeded random ones."""

from random import Random

from miner.jobs import Job
from miner.model.terms import literal
from miner.model.vocabulary import RDF, RDFS, XSD
from miner.search.survey.surveying import SurveySettings, survey
from miner.syntax.display import display_text
from miner.syntax.names import Names
from tests.support.graphs import EX, PREFIXES

NAMES = Names(PREFIXES, "en")


def surveyed(data, **settings):
    return list(survey(data, SurveySettings(**settings), Job()))


def by_text(candidates):
    return {display_text(one.statement, NAMES): one for one in candidates}


def staff():
    """Turtle: 120 people, 40 of them students, 40 companies, 40 schools and 20 cities."""
    lines = []
    for n in range(20):
        lines.append(f':city{n} a :City ; rdfs:label "c{n}"@en, "s{n}"@de ; :planet :earth .')
        lines.append(f":city{n} :twin :city{n ^ 1} ; :area {n + 1}{'.5' * (n > 0)} .")
        lines += [f":city{n} :eastOf :city{other} ." for other in range(n)]
    for n in range(40):
        lines.append(f":company{n} a :Company, :Firm ; :seat :city{n % 20} .")
        lines.append(f":company{n} :site <http://sites.example/a.b/{n}> .")
        lines.append(f":school{n} a :School .")
    for n in range(120):
        person, company = f":person{n}", f":company{n % 40}"
        age = '"old"' if n == 7 else 20 + n % 50
        lines.append(f'{person} a :Person ; :id "p{n}" ; :age {age} .')
        lines.append(
            f'{person} :status "{("active", "retired", "away")[n % 3] if n else "actve"}" .'
        )
        lines.append(f"{person} :parent :person{(n + 1) % 120}, :person{(n + 2) % 120} .")
        lines.append(f"{person} :likes :{('city', 'school')[n % 2]}{n % 20} .")
        lines.append(f"{person} :worksFor {company} ; :knowsOf {company}, :company{(n + 1) % 40} .")
        lines.append(f"{company} :employs {person} .")
        lines.append(f"{person} :loves :city{n % 2} ; :hates :city{1 - n % 2} .")
        if n < 40:
            lines.append(f"{person} a :Student ; :attends :school{n % 10} .")
    return "\n".join(lines)


def random_graph(seed, type_property=RDF.type):
    """Regular enough for much to be found, with every sort of irregularity in it."""
    random = Random(seed)
    classes = [EX[name] for name in "ABCDE"]
    nodes = [f"_:n{n}" if n % 17 == 16 else EX[f"n{n}"] for n in range(random.randint(20, 70))]
    noise = random.choice([0, 0.03, 0.08])
    triples = set()
    members = {term: [] for term in classes}
    for node in nodes:
        first = random.randrange(len(classes))
        for term in {classes[first], classes[first // 2] if random.random() > noise else EX.E}:
            triples.add((node, type_property, term))
            members[term].append(node)
    pools = [
        *members.values(),
        members[EX.C] + members[EX.E],
        [EX[f"untyped{n}"] for n in range(3)],
        [literal(str(n), XSD.integer) for n in range(200)],
        [literal("1", XSD.integer), literal("2.5", XSD.decimal), literal("3", XSD.int)],
        [literal(text, language=tag) for text in "ab" for tag in ("en", "en-gb", "fr")],
        [literal("same")],
    ]
    strays = [*nodes[:3], literal("x", XSD.integer), literal("stray"), EX.untyped]
    for number in range(6):
        property = EX[f"p{number}"]
        for owner in random.sample(classes, 2)[: random.randint(1, 2)]:
            pool, how_many = random.choice(pools) or nodes, random.choice([(1,), (2,), (0, 1, 3)])
            for node in members[owner]:
                for _ in range(random.choice(how_many)):
                    value = random.choice(strays if random.random() < noise else pool)
                    triples.add((node, property, value))
    for subject, predicate, value in sorted(triples):
        if predicate == EX.p0 and random.random() > noise:
            triples.add((subject, EX.wider, value))
        if predicate == EX.p1 and value[0] != '"' and random.random() > noise:
            triples.add((value, EX.p1 if seed % 2 else EX.back, subject))
    if random.random() < 0.3:
        triples.add((EX.E, RDFS.subClassOf, EX.B))
    return sorted(triples)
