"""The linear equation that each order of a perturbation must solve."""

import numpy as np
from scipy.linalg import lapack

from ...errors import MethodError
from .monomials import Series, basis, size

_LARGEST_DIRECT = 150


class Sylvester:
    """Solves Y(x) = D(x) + Y(x h_x) K for a homogeneous polynomial Y in the states.

    `motion` is (h_x; h_e), with a row a state or shock. A small system is solved directly. A
    large one is summed by doubling, which keeps the Kronecker structure and converges because
    the eigenvalues of K are the inverses of the model's explosive roots.
    """

    def __init__(self, motion: np.ndarray, feedback: np.ndarray, order: int) -> None:
        self._motion, self._feedback = motion, feedback
        self._states, self._arguments = basis(motion.shape[1]), basis(len(motion))
        self._powers: Series = [np.ones((1, 1)), motion]
        for degree in range(2, order + 1):
            if size(self._states.count, degree) * max(len(feedback), 1) > _LARGEST_DIRECT:
                break
            monomials = self._states[degree]
            lower = self._powers[-1].take(monomials.parent, axis=1)
            last = motion.take(monomials.last, axis=1)
            self._powers.append(self._arguments.multiply(lower, degree - 1, last, 1))

    def solve(self, known: np.ndarray, degree: int) -> np.ndarray:
        """Y next period: the part Y(x h_x + e h_e), in the states and shocks."""
        if not known.size:
            return np.zeros((len(self._arguments[degree]), known.shape[1]))
        if degree == 0 or known.size <= _LARGEST_DIRECT:
            power = self._powers[degree]
            return power @ solve_directly(known, power[: len(known)], self._feedback)
        solution = self._by_doubling(known, degree)
        arguments = [np.empty(0), self._motion]
        return self._arguments.substitute(self._states, solution, degree, arguments, degree)

    def _by_doubling(self, known: np.ndarray, degree: int) -> np.ndarray:
        count = self._states.count
        total = self._states.tensor(known, degree)
        motion, feedback = self._motion[:count], self._feedback
        for _ in range(40):
            term = total @ feedback
            for axis in range(degree):
                term = motion @ term.reshape(count**axis, count, -1)
            term = term.reshape(total.shape)
            total = total + term
            if (np.abs(term) <= 1e-17 * np.abs(total).max(axis=0)).all():
                return self._states.from_tensor(total, degree)
            motion, feedback = motion @ motion, feedback @ feedback
        raise _singular()


def solve_directly(known: np.ndarray, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The Y with Y = known + left @ Y @ right."""
    count = known.size
    if not count:
        return known
    matrix = (left[:, None, :, None] * -right.T[:, None]).reshape(count, count)
    matrix.flat[:: count + 1] += 1
    _, _, solution, failed = lapack.dgesv(matrix, known.ravel())
    if failed:
        raise _singular()
    return solution.reshape(known.shape)


def _singular() -> MethodError:
    return MethodError(
        "The terms above first order are not determined, because an explosive root lies too close"
        " to the unit circle. Solve at order 1."
    )
