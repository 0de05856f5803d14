"""Coordinates in which a matrix can be squared again and again without losing its digits.

Squaring is blind to units, but not to cancellation: a transition with entries of 1e5 and roots
below one has a square that is mostly rounding error. A triangular matrix has no such trouble.
"""

from typing import Any

import numpy as np
import scipy.linalg
from scipy import sparse

from ...model.tape import dense

_MOST_CANCELLATION = 1e3


def thin(matrix: Any) -> Any:
    """The matrix as a sparse array if it is large and nearly all zeros, and otherwise dense."""
    cells = matrix.shape[0] * matrix.shape[1]
    if cells < 10_000:
        return dense(matrix)
    filled = matrix.nnz if sparse.issparse(matrix) else np.count_nonzero(matrix)
    return sparse.csr_array(matrix) if filled < cells / 40 else dense(matrix)


def squares_well(matrix: Any) -> bool:
    """Whether the products P_ij P_ji stay small in every P = matrix^(2^k).

    They are the same in any units, and add up to the sum of the squared roots of P.
    """
    for _ in range(24):
        products = abs(matrix * matrix.T).sum(axis=0).max(initial=0)
        if not 1e-3 < products < _MOST_CANCELLATION:
            return bool(products < _MOST_CANCELLATION)
        matrix = thin(matrix @ matrix)
    return True


def safe_coordinates(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """(S, T, S^-1) with matrix = S T S^-1, where T is the matrix itself or else its Schur form."""
    if squares_well(matrix):
        return np.eye(len(matrix)), matrix, np.eye(len(matrix))
    balanced, (scales, _) = scipy.linalg.matrix_balance(matrix, permute=False, separate=True)
    triangle, vectors = scipy.linalg.schur(balanced)
    return scales[:, None] * vectors, triangle, vectors.T / scales
