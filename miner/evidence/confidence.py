"""How far a share measured on some trials can be trusted."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Z_95 = 1.959963984540054


def wilson_bounds(confirmations: ArrayLike, trials: ArrayLike) -> tuple[NDArray, NDArray]:
    """The 95% Wilson score interval, of one share or of arrays of them."""
    hits, total = np.asarray(confirmations, float), np.asarray(trials, float)
    square = _Z_95**2
    centre = hits + square / 2
    spread = _Z_95 * np.sqrt(hits * (total - hits) / np.maximum(total, 1) + square / 4)
    return (
        np.maximum((centre - spread) / (total + square), 0),
        np.minimum((centre + spread) / (total + square), 1),
    )
