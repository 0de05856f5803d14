"""Units for the variables in which the linearised equations lose no digits.

`slopes[i, j]` is the size of equation i's largest slope in variable j, at any date. Sizes are
handled as powers of two, so that scaling by them is exact.
"""

from functools import lru_cache

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph


def is_well_scaled(slopes: np.ndarray) -> bool:
    """Whether each variable has an equation of its own in which it is not negligible.

    If so the model's units are kept: tiny slopes are then just small effects, as near γ = 1/ψ.
    """
    felt = slopes > 1e-3 * slopes.max(axis=1, keepdims=True)
    return _can_pair(np.packbits(felt).tobytes(), len(slopes))


@lru_cache(maxsize=64)
def _can_pair(felt: bytes, n: int) -> bool:
    graph = np.unpackbits(np.frombuffer(felt, np.uint8), count=n * n).reshape(n, n)
    return bool((csgraph.maximum_bipartite_matching(sparse.csr_matrix(graph)) >= 0).all())


class Influences:
    """How much each variable moves each other, through the equation that determines the other.

    Equations are paired with variables so that the product of the paired slopes is largest
    (Olschowka and Neumaier 1996). The pairing is the same in any units, no chain of influences
    returns stronger than it left, and a slope that is rounding noise stays a weak influence.
    """

    def __init__(self, slopes: np.ndarray) -> None:
        self._count = n = len(slopes)
        rows, columns = np.nonzero(slopes)
        logs = np.frexp(slopes)[1]
        costs = sparse.csr_matrix((2000.0 - logs[rows, columns], (rows, columns)), (n, n))
        try:
            self._own = csgraph.min_weight_full_bipartite_matching(costs)[1]
        except ValueError:  # The model is singular in any units.
            self._own, rows, columns = np.arange(n), rows[:0], columns[:0]
        self._pivots = logs[np.arange(n), self._own]
        self._moved, self._mover = self._own[rows], columns
        self._gains = logs[rows, columns] - self._pivots[rows]

    def _spread(self, logs: np.ndarray, origins: np.ndarray, targets: np.ndarray) -> np.ndarray:
        """The least values, from `logs` up, with each target at least its origin plus the gain."""
        while True:
            raised = logs.copy()
            np.maximum.at(raised, targets, logs[origins] + self._gains)
            if (raised == logs).all():
                return logs
            logs = raised

    def sizes(self, forcing: np.ndarray) -> np.ndarray:
        """How far each variable moves if `forcing` pushes the equations and nothing cancels."""
        logs = np.empty(self._count)
        logs[self._own] = np.where(forcing > 0, np.frexp(forcing)[1] - self._pivots, -np.inf)
        return np.exp2(np.minimum(self._spread(logs, self._mover, self._moved), 1000))

    def units(self, forcing: np.ndarray, keep_small: bool) -> np.ndarray:
        """Units near `sizes` in which each paired slope is the largest of its equation.

        A variable that hardly moves at first order may still matter at second, as price dispersion
        does. With `keep_small` it gets an ordinary unit, unless its effects would be too large.
        """
        sizes = self.sizes(forcing)
        moved = sizes > 0
        usual = np.sort(sizes[moved])[moved.sum() // 2] if moved.any() else 1.0
        logs = np.log2(np.where(sizes > (usual if keep_small else 0), sizes, usual) / usual)
        return np.exp2(-self._spread(-logs, self._moved, self._mover).clip(-1000, 1000))
