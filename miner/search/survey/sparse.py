"""Small steps on sparse matrices and sorted keys."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from miner.graph.nodesets import Mask


def ones(rows: NDArray, columns: NDArray, shape: tuple[int, int]) -> csr_array:
    """Return a matrix with a 1 at each of the places. Repeated places add up."""
    return csr_array((np.ones(len(rows), np.int32), (rows, columns)), shape)


def row_numbers(matrix: csr_array) -> NDArray[np.int32]:
    """Return the row of each stored entry."""
    return np.arange(matrix.shape[0], dtype=np.int32).repeat(np.diff(matrix.indptr))


def row(matrix: csr_array, number: int) -> tuple[NDArray, NDArray]:
    """Return the columns and the values of one row's entries."""
    start, end = matrix.indptr[number : number + 2]
    return matrix.indices[start:end], matrix.data[start:end]


def with_entries(matrix: csr_array, values: NDArray) -> csr_array:
    """Return a matrix with other values at the same places."""
    places = (matrix.indices.copy(), matrix.indptr)  # scipy may sort the indices where they are
    return csr_array((values.astype(np.int32), *places), matrix.shape)


def entries_at(matrix: csr_array, rows: NDArray, columns: NDArray) -> NDArray:
    return matrix[rows, columns] if len(rows) else np.zeros(0, matrix.dtype)


def places(ordered: NDArray, wanted: NDArray) -> tuple[NDArray[np.intp], Mask]:
    """Return where each wanted key is among the sorted ones, and whether it is there at all."""
    if not len(ordered):
        return np.zeros(len(wanted), np.intp), np.zeros(len(wanted), bool)
    positions = np.minimum(ordered.searchsorted(wanted), len(ordered) - 1)
    return positions, ordered[positions] == wanted
