"""Coordinates in which a matrix can be squared again and again without losing its digits.

Squaring is blind to units, but not to cancellation: a transition with entries of 1e5 and roots
below one has a square that is mostly rounding error. A triangular matrix has no such trouble.
"""

import numpy as np
import scipy.linalg

_MOST_CANCELLATION = 1e3


def squares_well(matrix: np.ndarray) -> bool:
    """Whether the products P_ij P_ji stay small in every P = matrix^(2^k).

    They are the same in any units, and add up to the sum of the squared roots of P.
    """
    for _ in range(24):
        products = np.abs(matrix * matrix.T).sum(axis=0).max(initial=0)
        if not 1e-3 < products < _MOST_CANCELLATION:
            return bool(products < _MOST_CANCELLATION)
        matrix = matrix @ matrix
    return True


def safe_coordinates(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """(S, T, S^-1) with matrix = S T S^-1, where T is the matrix itself or else its Schur form."""
    if squares_well(matrix):
        return np.eye(len(matrix)), matrix, np.eye(len(matrix))
    balanced, (scales, _) = scipy.linalg.matrix_balance(matrix, permute=False, separate=True)
    triangle, vectors = scipy.linalg.schur(balanced)
    return scales[:, None] * vectors, triangle, vectors.T / scales
