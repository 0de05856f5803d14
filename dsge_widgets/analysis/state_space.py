"""The pruned recursion as a linear system, for exact expectations at any order.

Let Z hold every product of the layers x^(1), ..., x^(k) and σ whose orders add up to k. Then Z_t
and y_t are linear in W_t, the like products of last period's layers and this period's shocks.
The idea is that of Andreasen, Fernández-Villaverde and Rubio-Ramírez (2018); here the matrices
come from series arithmetic, not from formulas for each order.
"""

from functools import cached_property

import numpy as np

from ..errors import LimitError
from ..progress import progress
from ..solvers.algebra.distribution import Distribution, moment_index, shock_table
from ..solvers.algebra.monomials import Series, basis, size, weighted_basis
from ..solvers.rule import PolynomialRule

MOST_PRODUCTS = 6500


def count_products(states: int, shocks: int, order: int) -> int:
    """The length of W."""
    counts = [size(states + shocks + 1, d) for d in range(order + 1)]
    for weight in range(2, order + 1):
        counts = [
            sum(size(states, j) * counts[d - j * weight] for j in range(d // weight + 1))
            for d in range(order + 1)
        ]
    return counts[order]


def stationary_columns(
    rule: PolynomialRule, outputs: Series, unit: np.ndarray, stable: np.ndarray
) -> np.ndarray:
    """Which columns of a series in v depend on no unit root, directly or through other states."""
    if not unit.size:
        return np.ones(outputs[1].shape[1], dtype=bool)
    space, nx, count = rule.basis, len(unit), unit.shape[1]
    rotation, vectors = np.eye(space.count), np.hstack([unit, stable])
    rotation[:nx, :nx] = vectors.T
    both = [np.hstack([own[:, rule.states] @ vectors, y]) for own, y in zip(rule.parts, outputs)]
    rotated = space.compose(space, both, [np.empty(0), rotation], len(both) - 1)[1:]
    sizes = np.abs(np.vstack(rotated))
    matters = sizes > 1e-9 * sizes.max(axis=0) + 1e-13
    uses = np.vstack([space[d].exponents[:, :nx] for d in range(1, len(both))]) > 0
    wanders = np.arange(len(matters.T)) < count
    for _ in range(nx + 1):
        wanders |= matters[uses[:, wanders[:nx]].any(axis=1)].any(axis=0)
    return ~wanders[nx:]


class StateSpace:
    """The system for `outputs`, a series in v, with the states reduced to `kept.T @ x`."""

    def __init__(self, rule: PolynomialRule, outputs: Series, kept: np.ndarray) -> None:
        self._rule, self._kept = rule, kept
        self.order = order = len(outputs) - 1
        self._nx = nx = kept.shape[1]
        ni = rule.innovation_count
        if (products := count_products(nx, ni, order)) > MOST_PRODUCTS:
            raise LimitError(
                f"Exact expectations at order {order} need {products:,} products of states and"
                f" shocks, and the limit is {MOST_PRODUCTS:,}. Use simulated_moments, or a lower"
                " order."
            )
        weights = tuple(np.repeat(np.arange(1, order + 1), nx).tolist())
        self._sigma = sigma = len(weights)
        self._z = weighted_basis((*weights, 1))
        self._w = space = weighted_basis((*weights, 1, *[1] * ni))

        v: Series = [np.empty(0)]
        for d in range(1, order + 1):
            part = np.zeros((len(space[d]), rule.basis.count))
            part[space[d].find(space.keys[(d - 1) * nx : d * nx]), : len(kept)] = kept.T
            v.append(part)
        v[1][nx, -1] = 1
        v[1][nx + 1 :, len(kept) : -1] = np.eye(ni)
        both = [np.hstack([own[:, rule.states] @ kept, y]) for own, y in zip(rule.parts, outputs)]
        layers = space.compose(rule.basis, both, v, order)

        following = [layer[:, :nx] for layer in layers]
        following[1] = np.hstack([following[1], v[1][:, -1:]])
        self.motion = self._z.powers(space, following, order)[order]
        """Z_t = W_t @ motion"""
        observed = np.zeros((len(space[order]), both[1].shape[1]))
        for d, layer in enumerate(layers):
            lift = space.keys[sigma : sigma + 1] * np.uint64(order - d)
            observed[space[order].find(space[d].keys + lift)] += layer
        self.observation = observed[:, nx:]
        """y_t = W_t @ observation"""
        self._table = shock_table(space, order, sigma + 1, ni, sigma)
        self._first_layer = v[1][:, : len(kept)]

    def _expect(self, part: np.ndarray) -> np.ndarray:
        return self._rule.expect(self._w, part, self.order, self._sigma, self._first_layer)

    @cached_property
    def mean_motion(self) -> np.ndarray:
        return self._expect(self.motion)

    @cached_property
    def mean_observation(self) -> np.ndarray:
        return self._expect(self.observation)

    @cached_property
    def _mean(self) -> np.ndarray:
        """E Z. Its last entry is σ^k = 1."""
        motion = self.mean_motion
        gap = np.eye(len(motion) - 1) - motion[:-1, :-1]
        return np.append(np.linalg.solve(gap.T, motion[-1, :-1]), 1.0)

    def mean(self) -> np.ndarray:
        return self._mean @ self.mean_observation

    def mean_position(self) -> np.ndarray:
        """(layer, state, 1): the mean of each layer."""
        keys, nx, order = self._z.keys, self._nx, self.order
        lifts = [keys[-1:] * np.uint64(order - d) for d in range(1, order + 1)]
        rows = [self._z[order].find(keys[d * nx : (d + 1) * nx] + x) for d, x in enumerate(lifts)]
        return (self._mean[np.array(rows)] @ self._kept.T)[:, :, None]

    def expected_path(self, position: np.ndarray, impact: Distribution, periods: int) -> np.ndarray:
        """(outputs, periods): expectations from a position, if the first innovation is `impact`."""
        point = np.append((position[: self.order, :, 0] @ self._kept).ravel(), 1.0)
        products = (point ** self._z[self.order].exponents).prod(axis=1)
        w = products[self._table.rest] * impact.moments(self.order)[self._table.moments]
        path, z = [w @ self.observation], w @ self.motion
        for _ in range(1, periods):
            path.append(z @ self.mean_observation)
            z = z @ self.mean_motion
        return np.array(path).T

    def autocovariances(self, lags: int, shocks: Distribution) -> list[np.ndarray]:
        """Cov(y_t, y_{t-j}) for j = 0 to `lags`, with innovations independent of the past.

        The surprise in W has a covariance that needs the second moments of Z at lower orders
        only. So pass k finds those of the products of order k or less, which end Z.
        """
        table, order, mean = self._table, self.order, self._mean
        hit = np.flatnonzero(table.powers)
        keys, first, inverse = np.unique(table.keys[hit], return_index=True, return_inverse=True)
        powers, moments = table.powers[hit][first], shocks.moments(2 * order)
        pairs = moment_index(basis(shocks.count), keys[:, None] + keys, powers[:, None] + powers)
        single = moments[table.moments[hit][first]]
        spread = (moments[pairs] - np.outer(single, single))[np.ix_(inverse, inverse)]

        motion, loading = self.mean_motion[:, :-1], self.motion[hit, :-1]
        variance = np.zeros((len(mean), len(mean)))
        rest = np.ix_(table.rest[hit], table.rest[hit])
        for k in range(1, order + 1):
            own = slice(len(mean) - len(self._z[k]), len(mean) - 1)
            surprise = (variance + np.outer(mean, mean))[rest] * spread
            source = loading[:, own].T @ surprise @ loading[:, own]
            variance[own, own] = _lyapunov(motion[own, own], source)

        expected, direct = self.mean_observation, self.observation[hit]
        surprise = ((variance + np.outer(mean, mean))[rest] * spread) @ direct
        result = [expected.T @ variance @ expected + direct.T @ surprise]
        joint = motion.T @ variance @ expected + loading.T @ surprise
        for _ in range(lags):
            result.append(expected[:-1].T @ joint)
            joint = motion[:-1].T @ joint
        return result


def first_order_std(rule: PolynomialRule, variables: list[int], kept: np.ndarray) -> np.ndarray:
    system = StateSpace(rule, [part[:, variables] for part in rule.parts[:2]], kept)
    return np.sqrt(np.abs(system.autocovariances(0, rule.distribution)[0].diagonal()))


def _lyapunov(motion: np.ndarray, source: np.ndarray) -> np.ndarray:
    """The V with V = motion' V motion + source, by doubling, which is blind to units."""
    total = source
    for _ in progress(range(40), "Moments"):
        term = motion.T @ total @ motion
        total = total + term
        if (np.abs(term.diagonal()) <= 1e-17 * np.abs(total.diagonal())).all():
            break
        motion = motion @ motion
    return total
