"""Patterns for codes, and for nothing else."""

import re
from hashlib import md5
from itertools import product
from random import Random
from string import ascii_lowercase, ascii_uppercase
from uuid import UUID

import pytest

from miner.jobs import Job
from miner.model import shapes as sh
from tests.support.graphs import dataset_of
from tests.support.surveyed import by_text, surveyed

PAIRS = ["".join(pair) for pair in product(ascii_uppercase, repeat=2)][::7]
COUNTER = [f"AB-{n:04}" for n in range(60)]
WORDS = ["".join(Random(n).choices(ascii_lowercase, k=3 + n % 6)) for n in range(60)]


def things(values, kind="Thing", property=":code"):
    return "".join(f':{kind}{n} a :{kind} ; {property} "{one}" .\n' for n, one in enumerate(values))


def patterns(turtle):
    data = dataset_of(turtle)
    found = {}
    for candidate in surveyed(data, axioms=False):
        (part,) = candidate.counts.constraints
        if isinstance(part.constraint, sh.Pattern):
            assert data.count([candidate.statement], Job()) == [candidate.counts]
            found[candidate.statement] = (part.constraint.regex, part.violations)
    return sorted(found.values())


@pytest.mark.parametrize(
    ("values", "regex"),
    [
        (COUNTER, "^AB-[0-9]{4}$"),
        (PAIRS, "^[A-Z]{2}$"),
        ([one.lower() + "x" * (n % 3 == 0) for n, one in enumerate(PAIRS)], "^[a-z]{2,3}$"),
        ([f"{n * 13:03}" for n in range(70)], "^[0-9]{3}$"),
        ([f"Q{n**3}" for n in range(40)], "^Q[0-9]+$"),
        ([f"ORD-{1000 + n}9" for n in range(40)], "^ORD-[0-9]+$"),
        ([f"INV.2024.{n:03}" for n in range(40)], r"^INV\.[0-9]{4}\.[0-9]{3}$"),
        ([*COUNTER, "CD-0001"], "^[A-Z]{2}-[0-9]{4}$"),
        ([*(f"AB-{n:05}" for n in range(9000)), "CD-00001"], "^[A-Z]{2}-[0-9]{5}$"),
        (
            [str(UUID(md5(bytes([n])).hexdigest())) for n in range(40)],
            "^[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{12}$",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else len(value),
)
def test_codes_get_their_pattern(values, regex):
    assert all(re.search(regex, one) for one in values)
    assert patterns(things(values)) == [(regex, 0)]


@pytest.mark.parametrize(
    "values",
    [
        WORDS,
        [word.title() for word in WORDS],
        [word.upper() for word in WORDS],
        [word[:5] for word in WORDS if len(word) >= 5],
        [f"Room {n:03}" for n in range(60)],
        [f"name{n}" for n in range(60)],
        [str(n) for n in range(1, 900)],
        [str(1950 + n) for n in range(60)],
        [f"{n}.{n:02}" for n in range(60)],
        [f"{n * 7}-{n * 7 + 9}" for n in range(60)],
        [f"2023-{1 + n % 12:02}-{1 + n % 28:02}" for n in range(60)],
        [f"2023{1 + n % 12:02}{1 + n % 28:02}" for n in range(60)],
        [f"{1 + n % 28:02}/{1 + n % 12:02}/2023" for n in range(60)],
        [f"2023-05-01T10:{n:02}:00Z" for n in range(60)],
        [f"{n % 24:02}:{n:02}" for n in range(60)],
        [f"http://x.org/{n:03}" for n in range(60)],
        COUNTER * 3,
        COUNTER[:12],
        [*(f"AB-{n:04}" for n in range(200)), *(f"AB-{n:04}-X" for n in range(6))],
    ],
    ids=lambda values: f"{values[-1]} of {len(values)}",
)
def test_what_is_no_code_of_one_form_gets_none(values):
    assert patterns(things(values)) == []


def test_stray_values_are_violations():
    odd = ':x a :Thing ; :code :AB-0001 . :y a :Thing ; :code "AB-0002"@en .'
    assert patterns(things([*COUNTER, "AB 61", r"AB-0062\n"]) + odd) == [("^AB-[0-9]{4}$", 3)]


@pytest.mark.parametrize("property", ["rdfs:label", ":title"])
def test_a_label_is_no_code(property):
    assert patterns(things(PAIRS, property=property)) == []


def test_the_widest_class_of_one_form_gets_it():
    turtle = things(PAIRS, "Land") + things(COUNTER, "Part")
    turtle += "".join(f":Land{n} a :Island ." for n in range(30))
    turtle += ":Land rdfs:subClassOf :Coded . :Part rdfs:subClassOf :Coded ."
    assert patterns(turtle) == [("^AB-[0-9]{4}$", 0), ("^[A-Z]{2}$", 0)]


def test_tagged_text_has_one_value_to_a_language_even_with_one_value():
    turtle = "".join(f':t{n} a :Topic ; :title "t {n}"@en ; :note "n {n}" .' for n in range(30))
    found = by_text(surveyed(dataset_of(turtle)))
    assert found["Topic: title uniqueLang"].counts.confirmations == 30
    assert "Topic: note uniqueLang" not in found
