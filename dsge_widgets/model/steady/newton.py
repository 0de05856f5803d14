"""Newton's method for equations of any scale, whose Jacobian may be singular.

A step is accepted if the Newton correction at its end, taken with the old Jacobian, is shorter
than the step (Deuflhard 2004). That test does not depend on the units of the equations.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.linalg import cho_factor, cho_solve, lapack, svd

from .system import Evaluation

_SINGULAR = 1e-12
_SHORTEST = 1e-7
_LARGEST_SVD = 400


class Effort:
    """A count of work, so that a hopeless search ends at the same point on every machine.

    The unit is about a microsecond. What is spent also counts against `whole`.
    """

    def __init__(self, allowed: float, whole: "Effort | None" = None) -> None:
        self.left = allowed
        self._whole = whole

    def spend(self, amount: float) -> bool:
        """False if the work is more than is left, and so must not be done."""
        if self._whole:
            self._whole.left -= min(amount, max(self.left, 0))
        self.left -= amount
        return self.left > 0


def _rank_cost(size: int) -> float:
    """What a singular Jacobian adds to the cost of a step."""
    return size**2 / 5 + size**3 / (2e3 if size <= _LARGEST_SVD else 1.5e4)


def balanced(matrix: np.ndarray, units: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The matrix with rows and columns of like size, and what they were divided by.

    Rows are scaled first, with the unknowns measured in `units`.
    """
    size = np.abs(matrix)
    size *= units
    rows = size.max(1)
    rows[rows == 0] = 1.0
    size /= rows[:, None]
    down = size.max(0)
    down[down == 0] = 1.0
    size /= down
    return np.copysign(size, matrix, out=size), rows, down / units


def inverse(
    jacobian: np.ndarray, sizes: np.ndarray
) -> tuple[Callable[[np.ndarray], np.ndarray], np.ndarray]:
    """A solver for the Jacobian, and which unknowns it leaves free by being singular.

    A matrix counts as singular only if it stays so with the unknowns measured in their `sizes`.
    The solver then gives the shortest step.
    """
    free = np.zeros(len(sizes), dtype=bool)
    for units in np.where(sizes > 1e-150, sizes, 1.0), np.ones(len(sizes)):
        matrix, rows, columns = balanced(jacobian, units)
        if len(matrix) == len(sizes):
            factors, pivots, info = lapack.dgetrf(matrix)
            if info == 0 and lapack.dgecon(factors, np.abs(matrix).sum(0).max())[0] > _SINGULAR:
                return partial(_solve_factored, factors, pivots, rows, columns), free
    if len(sizes) > _LARGEST_SVD:
        shortest, free = _damped_inverse(matrix)
        return lambda b: shortest(b / rows) / columns, free
    left, values, right = _svd(matrix)
    rank = np.count_nonzero(values > _SINGULAR * values[0])
    pseudo = right[:rank].T / values[:rank] @ left[:, :rank].T
    return lambda b: pseudo @ (b / rows) / columns, np.abs(right[rank:]).sum(0) > 1e-6


def _damped_inverse(matrix: np.ndarray) -> tuple[Callable[[np.ndarray], np.ndarray], np.ndarray]:
    """Least squares with a slight penalty on length: much quicker than singular values, but blind
    to those below about 1e-6. What it cannot recover of a vector lies in the null space.
    """
    matrix = np.nan_to_num(matrix, copy=False)
    square = matrix.T @ matrix
    square[np.diag_indices_from(square)] += 1e-13 * max(1.0, np.abs(square).sum(0).max())
    factor = cho_factor(square, overwrite_a=True, check_finite=False)

    def solve(b: np.ndarray) -> np.ndarray:
        return cho_solve(factor, matrix.T @ b, check_finite=False)

    lost = np.random.default_rng(0).standard_normal(len(square))
    for _ in range(4):
        lost -= solve(matrix @ lost)
    return solve, np.abs(lost) > 1e-6


def _solve_factored(
    factors: np.ndarray, pivots: np.ndarray, rows: np.ndarray, columns: np.ndarray, b: np.ndarray
) -> np.ndarray:
    return lapack.dgetrs(factors, pivots, b / rows)[0] / columns


