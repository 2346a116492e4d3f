"""Terms and lists of them, as the window words them."""

from collections.abc import Sequence

from miner.model.terms import Term
from miner.syntax.names import Names


def listed(terms: Sequence[Term], names: Names, most: int = 3) -> str:
    """Name the first few terms, as in `City, Country, Lake and 4 more`."""
    shown = ", ".join(names.label(term) for term in terms[:most])
    return f"{shown} and {len(terms) - most:,} more" if len(terms) > most else shown
