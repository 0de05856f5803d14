"""A model's equations on a grid of states, given a global rule, and their Newton step."""

from collections.abc import Callable

import numpy as np
import scipy.linalg

from ...model.tape import Tape
from .global_rule import GlobalRule

_STEP = 1e-7


class Grid:
    """The endogenous equations on a product of points in k and in z. Axes are (k, z, node)."""

    def __init__(self, rule: GlobalRule, tape: Tape, k: np.ndarray, z: np.ndarray) -> None:
        self._rule, self._tape, self._k = rule, tape, k
        structure, count = rule.economy.structure, len(rule.stocks)
        self.exogenous = rule.arguments[count:]
        self.unknown = np.setdiff1d(np.arange(len(structure.variables)), self.exogenous)
        self.forward = np.intersect1d(structure.forward, self.unknown)
        self.shape = (k.shape[1], z.shape[1])
        self.points = np.concatenate([k.repeat(z.shape[1], axis=1), np.tile(z, k.shape[1])])
        shocks, self._weights = rule.distribution.quadrature(rule.nodes)
        present = np.zeros((len(structure.variables), z.shape[1]))
        present[self.exogenous] = z
        lagged = present[structure.states].repeat(len(self._weights), axis=1)
        following = rule.processes.advance(lagged, np.tile(shocks, z.shape[1]))
        self._z = following.reshape(len(z), z.shape[1], len(self._weights))
        self._in_z = rule.box[count:].polynomials(following).reshape(*self._z.shape[1:], -1)
        self._k_box = rule.box[:count]
        self.scales = np.maximum(np.abs(rule.economy.steady_state), 1e-2)

    def _in_k(self, values: np.ndarray) -> np.ndarray:
        return self._k_box.polynomials(values[self._rule.stocks]).reshape(*self.shape, -1)

    def _future(self, values: np.ndarray, coefficients: np.ndarray) -> dict[int, np.ndarray]:
        in_k = self._in_k(values).transpose(1, 0, 2)
        future = dict(zip(self.exogenous, self._z))
        for i in self.forward:
            table = coefficients[i].reshape(in_k.shape[2], -1)
            future[i] = (in_k @ table @ self._in_z.transpose(0, 2, 1)).transpose(1, 0, 2)
        return future

    def _integrand(self, values: np.ndarray, future: dict[int, np.ndarray]) -> list[np.ndarray]:
        economy = self._rule.economy
        structure, steady = economy.structure, economy.steady_state
        lagged = dict(zip(self._rule.stocks, self._k[:, :, None, None]))
        return self._tape.arrays(
            [
                *(steady[i] + lagged.get(i, 0.0) for i in structure.states),
                *(values + steady[:, None]).reshape(len(values), *self.shape, 1),
                *(steady[i] + future[i] for i in structure.forward),
                *[0.0] * len(structure.shocks),
                *economy.fixed,
            ]
        )

    def _mean(self, integrand: list[np.ndarray]) -> np.ndarray:
        full = (*self.shape, len(self._weights))
        return np.array([(np.broadcast_to(x, full) @ self._weights).ravel() for x in integrand]).T

    def residuals(self, values: np.ndarray, coefficients: np.ndarray) -> np.ndarray:
        """(points, equations)"""
        return self._mean(self._integrand(values, self._future(values, coefficients)))

    def local_slopes(self, values: np.ndarray, coefficients: np.ndarray) -> np.ndarray:
        """(points, equations, unknowns): the effect of y_t, with next period's rule held."""
        base, columns = self.residuals(values, coefficients), []
        for i in self.unknown:
            moved = values.copy()
            moved[i] += _STEP * self.scales[i]
            columns.append((self.residuals(moved, coefficients) - base) / (_STEP * self.scales[i]))
        return np.stack(columns, axis=2)

    def newton(
        self, values: np.ndarray, coefficients: np.ndarray
    ) -> Callable[[np.ndarray], np.ndarray]:
        """A function from residuals to the Newton step in the unknowns, (unknowns, points).

        Only the forward variables tie the points together, so the others are eliminated first.
        """
        inverse = np.linalg.inv(self.local_slopes(values, coefficients))
        points, rows = len(inverse), np.searchsorted(self.unknown, self.forward)
        if not len(rows):
            return lambda residuals: -np.einsum("pue,pe->up", inverse, residuals)
        future, in_k = self._future(values, coefficients), self._in_k(values).reshape(points, -1)
        base = self._integrand(values, future)
        full, effects = (*self.shape, len(self._weights)), []
        for i in self.forward:
            step = _STEP * self.scales[i]
            moved = self._integrand(values, {**future, i: future[i] + step})
            slopes = np.stack(
                [np.broadcast_to((a - b) / step, full) for a, b in zip(moved, base)], 2
            )
            in_z = (slopes * self._weights) @ self._in_z
            effects.append(inverse @ in_z.reshape(points, len(base), -1))
        effect = np.stack(effects, axis=2)  # (points, unknowns, forward, polynomials in z)
        matrix = np.einsum("pufz,pk->upfkz", effect[:, rows], in_k, order="C")
        matrix = matrix.reshape(len(rows), points, len(rows), points)
        own = self._rule.box.polynomials(self.points)
        for i in range(len(rows)):
            matrix[i, :, i] += own
        matrix = matrix.reshape(len(rows) * points, -1)
        factors = scipy.linalg.lu_factor(matrix.T, overwrite_a=True)

        def solve(residuals: np.ndarray) -> np.ndarray:
            local = -np.einsum("pue,pe->up", inverse, residuals)
            change = scipy.linalg.lu_solve(factors, local[rows].ravel(), 1, check_finite=False)
            later = in_k @ change.reshape(len(rows), in_k.shape[1], -1)
            return local - np.einsum("pufz,fpz->up", effect, later)

        return solve
