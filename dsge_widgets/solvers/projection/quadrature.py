"""Next period's shocks: a product of one rule for each independent group of them.

Arrays have an axis for each group and then one for the points. Where a variance may cross zero,
the integrand has a kink, so its shock gets a Gauss rule on each side of the crossing.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache, reduce

import numpy as np
from numpy.polynomial import hermite_e, legendre

from ..algebra.distribution import Distribution

_MOST_GROUPS = 6
_OUT_OF_REACH = 6.0
"""Standard deviations beyond which a crossing has no weight."""


@lru_cache(maxsize=32)
def groups(distribution: Distribution) -> list[tuple[list[int], Distribution]]:
    """The independent groups of shocks that move, or one of all if there are many."""
    moving = [(rows, part) for rows, part in distribution.parts if part.covariance.any()]
    everything = [(list(range(distribution.count)), distribution)]
    return moving if len(moving) <= _MOST_GROUPS else everything


@lru_cache(maxsize=256)
def rule_of(part: Distribution, count: int) -> tuple[np.ndarray, np.ndarray]:
    return part.quadrature(count)


_legendre = lru_cache(maxsize=32)(legendre.leggauss)
_hermite = lru_cache(maxsize=32)(hermite_e.hermegauss)


def _above(cuts: np.ndarray, count: int) -> np.ndarray:
    """(nodes and weights, node, cut): Gauss rules for the standard normal density above each cut.

    The recurrence of its orthogonal polynomials comes from a fine rule, and the nodes from the
    recurrence (Golub and Welsch 1969).
    """
    unit, weights = _legendre(40 + 2 * count)
    half = (np.hypot(np.maximum(cuts, 0), 8 + count / 2) - cuts)[:, None] / 2
    x = cuts[:, None] + half * (unit + 1)
    density = half * weights * np.exp(-x * x / 2) / np.sqrt(2 * np.pi)
    mass = density.sum(axis=1, keepdims=True)
    jacobi = np.zeros((len(cuts), count + 1, count))
    now, before = np.sqrt(density / mass), 0.0
    for n in range(count):
        jacobi[:, n, n] = centre = (x * now * now).sum(axis=1)
        following = (x - centre[:, None]) * now - before
        jacobi[:, n + 1, n] = norm = np.sqrt((following * following).sum(axis=1))
        now, before = following / norm[:, None], norm[:, None] * now
    nodes, vectors = np.linalg.eigh(jacobi[:, :count])
    return np.array([nodes.T, (mass * vectors[:, 0] ** 2).T])


@lru_cache(maxsize=32)
def _table(count: int) -> np.ndarray:
    """Chebyshev coefficients, in the cut, of the nodes and the log weights of `_above`."""
    angles = np.pi * (np.arange(80) + 0.5) / 80
    rules = _above(_OUT_OF_REACH * np.cos(angles), count)
    rules[1] = np.log(rules[1])
    table = rules @ np.cos(np.outer(angles, np.arange(80))) / 40
    table[..., 0] /= 2
    return table


def split_normal(cuts: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and weights (node, cut) for a standard normal, with `count` on each side of the cut."""
    nodes, weights = (np.repeat(x[:, None], len(cuts), axis=1) for x in _hermite(2 * count))
    near = np.abs(cuts) < _OUT_OF_REACH
    polynomials = np.cos(np.outer(np.arange(80), np.arccos(cuts[near] / _OUT_OF_REACH)))
    above = _table(count) @ polynomials
    below = (_table(count) * (-1) ** np.arange(80)) @ polynomials
    nodes[:, near] = np.vstack([-below[0], above[0]])
    weights[:, near] = np.exp(np.vstack([below[1], above[1]]))
    return nodes, weights / weights.sum(axis=0)


class Quadrature:
    """`counts` are the nodes a shock, by group. `cuts` are, by shock, each point's kink."""

    def __init__(
        self, distribution: Distribution, counts: Sequence[int], cuts: Mapping[int, np.ndarray]
    ) -> None:
        self.dimensions = len(counts) + 1
        self.shocks = [np.zeros((1,) * self.dimensions)] * distribution.count
        self._factors: list[np.ndarray] = []
        self._weights: dict[tuple[int, ...], np.ndarray] = {}
        for axis, ((rows, part), count) in enumerate(zip(groups(distribution), counts)):
            if rows[0] in cuts and len(rows) == 1 and part.gaussian:
                std = np.sqrt(part.covariance[0, 0])
                nodes, weights = split_normal(cuts[rows[0]] / std, count)
                nodes = std * nodes[None]
            else:
                nodes, weights = (x[..., None] for x in rule_of(part, count))
            shape = [1] * len(counts) + [-1]
            shape[axis] = len(weights)
            self._factors.append(weights.reshape(shape))
            for row, values in zip(rows, nodes):
                self.shocks[row] = values.reshape(shape)

    def spread(self, values: np.ndarray) -> np.ndarray:
        """Rows of one value a point, with an axis of length one for each group."""
        return values.reshape(len(values), *(1,) * (self.dimensions - 1), values.shape[-1])

    def weights(self, shape: tuple[int, ...]) -> np.ndarray:
        """For the groups that an array of this shape depends on."""
        if shape not in self._weights:
            factors = [factor for factor, size in zip(self._factors, shape) if size > 1]
            self._weights[shape] = reduce(np.multiply, factors, np.ones((1,) * self.dimensions))
        return self._weights[shape]

    def expect(self, values: np.ndarray) -> np.ndarray:
        """One value a point, or one for all."""
        if np.ndim(values) == 0:
            return np.array([values])
        weights = self.weights(values.shape)
        flat = values.reshape(-1, values.shape[-1]), weights.reshape(-1, weights.shape[-1])
        return np.einsum("qp,qp->p", *flat)
