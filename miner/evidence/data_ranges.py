"""Which literals lie in a data range."""

from collections.abc import Callable
from typing import assert_never

import numpy as np

from miner.errors import InputError
from miner.evidence.equality import EqualLiterals
from miner.graph.index import Graph
from miner.graph.nodesets import Ids, Mask, contains, distinct
from miner.model import expressions as ex
from miner.model.datatypes import with_supertypes
from miner.model.shapes import SIDE_SIGNS
from miner.model.terms import Term, language_of, lexical_form, local_name
from miner.model.values import compare
from miner.syntax.shacl.regexes import matcher

# The results of `compare` that satisfy each sign.
_ORDERS = {">=": (0, 1), ">": (1,), "<=": (-1, 0), "<": (-1,)}
ALLOWED_ORDERS = {name: _ORDERS[sign] for name, sign in SIDE_SIGNS.items()}
_LENGTH_TESTS: dict[str, Callable[[int, int], bool]] = {
    "length": int.__eq__,
    "minLength": int.__ge__,
    "maxLength": int.__le__,
}


def in_data_range(
    graph: Graph, ids: Ids, data_range: ex.Expression, equal: EqualLiterals | None = None
) -> Mask:
    """Tell which of the terms are literals in the data range.

    With `equal`, a listed literal also stands for the other spellings of its value.
    """
    match data_range:
        case ex.LITERAL:
            return graph.terms.is_literal[ids]
        case ex.Datatype(datatype):
            codes = graph.literals.datatype_codes(ids)
            is_within = [
                bool(written) and datatype in with_supertypes(written)
                for written in graph.literals.datatypes
            ]
            return np.array(is_within)[codes]
        case ex.DatatypeRestriction(datatype, facets):
            literals = distinct(ids[in_data_range(graph, ids, datatype)])
            for facet in facets:
                passed = map(_facet_test(*facet), graph.terms.decode(literals))
                literals = literals[np.fromiter(passed, bool, len(literals))]
            return contains(literals, ids)
        case ex.OneOf(members):
            return equal.among(ids, members) if equal else contains(graph.terms.nodes(members), ids)
        case ex.IntersectionOf(operands):
            return np.all(
                [in_data_range(graph, ids, operand, equal) for operand in operands], axis=0
            )
        case ex.UnionOf(operands):
            return np.any(
                [in_data_range(graph, ids, operand, equal) for operand in operands], axis=0
            )
        case ex.ComplementOf(operand):
            return graph.terms.is_literal[ids] & ~in_data_range(graph, ids, operand, equal)
    if isinstance(data_range, ex.Class | ex.Restriction):
        return np.zeros(len(ids), bool)
    assert_never(data_range)


def language_matches(tag: str, wanted: str) -> bool:
    """Tell whether a language tag is in a language range, as SPARQL's langMatches does."""
    return bool(tag) and (wanted == "*" or f"{tag}-".startswith(f"{wanted.lower()}-"))


def _facet_test(facet: Term, limit: Term) -> Callable[[Term], bool]:
    """Return the test that a facet, such as xsd:minInclusive, makes of a literal."""
    name, text = local_name(facet), lexical_form(limit)
    if name in ALLOWED_ORDERS:
        return lambda term: compare(term, limit) in ALLOWED_ORDERS[name]
    if name in _LENGTH_TESTS and text.isdecimal():
        return lambda term: _LENGTH_TESTS[name](len(lexical_form(term)), int(text))
    if name == "langRange":
        return lambda term: language_matches(language_of(term), text)
    if name != "pattern":
        raise InputError(f"the facet {name} {limit} cannot be counted")
    matches = matcher(f"^({text})$", "")  # as its shape has it, and within the time limit
    return lambda term: matches(lexical_form(term))
