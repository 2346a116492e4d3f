"""Corrupting a graph in five ways, and a plain ranking to compare with."""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Iterable

from miner.model.terms import Term, Triple, datatype_of, is_literal, lexical_form, literal
from miner.model.vocabulary import XSD, is_reserved

SHARE = 0.015
WAYS = ("wrong type", "value of another class", "value swapped", "wrong datatype", "value dropped")


def corrupted(
    triples: Iterable[Triple], typing: Term, seed: int
) -> tuple[list[Triple], dict[Term, str]]:
    """The triples, and the way in which each chosen node was changed. The ways take turns."""
    draw, ordered = random.Random(seed), sorted(triples)
    said, types, values = defaultdict(list), defaultdict(set), defaultdict(list)
    for subject, predicate, value in ordered:
        said[subject].append((predicate, value))
        values[predicate].append(value)
        if predicate == typing and not is_reserved(value):
            types[subject].add(value)
    nodes = sorted(types)

    def change(node: Term, way: str) -> list[tuple[Term, Term]] | None:
        own, other = said[node], draw.choice(nodes)
        if way == "wrong type":
            kept = [one for one in own if one[0] != typing]
            new_types = [(typing, one) for one in sorted(types[other])]
            return None if types[other] == types[node] else kept + new_types
        usable = [one for one in own if one[0] != typing]
        if way == "value of another class":
            usable = [one for one in usable if one[1] in types]
        elif way == "wrong datatype":
            usable = [one for one in usable if is_literal(one[1])]
        if not usable:
            return None
        predicate, old = draw.choice(usable)
        rest = [one for one in own if one != (predicate, old)]
        if way == "value dropped":
            return rest
        if way == "value of another class":
            new = other if types[other] != types[old] else old
        elif way == "value swapped":
            new = draw.choice(values[predicate])
        else:
            new = literal(
                lexical_form(old), XSD.integer if datatype_of(old) == XSD.string else None
            )
        return None if (predicate, new) in own else [*rest, (predicate, new)]

    planted: dict[Term, str] = {}
    ways = list(WAYS)
    while len(planted) < round(SHARE * len(nodes)):
        way = ways[len(planted) % len(ways)]
        for node in (draw.choice(nodes) for _ in range(1000)):
            if node not in planted and (changed := change(node, way)) is not None:
                said[node], planted[node] = changed, way
                break
        else:
            ways.remove(way)  # a graph without literals has no datatypes to get wrong
    return [(node, *one) for node, own in said.items() for one in own], planted


def baseline(triples: list[Triple], typing: Term) -> list[Term]:
    """Nodes by the summed log rarity of their features among nodes with the same set of types."""
    types, features = defaultdict(set), defaultdict(set)
    for subject, predicate, value in triples:
        if predicate == typing:
            types[subject].add(value)
    for subject, predicate, value in triples:
        if predicate != typing:
            kind = datatype_of(value) if is_literal(value) else frozenset(types.get(value, ()))
            features[subject].add((predicate, kind))
    groups = defaultdict(list)
    for node, classes in types.items():
        groups[frozenset(classes)].append(node)
    scores = {}
    for members in groups.values():
        size = len(members)
        counts = Counter(feature for node in members for feature in features[node])
        usual = [feature for feature, count in counts.items() if count > 0.9 * size]
        for node in members:
            present = [counts[feature] for feature in features[node]]
            absent = [size - counts[feature] for feature in usual if feature not in features[node]]
            scores[node] = math.fsum(math.log(size / count) for count in present + absent)
    return sorted(scores, key=lambda node: (-round(scores[node], 6), node))
