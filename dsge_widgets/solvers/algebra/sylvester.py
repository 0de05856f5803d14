"""The linear equation that each order of a perturbation must solve."""

from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from ...errors import MethodError
from .monomials import Series, basis, size
from .powers import safe_coordinates

_LARGEST_DIRECT = 150
_LARGEST_ENTRY = 1e7
"""Larger entries come from unequal units, which mislead a direct solve's choice of pivots."""


class Sylvester:
    """Solves Y(x) = D(x) + Y(x h_x) K for a homogeneous polynomial Y in the states.

    `motion` is (h_x; h_e), with a row a state or shock, and `feedback` is K. A small system is
    solved directly. A large or badly scaled one is the sum of D(x h_x^j) K^j, taken by doubling,
    which keeps the Kronecker structure and converges because the eigenvalues of K are the inverses
    of the model's explosive roots.
    """

    def __init__(self, motion: np.ndarray, feedback: np.ndarray, order: int) -> None:
        self._motion, self._feedback = motion, feedback
        self._states, self._arguments = basis(motion.shape[1]), basis(len(motion))
        self._largest_motion = np.abs(motion[: motion.shape[1]]).max(initial=1)
        self._largest_feedback = np.abs(feedback).max(initial=1)
        self._powers: Series = [np.ones((1, 1)), motion]
        for degree in range(2, order + 1):
            if size(self._states.count, degree) * max(len(feedback), 1) > _LARGEST_DIRECT:
                break
            monomials = self._states[degree]
            lower = self._powers[-1].take(monomials.parent, axis=1)
            last = motion.take(monomials.last, axis=1)
            self._powers.append(self._arguments.multiply(lower, degree - 1, last, 1))

    def solve(self, known: np.ndarray, degree: int) -> np.ndarray:
        """Y next period: the part Y(x h_x + e h_e), in the states and shocks.

        The direct way loses digits if the states' units differ much, and doubling if h_x is
        ill-conditioned. So the answer is put back in. If it misses, it is found safely and refined.
        """
        solution = self._quickly(known, degree)
        if not np.abs(known).max(initial=0) < 1e290:  # The caller has overflowed, and will say so.
            return self._ahead(solution, degree)
        for attempt in range(3):
            ahead = self._ahead(solution, degree)
            missed = known + ahead[: len(known)] @ self._feedback - solution
            terms = np.abs(known) + np.abs(ahead[: len(known)]) @ np.abs(self._feedback)
            if (np.abs(missed) <= 1e-12 * terms).all():
                return ahead
            if attempt:
                solution = solution + self._safely(missed, degree)
            else:
                solution = self._safely(known, degree)
        return self._ahead(solution, degree)

    def solve_unchecked(self, known: np.ndarray, degree: int) -> np.ndarray:
        """`solve`, for a caller that checks the result itself. It is NaN on failure."""
        return self._ahead(self._quickly(known, degree), degree)

    def _ahead(self, solution: np.ndarray, degree: int) -> np.ndarray:
        if degree < len(self._powers):
            return self._powers[degree] @ solution
        arguments = [np.empty(0), self._motion]
        return self._arguments.substitute(self._states, solution, degree, arguments, degree)

    def _quickly(self, known: np.ndarray, degree: int) -> np.ndarray:
        if not known.size:
            return known
        even = self._largest_motion**degree * self._largest_feedback < _LARGEST_ENTRY
        if even and (degree == 0 or known.size <= _LARGEST_DIRECT):
            return _directly(known, self._powers[degree][: len(known)], self._feedback)
        return self._by_doubling(known, degree, self._motion[: self._states.count], self._feedback)

    @cached_property
    def _safe(self) -> tuple[tuple[np.ndarray, ...], ...]:
        return safe_coordinates(self._motion[: self._states.count]), safe_coordinates(
            self._feedback
        )

    def _safely(self, known: np.ndarray, degree: int) -> np.ndarray:
        """By doubling, in coordinates in which h_x and K can be squared."""
        (to, motion, back), (left, feedback, right) = self._safe

        def at(part: np.ndarray, matrix: np.ndarray) -> np.ndarray:
            space, arguments = self._states, [np.empty(0), matrix]
            return space.substitute(space, part, degree, arguments, degree) if degree else part

        solution = self._by_doubling(at(known @ left, back), degree, motion, feedback)
        if not np.isfinite(solution).all():
            raise MethodError(
                "The terms above first order are not determined, because an explosive root lies too"
                " close to the unit circle. Solve at order 1."
            )
        return at(solution, to) @ right

    def _by_doubling(
        self, known: np.ndarray, degree: int, motion: np.ndarray, feedback: np.ndarray
    ) -> np.ndarray:
        count = self._states.count
        total = self._states.tensor(known, degree)
        with np.errstate(all="ignore"):
            for _ in range(40):
                term = total @ feedback
                for axis in range(degree):
                    term = motion @ term.reshape(count**axis, count, -1)
                term = term.reshape(total.shape)
                total = total + term
                if not (np.abs(term) > 1e-17 * np.abs(total)).any():
                    return self._states.from_tensor(total, degree)
                motion, feedback = motion @ motion, feedback @ feedback
        return np.full_like(known, np.nan)


def _directly(known: np.ndarray, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The Y with Y = known + left @ Y @ right."""
    count = known.size
    matrix = np.multiply.outer(left, -right).transpose(1, 2, 0, 3).ravel()
    matrix[:: count + 1] += 1
    _, _, solution, failed = lapack.dgesv(matrix.reshape(count, count).T, known.ravel(), 1)
    return np.full_like(known, np.nan) if failed else solution.reshape(known.shape)
