"""The datatype that plain strings such as "5" could have (Algorithm 2, lines 13 to 16).

They stay strings, in OWL and in SHACL, so this is only ever a note.
"""

import re

import numpy as np

from miner.model.terms import Term, lexical_form, literal, local_name
from miner.model.texts import DATE
from miner.model.values import value_of
from miner.model.vocabulary import XSD
from miner.search.patterns.weighted import Weights

# Narrowest first. Years are integers, and so are the booleans 0 and 1.
_TRIED = (XSD.integer, XSD.decimal, XSD.double, XSD.boolean, XSD.date, XSD.dateTime, XSD.time)
_LEADING_ZERO = re.compile(r"0[0-9]+")


def reading_of(strings: list[Term], weights: Weights, threshold: float) -> str:
    """Names the datatype that most of the weight can be read as, if that is enough of it."""
    texts = list(map(lexical_form, strings))
    short = [text if len(text) < 64 else "" for text in texts]  # prose is not worth parsing
    best: tuple[Term, list[tuple[float, str]]] | None = None
    for datatype in _TRIED:
        values = [value_of(literal(text, datatype)) if text else None for text in short]
        is_read = np.array([bool(one and one.magnitude == one.magnitude) for one in values])
        if weights[is_read].sum() >= threshold and (not best or is_read.sum() > len(best[1])):
            pairs = zip(values, texts, is_read, strict=True)
            best = datatype, [(float(one.magnitude), text) for one, text, ok in pairs if one and ok]
            if is_read.all():
                break
    if not best:
        is_dates = all(map(DATE.fullmatch, texts))
        return "The values are plain strings, but all look like dates." * is_dates
    datatype, read = best
    many = (
        "all" if len(read) == len(texts) else f"{len(read):,} of the {len(texts):,} distinct ones"
    )
    bounds = "" if datatype == XSD.boolean else f", from {min(read)[1]} to {max(read)[1]}"
    is_padded = any(_LEADING_ZERO.fullmatch(text) for _, text in read)
    return (
        f"The values are plain strings, but {many} can be read as xsd:{local_name(datatype)}"
        f"{bounds}.{' Leading zeros suggest that they are codes.' * is_padded}"
    )