def _svd(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    matrix = np.nan_to_num(matrix)
    try:
        return svd(matrix, full_matrices=False)
    except np.linalg.LinAlgError:
        return svd(matrix, full_matrices=False, lapack_driver="gesvd")


class Form:
    """The equations and unknowns as they are."""

    def __init__(self, start: Evaluation) -> None:
        self.start = start

    def residuals(self, point: Evaluation) -> np.ndarray:
        return point.residuals

    def jacobian(self, point: Evaluation) -> np.ndarray:
        return point.jacobian

    def sizes(self, point: Evaluation) -> np.ndarray:
        return np.abs(point.unknowns)

    def scale(self, point: Evaluation) -> np.ndarray:
        """What a step in each unknown is compared with."""
        return np.maximum(self.sizes(point), 1.0)

    def step(self, point: Evaluation, change: np.ndarray) -> Evaluation:
        return point.moved_to(point.unknowns + change)


class LogForm(Form):
    """Positive unknowns in logs, and each equation as the log of the ratio of its two sides.

    Products and powers become linear, so guesses that are wrong by orders of magnitude will do.
    """

    def __init__(self, start: Evaluation, positive: np.ndarray) -> None:
        super().__init__(start)
        self._positive = positive
        self._ratios = np.minimum(*start.sides) > 0
        # A ratio that nothing moves, as in a = rho*a(-1), belongs to a solution at zero.
        moved = np.abs(self.jacobian(start)).max(1) > 1e-9
        self._ratios &= moved

    def residuals(self, point: Evaluation) -> np.ndarray:
        plus, minus = point.sides
        return np.where(self._ratios, np.log(plus) - np.log(minus), point.residuals)

    def jacobian(self, point: Evaluation) -> np.ndarray:
        plus, minus = (side[:, None] for side in point.sides)
        up, down = point.side_jacobians
        slopes = np.where(self._ratios[:, None], up / plus - down / minus, point.jacobian)
        return slopes * np.where(self._positive, point.unknowns, 1.0)

    def sizes(self, point: Evaluation) -> np.ndarray:
        return np.where(self._positive, 1.0, super().sizes(point))

    def step(self, point: Evaluation, change: np.ndarray) -> Evaluation:
        x = point.unknowns
        return point.moved_to(np.where(self._positive, x * np.exp(change), x + change))


def newton(form: Form, effort: Effort, steps: int = 50) -> Evaluation:
    """The point where the iteration stops, which the caller must test."""
    point, damping = form.start, 1.0
    system = point.system
    for _ in range(steps):
        if not (point.is_finite and point.residuals.any() and effort.spend(system.cost)):
            break
        jacobian, residuals = form.jacobian(point), form.residuals(point)
        if not (np.isfinite(jacobian).all() and np.isfinite(residuals).all()):
            break
        solve, free = inverse(jacobian, form.sizes(point))
        effort.spend(free.any() * _rank_cost(len(free)))
        change, scale = -solve(residuals), form.scale(point)
        length = np.linalg.norm(change / scale)
        if length < 1e-9 and point.is_solved:
            last = form.step(point, change)
            return last if last.is_solved else point
        damping = min(1.0, 4 * damping)
        while damping > _SHORTEST and effort.spend(system.trial_cost + len(free) ** 2 / 500):
            trial = form.step(point, damping * change)
            remaining = np.linalg.norm(solve(form.residuals(trial)) / scale)
            if trial.is_finite and remaining < (1 - damping / 4) * length:
                break
            damping /= 2 if trial.is_finite else 4
        else:
            break
        point = trial
    return point


def descend(form: Form, effort: Effort, steps: int = 60) -> Evaluation:
    """Levenberg-Marquardt steps on the scaled residuals: slower than Newton's, but surer.

    The scales are renewed at each step, which SciPy's solvers do not allow.
    """
    point, caution = form.start, 1e-2
    system, size = point.system, len(point.unknowns)
    for _ in range(steps if size <= _LARGEST_SVD else 0):
        if point.is_solved or not effort.spend(system.cost + _rank_cost(size)):
            break
        scale = form.scale(point)
        jacobian = form.jacobian(point) * scale
        if not np.isfinite(jacobian).all():
            break
        weights = 1 / np.maximum(np.abs(jacobian).max(1), 1e-300)
        residuals = weights * form.residuals(point)
        left, values, right = _svd(weights[:, None] * jacobian)
        before = np.linalg.norm(residuals)
        while caution < 1e8 and effort.spend(system.trial_cost + size**2 / 500):
            change = -right.T @ (values / (values**2 + caution) * (left.T @ residuals))
            trial = form.step(point, change * scale)
            after = np.linalg.norm(weights * form.residuals(trial))
            if trial.is_finite and after < before:
                break
            caution *= 8
        else:
            break
        point, caution = trial, caution / 8
        if after > (1 - 1e-5) * before:
            break
    return point
